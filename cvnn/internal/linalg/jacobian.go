package linalg

import "math"

// Jacobian is that of some residuals by a network's weights, held in factors with a sample for each
// residual. When the weights change by v, residual t changes by the sum over the layers of
//
//	Σ_ji conj(S[j,t]) X[i,t] v[j,i]
//
// or, if Real is set, by the real part of that. The loss is Scale·Σ |residual|².
type Jacobian struct {
	Layers    []Factors
	Residuals Rows
	Count     int // of residuals; the rest of each row is zero
	Real      bool
	Scale     float64

	work   Rows
	sums   []float64
	panels []*kernelPanel // one for each worker
}

// Factors are a layer's: S has a row for each unit, and X one for each weight of a unit.
type Factors struct{ S, X Rows }

// NewJacobian returns one of no layers, for count residuals.
func NewJacobian(count int, real bool) *Jacobian {
	return &Jacobian{Residuals: NewRows(1, RowLength(count)), Count: count, Real: real, panels: make([]*kernelPanel, Workers())}
}

// AddLayer appends a layer, whose weights follow those of the last.
func (j *Jacobian) AddLayer(units, fan int) {
	n := j.Residuals.n
	j.Layers = append(j.Layers, Factors{NewRows(units, n), NewRows(fan, n)})
	if units+fan > j.work.count {
		j.work = NewRows(units+fan, n)
	}
	if 4*units*fan > len(j.sums) {
		j.sums = make([]float64, 4*units*fan)
	}
}

// Pull sets dst to Scale·Jᴴu, for one row u. For the residuals, that is the gradient.
func (j *Jacobian) Pull(dst []complex128, u Rows) {
	for _, l := range j.Layers {
		size := l.S.count * l.X.count
		e, sums := j.work.Slice(0, l.S.count), j.sums[:4*size]
		e.Mul(l.S, u.Repeat(l.S.count))
		clear(sums)
		AddOuter(sums, l.X.count, e, l.X)
		UnpackOuter(dst[:size], l.X.count, sums, j.Scale)
		dst = dst[size:]
	}
}

// Push sets the row dst to the change of the residuals along v.
func (j *Jacobian) Push(dst Rows, v []complex128) {
	dst.Fill(0, 0)
	for _, l := range j.Layers {
		sums := j.work.Slice(0, l.S.count)
		sums.Combine(NewWeights(v, l.X.count), l.X)
		dst.Repeat(l.S.count).AddMulConj(l.S, sums)
		v = v[l.S.count*l.X.count:]
	}
	if _, im := dst.Parts(0); j.Real {
		clear(im)
	}
}

// LargestColumn returns the largest diagonal entry of Scale·JᴴJ, or if Real is set, of its real form.
func (j *Jacobian) LargestColumn() (largest float64) {
	for _, l := range j.Layers {
		s, x, size := j.work.Slice(0, l.S.count), j.work.Slice(l.S.count, l.X.count), l.S.count*l.X.count
		sizes, skews := j.sums[:size], j.sums[size:2*size]
		clear(j.sums[:2*size])
		s.MulConj(l.S, l.S)
		x.MulConj(l.X, l.X)
		AddProducts(sizes, x.count, s.RealParts(), x.RealParts())
		if j.Real { // the squares of a number's parts are (|a|² ± Re a²)/2
			s.Mul(l.S, l.S)
			x.Mul(l.X, l.X)
			AddProducts(skews, x.count, s.RealParts(), x.RealParts())
			AddProducts(skews, x.count, s.imaginaryParts(), x.imaginaryParts())
		}
		for i, sum := range sizes {
			if j.Real {
				sum = (sum + math.Abs(skews[i])) / 2
			}
			largest = max(largest, j.Scale*sum)
		}
	}
	return largest
}

// kernelPanel is the room for some rows of a kernel matrix.
type kernelPanel struct {
	s, x    Rows
	weights []complex128
}

// Kernel sets the upper triangle of k, from NewSquareRows, to Scale·JJᴴ. A layer's share of it is the
// elementwise product of the Gram matrices of its two factors. It gives up once done is closed.
func (j *Jacobian) Kernel(k Rows, done <-chan struct{}) {
	rows, panels := 0, (j.Count+panelRows-1)/panelRows
	for _, l := range j.Layers {
		rows += l.S.count + l.X.count
	}
	if j.Count*j.Count*rows < 2*worthSharing {
		for i := range panels {
			j.fill(k, 0, i*panelRows, rows)
		}
		return
	}
	Parallel(panels, func(worker, i int) {
		if !Closed(done) {
			j.fill(k, worker, i*panelRows, rows)
		}
	})
}

// fill computes a panel of the kernel matrix, from row first on, for factors of so many rows in all.
func (j *Jacobian) fill(k Rows, worker, first, rows int) {
	if most := min(panelRows, j.Count); j.panels[worker] == nil {
		j.panels[worker] = &kernelPanel{NewRows(most, k.n), NewRows(most, k.n), make([]complex128, most*rows)}
	}
	p, count := j.panels[worker], min(panelRows, j.Count-first)
	gram := func(room, factor Rows, scale float64) Rows {
		for u := range factor.count {
			re, im := factor.Parts(u)
			for i := range count {
				p.weights[i*factor.count+u] = complex(scale*re[first+i], -scale*im[first+i])
			}
		}
		dst, src := room.Slice(0, count).window(first, k.n), factor.window(first, k.n)
		combine(&dst, &Weights{p.weights, src.count, 1, false}, &src, false)
		return dst
	}
	dst := k.Slice(first, count).window(first, k.n)
	for i, l := range j.Layers {
		s, x := gram(p.s, l.S, j.Scale), gram(p.x, l.X, 1)
		multiply(&dst, &x, &s, true, i > 0)
	}
}

// AddOuter adds the four real products behind Σ_t e_j conj(x_i) to acc, for rows of fan weights.
func AddOuter(acc []float64, fan int, e, x Rows) { AddProducts(acc, 2*fan, e.Real(), x.Real()) }

// UnpackOuter sets dst, in rows of fan weights, to scale times what AddOuter gathered.
func UnpackOuter(dst []complex128, fan int, acc []float64, scale float64) {
	for ; len(dst) > 0; dst, acc = dst[fan:], acc[4*fan:] {
		re, im := acc[:2*fan], acc[2*fan:4*fan]
		for i := range dst[:fan] {
			dst[i] = complex(scale*(re[2*i]+im[2*i+1]), scale*(im[2*i]-re[2*i+1]))
		}
	}
}

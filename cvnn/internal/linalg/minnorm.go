package linalg

import "math"

// MinNorm finds minimum-norm least-squares solutions of symmetric systems of one size, by a
// complete orthogonal decomposition. It agrees with a pseudo-inverse from eigenvalues where
// the rank is clear, at a fraction of the cost.
type MinNorm struct {
	second                Matrix
	basis                 Matrix
	v, negated, work, rhs []float64
	order                 []int
	sizes                 []size
}

// size is the sum of squares of what is left of a row, and what that was when last summed.
type size struct{ now, summed float64 }

// RankCutoff is the size, relative to the largest, below which a pivot counts as zero.
const RankCutoff = 1e-13

// NewMinNorm returns a solver for n×n systems.
func NewMinNorm(n int) *MinNorm {
	padded := RoundUp(n, 4)
	return &MinNorm{
		second: NewSquare(n), basis: NewSquare(n), order: make([]int, n), sizes: make([]size, n),
		v: make([]float64, padded), negated: make([]float64, padded), work: make([]float64, padded), rhs: make([]float64, padded),
	}
}

// Solve overwrites b with the solution of a·x = b and returns the rank of a, which must be
// finite, come from NewSquare, and is destroyed. It returns 0 once done is closed.
func (s *MinNorm) Solve(a Matrix, b []float64, done <-chan struct{}) int {
	if Closed(done) {
		return 0
	}
	n, scale := a.Rows, 1.0
	if largest := s.measure(a); !(largest > 1e-200 && largest < 1e200) {
		scale = normalise(a)
		s.measure(a)
	}
	for i := range n {
		s.order[i], s.rhs[i] = i, b[i]/scale
	}
	// A·P = Q·R, with the rows of a for the columns of A.
	rank := 0
	for limit := 0.0; rank < n; rank++ {
		pivot, size := s.longest(&a, rank)
		if rank == 0 {
			limit = size * RankCutoff * RankCutoff
		}
		if Closed(done) {
			return 0
		}
		if size <= limit {
			break
		}
		s.order[rank], s.order[pivot] = s.order[pivot], s.order[rank]
		s.sizes[rank], s.sizes[pivot] = s.sizes[pivot], s.sizes[rank]
		x, y := a.Row(rank), a.Row(pivot)
		for i := range x {
			x[i], y[i] = y[i], x[i]
		}
		s.eliminate(&a, n, rank, s.v)
		reflect(s.rhs[rank:n], s.v[rank:])
	}
	y := s.rhs[:n]
	if rank == n {
		for k := n - 1; k >= 0; k-- {
			column := a.Row(k)
			y[k] /= column[k]
			for i, v := range column[:k] {
				y[i] -= v * y[k]
			}
		}
	} else if !s.shortest(a, rank, y, done) {
		return 0
	}
	for i, at := range s.order {
		b[at] = y[i]
	}
	return rank
}

// shortest solves the first rank equations of R·y = c, with c in y, for the least ‖y‖.
func (s *MinNorm) shortest(a Matrix, rank int, y []float64, done <-chan struct{}) bool {
	n := a.Rows
	for k := 0; k < rank && !Closed(done); k++ {
		row := s.second.Row(k)
		clear(row[:k])
		for j := k; j < n; j++ {
			row[j] = a.Data[j*a.Stride+k]
		}
	}
	for k := range rank {
		if Closed(done) {
			return false
		}
		s.eliminate(&s.second, rank, k, s.basis.Data[k*s.basis.Stride:][:len(s.v)])
		row := s.second.Row(k)
		y[k] = (y[k] - dot(row[:k], y)) / row[k]
	}
	clear(y[rank:])
	for k := rank - 1; k >= 0; k-- {
		reflect(y[k:], s.basis.Row(k)[k:])
	}
	return true
}

// normalise divides a by its largest magnitude, so that squares stay in range, and returns it.
func normalise(a Matrix) float64 {
	scale := 0x1p-1000
	for _, v := range a.Data {
		if v = math.Abs(v); v > scale {
			scale = v
		}
	}
	inverse := 1 / scale
	for i := range a.Data {
		a.Data[i] *= inverse
	}
	return scale
}

// measure sets the sizes of all rows, and returns the largest.
func (s *MinNorm) measure(a Matrix) (largest float64) {
	for i := range s.sizes {
		var sum [1]float64
		row := a.Data[i*a.Stride:]
		dots(1, 1, 1, len(s.v), row, 0, row, 0, sum[:], 0)
		if s.sizes[i] = (size{sum[0], sum[0]}); sum[0] > largest {
			largest = sum[0]
		}
	}
	return largest
}

// longest returns the row from k on whose entries from k on have the largest sum of squares. Called
// for each k in turn, it takes the entry before those from each sum, until half its digits cancel.
func (s *MinNorm) longest(a *Matrix, k int) (row int, largest float64) {
	for i := k; i < a.Rows; i++ {
		size := &s.sizes[i]
		if k > 0 {
			gone := a.Data[i*a.Stride+k-1]
			if size.now -= gone * gone; size.now < 1e-8*size.summed {
				tail := a.Data[i*a.Stride+k : i*a.Stride+a.Cols]
				size.now = dot(tail, tail)
				size.summed = size.now
			}
		}
		if size.now > largest {
			row, largest = i, size.now
		}
	}
	return row, largest
}

// eliminate applies to rows k:rows of a the reflection I - v·vᵀ that clears row k after
// its diagonal, and leaves the reflection in v.
func (s *MinNorm) eliminate(a *Matrix, rows, k int, v []float64) {
	from := k &^ 3
	x := a.Row(k)[k:]
	norm := math.Copysign(math.Sqrt(dot(x, x)), x[0])
	factor := 1 / math.Sqrt(norm*(norm+x[0]))
	x[0] += norm
	for i := from; i < k; i++ {
		v[i], s.negated[i] = 0, 0
	}
	for i, e := range x {
		v[k+i], s.negated[k+i] = e*factor, -e*factor
	}
	x[0] = -norm
	if rest := rows - k - 1; rest > 0 {
		width, work := len(v)-from, s.work[:rest]
		below := a.Data[(k+1)*a.Stride+from:]
		clear(work)
		addStrip(1, rest, width, s.negated[from:], 0, below, a.Stride, work, 0)
		axpy(width, rest, below, a.Stride, v[from:], 0, work, 1)
	}
}

func reflect(x, v []float64) {
	d := dot(x, v)
	for i := range x {
		x[i] -= d * v[i]
	}
}

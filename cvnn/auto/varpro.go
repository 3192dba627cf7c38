package auto

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/newton"
	"example.com/cvnnlab/cvnn/num"
)

// leastNoise is the power, in standard units, below which a fit counts as exact.
const leastNoise = 1e-14

// response is samples of one real variable, to be fitted by a constant and a sum of units.
type response struct {
	basis
	x, roots []float64 // the samples, and the square roots of their weights
	distinct []float64 // x, sorted and without repeats
	y        []complex128
	out      int
	real     bool // y is
	work     *float64
}

func newResponse(b basis, s *samples, work *float64) *response {
	r := &response{basis: b, x: num.Real(num.Scale(s.axis(), s.x)), y: s.y, out: s.out, real: isReal(s.y), work: work}
	mean := s.meanWeight()
	for t := range r.x {
		r.roots = append(r.roots, math.Sqrt(s.weight(t)/mean))
	}
	r.distinct = slices.Compact(slices.Sorted(slices.Values(r.x)))
	return r
}

func (r *response) width() float64 { return r.distinct[len(r.distinct)-1] - r.distinct[0] }

// fill writes the weighted units at the samples from first on to the columns from column on of a
// row-major matrix. Unless slopes is 0, their derivatives go so many columns further.
func (r *response) fill(a []complex128, cols, column, slopes, first int, thetas []complex128) {
	for k, theta := range thetas {
		w, b := r.unit(r, theta)
		for t, i := first, column+k; i < len(a); t, i = t+1, i+cols {
			g, slope := r.at(w, b, r.x[t])
			if a[i] = complex(r.roots[t], 0) * g; slopes > 0 {
				a[i+slopes] = complex(r.roots[t], 0) * slope
			}
		}
	}
	*r.work += 300 * float64(len(a)/cols*len(thetas))
}

// projection is the triangle R of the QR factorisation of [1 Φ Y] or [1 Φ Φ′ Y], for the units Φ.
type projection struct {
	*mat.CDense
	thetas []complex128
	linear int       // the columns of 1 and Φ
	errors []float64 // each output's sum of squares, once those columns are projected out
}

// project takes the samples a block at a time. It returns nil if a unit is not finite.
func (r *response) project(thetas []complex128, withSlopes bool) *projection {
	const block, ridge = 2048, 1e-9 // the ridge keeps units that coincide from cancelling to rounding error
	p, slopes := &projection{thetas: thetas, linear: len(thetas) + 1}, 0
	if withSlopes {
		slopes = len(thetas)
	}
	cols := p.linear + slopes + r.out
	triangle := make([]complex128, cols*cols)
	for k := range p.linear {
		triangle[k*cols+k] = ridge
	}
	for first := 0; first < len(r.x); first += block {
		rows := min(block, len(r.x)-first)
		stacked := slices.Grow(triangle, rows*cols)[:(cols+rows)*cols]
		a := stacked[cols*cols:]
		r.fill(a, cols, 1, slopes, first, thetas)
		for t := range rows {
			root := complex(r.roots[first+t], 0)
			a[t*cols] = root
			for j, y := range r.y[(first+t)*r.out:][:r.out] {
				a[(t+1)*cols-r.out+j] = root * y
			}
		}
		if linalg.FirstNonFinite(a) >= 0 {
			return nil
		}
		qr := linalg.NewQR(stacked, cols+rows, cols)
		triangle = qr.R
		for i, z := range triangle {
			triangle[i] = z * complex(1/qr.Scale[i%cols], 0)
		}
		*r.work += float64(cols+rows) * float64(cols) * float64(16*cols+300)
	}
	p.CDense, p.errors = mat.NewCDense(cols, cols, triangle), make([]float64, r.out)
	for j := range p.errors {
		for i := p.linear; i < cols; i++ {
			p.errors[j] += power(p.At(i, cols-r.out+j))
		}
		p.errors[j] += leastNoise * float64(len(r.x))
	}
	return p
}

// solve returns the coefficients of 1 and of the units for the right-hand sides in some columns of b.
func (p *projection) solve(b *mat.CDense, from, count int) *mat.CDense {
	c := mat.NewCDense(p.linear, count, nil)
	for j := range count {
		for i := p.linear - 1; i >= 0; i-- {
			sum := b.At(i, from+j)
			for k := i + 1; k < p.linear; k++ {
				sum -= p.At(i, k) * c.At(k, j)
			}
			c.Set(i, j, sum/p.At(i, i))
		}
	}
	return c
}

// coefficients returns the output layer, with a column for each output and the constant first.
func (p *projection) coefficients() *mat.CDense {
	_, cols := p.Dims()
	return p.solve(p.CDense, cols-len(p.errors), len(p.errors))
}

// misfit is Σ log ‖rⱼ‖², which weights each output by its own noise.
func (p *projection) misfit() (sum float64) {
	if p == nil {
		return math.Inf(1)
	}
	for _, e := range p.errors {
		sum += math.Log(e)
	}
	return sum
}

// derivatives returns the gradient of the misfit by θ and its Gauss-Newton matrix, in Kaufman's form.
func (p *projection) derivatives() (grad []complex128, hww *mat.CDense) {
	n, out := len(p.thetas), len(p.errors)
	slopes, c := p.Slice(p.linear, p.linear+n, p.linear, p.linear+n), p.coefficients()
	hww = num.MatMul(slopes.H(), slopes)
	pulled := num.MatMul(slopes.H(), p.Slice(p.linear, p.linear+n, p.linear+n, p.linear+n+out))
	grad = make([]complex128, n)
	weighted := make([]complex128, out)
	for k := range n {
		for j, e := range p.errors {
			weighted[j] = cmplx.Conj(c.At(k+1, j)) * complex(1/e, 0)
			grad[k] -= weighted[j] * pulled.At(k, j)
		}
		for l := range n {
			var sum complex128
			for j, w := range weighted {
				sum += w * c.At(l+1, j)
			}
			hww.Set(k, l, hww.At(k, l)*sum)
		}
	}
	return grad, hww
}

// refine moves all the units by Levenberg-Marquardt, while a step raises the log likelihood by
// enough. It returns nil if they are not finite.
func (r *response) refine(ctx context.Context, thetas []complex128, iterations int) *projection {
	const enough = 0.05
	p, damping := r.project(thetas, true), 1e-2
	for i := 0; i < iterations && p != nil && len(thetas) > 0; i++ {
		next := r.step(ctx, p, &damping)
		if next == nil {
			break
		}
		gain := float64(len(r.x)) * (p.misfit() - next.misfit())
		if p = next; gain < enough {
			break
		}
	}
	return p
}

// step takes one step from p, in variables that even out the curvatures, or returns nil.
func (r *response) step(ctx context.Context, p *projection, damping *float64) *projection {
	grad, hww := p.derivatives()
	scales := make([]complex128, len(grad))
	for k, theta := range p.thetas {
		scales[k] = complex(min(1/math.Sqrt(real(hww.At(k, k))), r.reach(r, theta)), 0)
	}
	moved := func(z []complex128) []complex128 { return num.Add(p.thetas, num.Mul(scales, z)) }
	z := make([]complex128, len(grad))
	search := must(newton.NewSearch(ctx, newton.Problem{
		Func: func(z []complex128) float64 {
			if linalg.Norm(z) == 0 {
				return 1
			}
			return 1 + r.project(moved(z), false).misfit() - p.misfit()
		},
		Gradient: func(g, _ []complex128) { copy(g, num.Mul(scales, grad)) },
		Hessians: func(h, _ *mat.CDense, _ []complex128) {
			for k := range scales {
				for l := range scales {
					h.Set(k, l, scales[k]*hww.At(k, l)*scales[l])
				}
			}
		},
	}, len(z), newton.LevenbergMarquardt(), nil))
	search.State()[0] = *damping
	if search.Step(z).Outcome != newton.Running {
		return nil
	}
	*damping = search.State()[0]
	return r.project(moved(z), true)
}

package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// LevenbergMarquardt is the damped pseudo-Newton direction, (Hww + λI) Δ = -g. For a
// holomorphic least-squares problem Hww is the Gauss-Newton matrix.
//
// Each step searches λ, from its last value, for the lowest f(z + Δ): a Cholesky factorisation
// and a value are cheap beside the Hessian. The first λ is the largest diagonal entry. Its own steplength is Constant(1).
func LevenbergMarquardt() Direction { return damped{false} }

// DampedNewton is [LevenbergMarquardt] with both Hessians: (Hww + λI) Δ + Hwbarw conj(Δ) = -g,
// with λ large enough to make the system positive definite. It converges quadratically even
// where the residuals stay large.
func DampedNewton() Direction { return damped{true} }

type damped struct{ exact bool }

func (damped) Steplength() Steplength { return Constant(1) }
func (d damped) hessians() int        { return hessianCount(d.exact) }

func (d damped) String() string {
	if d.exact {
		return "damped Newton"
	}
	return "Levenberg-Marquardt"
}

func (d damped) newFinder(n int) finder {
	return &dampedFinder{realSystem: newRealSystem(n, d.exact), solver: linalg.NewCholesky(2 * n), best: make([]complex128, n)}
}

type dampedFinder struct {
	realSystem
	solver *linalg.Cholesky
	lambda [1]float64 // 0 before the first step
	best   []complex128
	lowest float64
}

func (f *dampedFinder) state() []float64 { return f.lambda[:] }

const (
	dampingFactor = 3.0 // between neighbouring tries
	// reach bounds a step to this many times 1 + ‖z‖. A longer one can lower the loss and
	// still leave a sigmoid saturated for good.
	reach = 3.0
	// worthwhile is the share of the drop so far that a try must add for the search to go on.
	worthwhile = 0.01
)

func (f *dampedFinder) find(l *line) Outcome {
	f.load(l)
	// The second term gives a scale to a Hessian that vanishes.
	scale := 1e-8 * linalg.Norm(l.grad) / (1 + linalg.Norm(l.z))
	for i := range f.matrix.Rows {
		scale = max(scale, math.Abs(f.matrix.Row(i)[i]))
	}
	floor, start := 1e-15*scale, f.lambda[0]
	if !(start > 0) {
		start = scale
	}
	start, f.lowest = max(start, floor), l.value

	lambda, improved := start, f.try(l, start)
	for last := l.value; improved && lambda > floor && last-f.lowest >= worthwhile*(l.value-f.lowest); lambda /= dampingFactor {
		if last = f.lowest; !f.try(l, lambda/dampingFactor) {
			break
		}
	}
	// Past this damping no step can change f by more than its rounding error.
	ceiling := min(1e16*linalg.Dot(l.grad, l.grad)/math.Abs(l.value), 1e30*scale)
	for factor := dampingFactor; !improved; factor *= 1.5 {
		if lambda *= factor; !(lambda < ceiling) || linalg.Closed(l.done) {
			return LocalMinimum
		}
		improved = f.try(l, lambda)
	}
	for lambda >= start && !f.faithful(l, lambda) && f.try(l, lambda*dampingFactor) {
		lambda *= dampingFactor
	}
	f.lambda[0] = lambda
	copy(l.delta, f.best)
	l.remember(1, f.lowest)
	return Running
}

// faithful reports whether the best step gained most of what the quadratic model foretold.
// More damping is then not worth a try.
func (f *dampedFinder) faithful(l *line, lambda float64) bool {
	foretold := lambda*linalg.Dot(f.best, f.best) - linalg.Dot(l.grad, f.best)
	return l.value-f.lowest > 0.75*foretold
}

// try reports whether a damping gives the lowest value so far, and keeps its step if so.
func (f *dampedFinder) try(l *line, lambda float64) bool {
	if !f.solver.Factorize(f.matrix, lambda, l.done) {
		return false
	}
	linalg.Split(f.x, -1, l.grad)
	f.solver.Solve(f.x)
	linalg.Join(l.delta, f.x)
	if linalg.Norm(l.delta) > reach*(1+linalg.Norm(l.z)) {
		return false
	}
	value := l.f.Value(l.point(1))
	if !(value < f.lowest && linalg.Finite(value)) {
		return false
	}
	f.lowest = value
	copy(f.best, l.delta)
	return true
}

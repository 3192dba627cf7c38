package newton

import (
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// LevenbergMarquardt is the damped pseudo-Newton direction, (Hww + λI) Δ = -g. For a
// holomorphic least-squares problem Hww is the Gauss-Newton matrix.
//
// Each step searches λ, from its last value, for the lowest f(z + Δ): a Cholesky factorisation
// and a value are cheap beside the Hessian. The first λ is the largest diagonal entry. Its own steplength is Constant(1).
//
// On a whole network it solves in the smaller of the residuals and the weights, and follows narrow
// valleys by geodesic acceleration. A large system in the residuals takes the first λ that
// lowers f. In a training run with many samples for each weight, the first matrices come from a
// growing share of them.
func LevenbergMarquardt() Direction { return damped{} }

// DampedNewton is [LevenbergMarquardt] with both Hessians: (Hww + λI) Δ + Hwbarw conj(Δ) = -g,
// with λ large enough to make the system positive definite. It converges quadratically even
// where the residuals stay large.
func DampedNewton() Direction { return damped{exact: true} }

type damped struct{ exact bool }

func (damped) Steplength() Steplength { return Constant(1) }

func (d damped) needs() directionNeeds {
	if d.exact {
		return directionNeeds{hessians: 2, exact: true, damped: true}
	}
	return directionNeeds{hessians: 1, residuals: true, damped: true, exactForm: "DampedNewton"}
}

func (d damped) String() string {
	if d.exact {
		return "damped Newton"
	}
	return "Levenberg-Marquardt"
}

// system is the damped linear system of a step.
type system interface {
	// derive sets the value and the gradient in l, and whatever the system is made from.
	derive(l *line, stride int)
	// load returns the size of the matrix over the variables: its largest diagonal entry.
	load(l *line) float64
	// solve sets l.delta for a damping, unless that leaves the matrix indefinite.
	solve(l *line, lambda float64) bool
	// probe returns f(z + l.delta), and keeps what correct needs.
	probe(l *line) float64
	// correct sets dst to what l.delta lacks, since the residuals are not linear along it.
	correct(l *line, dst []complex128, lambda float64)
}

// dampedFinder composes a system with the search for its damping, the sampling of its matrix and the
// acceleration of its steps.
type dampedFinder struct {
	system       system
	search       dampingSearch
	sampling     sampling
	acceleration acceleration

	memory [2]float64 // what lasts between steps: the damping, and the sampling's growth
	size   float64    // of the matrix
	best   candidate
}

// candidate is a step, with the reduction of f that the linear model predicts for it and the value there.
type candidate struct {
	delta            []complex128
	predicted, value float64
}

// gainRatio is the actual reduction of f from a value, over the predicted one.
func (c *candidate) gainRatio(from float64) float64 { return (from - c.value) / c.predicted }

func (damped) newFinder(fm form) finder {
	f := &dampedFinder{best: candidate{delta: make([]complex128, fm.n)}}
	f.search.damping, f.sampling = &f.memory[0], newSampling(fm, &f.memory[1])
	if fm.overResiduals {
		f.system, f.search.costly = newResidualSystem(fm.shape), fm.shape.Equations() > cheapSystem
	} else {
		f.system = newWeightSystem(fm.n, fm.both)
	}
	if fm.shape.Rows > 0 {
		f.acceleration.correction = make([]complex128, fm.n)
	}
	return f
}

func (f *dampedFinder) state() []float64 {
	if !f.sampling.used() {
		return f.memory[:1]
	}
	return f.memory[:]
}

func (f *dampedFinder) derive(l *line) { f.system.derive(l, f.sampling.stride()) }

func (f *dampedFinder) find(l *line) Outcome {
	// The second term gives a scale to a Hessian that vanishes.
	f.size = max(f.system.load(l), 1e-8*linalg.Norm(l.grad)/(1+linalg.Norm(l.z)))
	if !linalg.Finite(f.size) {
		return Undefined
	}
	f.best.value = l.value
	if !f.search.run(l, f.size, &f.best, f.try) {
		return LocalMinimum
	}
	f.sampling.grow(1 - f.best.value/l.value)
	copy(l.delta, f.best.delta)
	l.remember(1, f.best.value)
	return Running
}

// try reports whether a damping gives the lowest value so far, and keeps its step if so. The
// predicted reduction of the step Δ is λ‖Δ‖² - Re gᴴΔ.
func (f *dampedFinder) try(l *line, lambda float64) (improved bool) {
	if linalg.Closed(l.done) || !f.system.solve(l, lambda) || !withinReach(l) {
		return false
	}
	length := linalg.Norm(l.delta)
	step := candidate{delta: l.delta, predicted: lambda*length*length - linalg.Dot(l.grad, l.delta)}
	if f.acceleration.applies(lambda, f.size) {
		return f.acceleration.run(l, f.system, lambda, step, &f.best)
	}
	step.value = l.f.Value(l.point(1))
	return f.best.take(step)
}

// take replaces c with a step whose value is lower, and reports whether it is.
func (c *candidate) take(step candidate) bool {
	if !(step.value < c.value && linalg.Finite(step.value)) {
		return false
	}
	c.predicted, c.value = step.predicted, step.value
	copy(c.delta, step.delta)
	return true
}

// withinReach bounds a step to 3(1 + ‖z‖). A longer one can lower the loss and still leave a sigmoid
// saturated for good.
func withinReach(l *line) bool { return linalg.Norm(l.delta) <= 3*(1+linalg.Norm(l.z)) }

package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/facts"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// LevenbergMarquardt is the damped pseudo-Newton direction, (Hww + λI) Δ = -g. For a
// holomorphic least-squares problem Hww is the Gauss-Newton matrix.
//
// Each step searches λ, from its last value, for the lowest f(z + Δ): a Cholesky factorisation
// and a value are cheap beside the Hessian. The first λ is the largest diagonal entry. Its own steplength is Constant(1).
//
// On a whole network it solves in the smaller of the residuals and the weights, and bends its steps
// along narrow valleys. A large system in the residuals takes the first λ that lowers f. In a training
// run with many samples for each weight, the first matrices come from a growing share of them.
func LevenbergMarquardt() Direction { return damped{} }

// DampedNewton is [LevenbergMarquardt] with both Hessians: (Hww + λI) Δ + Hwbarw conj(Δ) = -g,
// with λ large enough to make the system positive definite. It converges quadratically even
// where the residuals stay large.
func DampedNewton() Direction { return damped{exact: true, both: true} }

// damped solves with both Hessians if they are exact, or are the two parts of a Gauss-Newton matrix.
type damped struct{ exact, both bool }

func (damped) Steplength() Steplength { return Constant(1) }
func (d damped) hessians() int        { return hessianCount(d.both) }

func (d damped) String() string {
	if d.exact {
		return "damped Newton"
	}
	return "Levenberg-Marquardt"
}

func (d damped) newFinder(n int) finder {
	return &dampedFinder{system: newWeightSystem(n, d.both), best: make([]complex128, n)}
}

// finderFor returns the finder that makes the most of an objective's shape, and how many Hessians it needs.
func (d damped) finderFor(shape facts.Shape, n int, s Steplength) (finder, int) {
	if d.exact {
		return d.newFinder(n), 2
	}
	f := &dampedFinder{best: make([]complex128, n)}
	if shape.Fixed {
		f.bend = make([]complex128, n)
	}
	if shape.FewerThan(n) {
		f.system, f.thrifty = newSampleSystem(shape), shape.Equations() > cheapSystem
		return f, 0
	}
	if _, blind := s.(constant); blind { // other steplengths may read the Hessians
		f.plenty = min(float64(shape.Equations())/max(firstShare*float64(n), leastShare), float64(shape.Samples)/8)
	}
	f.system = newWeightSystem(n, d.both)
	return f, Hessians(d, s)
}

type dampedFinder struct {
	system
	memory [2]float64 // the damping, and the logarithm of the share's growth; both 0 before the first step
	plenty float64    // all the samples, as a multiple of the first share
	size   float64    // of the matrix
	// thrifty is set if a factorisation costs about as much as the matrix. The damping is then searched
	// only once, and afterwards follows the gain ratio.
	thrifty bool

	best, bend       []complex128 // bend is nil if steps cannot be bent
	lowest, foretold float64      // the value at best, and the drop that the model gave it
}

func (f *dampedFinder) state() []float64 {
	if f.plenty < 2 {
		return f.memory[:1]
	}
	return f.memory[:]
}

// While the loss falls fast, a matrix from a share of the samples serves as well as the whole one.
// The gradient and the values always come from all of them.
const (
	firstShare = 8    // residuals for each weight
	leastShare = 1024 // residuals
	slowDrop   = 0.1  // a smaller relative drop doubles the share, and a larger one adds a tenth
)

// every returns the number of samples for each one that goes into the matrix.
func (f *dampedFinder) every() int { return int(f.plenty / math.Exp(max(f.memory[1], 0))) }

func (f *dampedFinder) grow(drop float64) {
	switch {
	case f.every() < 2:
	case drop < slowDrop:
		f.memory[1] += math.Ln2
	default:
		f.memory[1] += math.Log(1.1)
	}
}

const (
	dampingFactor = 3.0 // between neighbouring tries
	// reach bounds a step to this many times 1 + ‖z‖. A longer one can lower the loss and
	// still leave a sigmoid saturated for good.
	reach = 3.0
	// worthwhile is the share of the drop so far that a try must add for the search to go on.
	worthwhile = 0.1
	// cheapSystem is the most equations in the residuals for which the search always pays.
	cheapSystem = 64
)

func (f *dampedFinder) find(l *line) Outcome {
	start := f.memory[0]
	searches := !f.thrifty || !(start > 0)
	// The second term gives a scale to a Hessian that vanishes.
	f.size = max(f.load(l), 1e-8*linalg.Norm(l.grad)/(1+linalg.Norm(l.z)))
	if !linalg.Finite(f.size) {
		return Undefined
	}
	floor := 1e-15 * f.size
	if !(start > 0) {
		start = f.size
	}
	start, f.lowest = max(start, floor), l.value

	lambda, improved := start, f.try(l, start)
	for last := l.value; searches && improved && lambda > floor && last-f.lowest >= worthwhile*(l.value-f.lowest); lambda /= dampingFactor {
		if last = f.lowest; !f.try(l, lambda/dampingFactor) {
			break
		}
	}
	// Past this damping no step can change f by more than its rounding error.
	ceiling := min(1e16*linalg.Dot(l.grad, l.grad)/math.Abs(l.value), 1e30*f.size)
	for factor := dampingFactor; !improved; factor *= 1.5 {
		if lambda *= factor; !(lambda < ceiling) || linalg.Closed(l.done) {
			return LocalMinimum
		}
		improved = f.try(l, lambda)
	}
	for !f.thrifty && lambda >= start && !(l.value-f.lowest > faithful*f.foretold) && f.try(l, lambda*dampingFactor) {
		lambda *= dampingFactor
	}
	if ratio := (l.value - f.lowest) / f.foretold; f.thrifty && ratio > faithful {
		lambda /= 5
	} else if f.thrifty && ratio < 1-faithful {
		lambda *= 2
	}
	f.memory[0] = lambda
	f.grow(1 - f.lowest/l.value)
	copy(l.delta, f.best)
	l.remember(1, f.lowest)
	return Running
}

// Geodesic acceleration (Transtrum and Sethna) bends a step so that it follows a curved valley. The
// residuals at the end of the step stand in for their second derivative, which lets it be repeated.
const (
	narrow      = 1e-3 // it is for dampings below this share of the matrix's size
	mostBends   = 12
	longestBend = 0.3 // as a share of the step
	// faithful is the share of the drop that the model foretold, past which neither a bend nor more
	// damping is worth a try.
	faithful = 0.75
)

// try reports whether a damping gives the lowest value so far, and keeps its step if so.
func (f *dampedFinder) try(l *line, lambda float64) (improved bool) {
	if !f.solve(l, lambda) {
		return false
	}
	length, last := linalg.Norm(l.delta), math.Inf(1)
	foretold := lambda*length*length - linalg.Dot(l.grad, l.delta)
	bendable := f.bend != nil && lambda < narrow*f.size
	for bends := 0; linalg.Norm(l.delta) <= reach*(1+linalg.Norm(l.z)); bends++ {
		var value float64
		if bendable {
			value = f.probe(l)
		} else {
			value = l.f.Value(l.point(1))
		}
		if !(value < last && linalg.Finite(value)) {
			break
		}
		if value < f.lowest {
			f.lowest, f.foretold, improved = value, foretold, true
			copy(f.best, l.delta)
		}
		if !bendable || bends == mostBends || l.value-value > faithful*foretold || last-value < worthwhile*foretold {
			break
		}
		if f.correct(l, f.bend, lambda); !(linalg.Norm(f.bend) < longestBend*length) {
			break
		}
		linalg.Move(l.delta, l.delta, 1, f.bend)
		last = value
	}
	return improved
}

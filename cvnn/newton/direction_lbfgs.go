package newton

import (
	"gonum.org/v1/gonum/optimize"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// LBFGS is gonum's limited-memory BFGS direction over real and imaginary parts, remembering
// 15 steps. Its own steplength is gonum's Moré-Thuente search for the strong Wolfe conditions.
func LBFGS() Direction { return lbfgs{} }

type lbfgs struct{}

func (lbfgs) String() string         { return "L-BFGS" }
func (lbfgs) Steplength() Steplength { return wolfe{} }
func (lbfgs) needs() directionNeeds  { return directionNeeds{units: balancedUnits} }

func (lbfgs) newFinder(f form) finder {
	return &lbfgsFinder{
		method: optimize.LBFGS{Store: 15},
		at:     optimize.Location{X: make([]float64, 2*f.n), Gradient: make([]float64, 2*f.n)},
		x:      make([]float64, 2*f.n),
	}
}

type lbfgsFinder struct {
	method  optimize.LBFGS
	at      optimize.Location
	x       []float64
	started bool
}

func (f *lbfgsFinder) find(l *line) Outcome {
	if linalg.Norm(l.grad) == 0 {
		return LocalMinimum
	}
	linalg.Split(f.at.X, 1, l.z)
	linalg.Split(f.at.Gradient, 2, l.grad)
	if f.started {
		f.method.NextDirection(&f.at, f.x)
		linalg.Join(l.delta, f.x)
		if slope := linalg.Dot(l.grad, l.delta); slope < 0 && linalg.Finite(slope) {
			return Running
		}
	}
	// The first step, or a fresh start after a step without positive curvature spoilt the memory.
	scale := f.method.InitDirection(&f.at, f.x)
	linalg.Join(l.delta, f.x)
	linalg.Scale(l.delta, scale, l.delta)
	f.started = true
	return Running
}

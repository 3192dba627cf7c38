package newton

import (
	"cmp"
	"fmt"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// form is how a search meets the needs of its direction and steplength on one objective.
type form struct {
	n        int  // variables
	hessians int  // the dense ones that each step forms
	both     bool // the direction's system has an Hwbarw

	// shape is zero unless the direction works on the residuals of a least-squares objective.
	shape         engine.Shape
	overResiduals bool // the system has an equation for each residual, and none for the variables
	sampled       bool // the Hessians may come from a share of the samples
}

func formOf(f Objective, n int, d Direction, s Steplength) form {
	needs := d.needs()
	fm := form{n: n, hessians: Hessians(d, s), both: needs.hessians == 2}
	if needs.hessians > 0 && approximate(f) {
		fm.hessians, fm.both = 2, true
	}
	if squares, is := f.(leastSquares); is && needs.residuals {
		fm.shape = squares.Shape()
		if fm.overResiduals = fm.shape.FewerThan(n); fm.overResiduals {
			fm.hessians = 0
		}
		fm.sampled = !fm.overResiduals && cmp.Or(s, d.Steplength()).needs().nothing
	}
	return fm
}

// large tells whether the search's matrices take long to allocate.
func (fm form) large() bool {
	if fm.overResiduals {
		return fm.shape.Rows*fm.shape.Rows >= linalg.Large
	}
	return fm.hessians*fm.n*fm.n >= linalg.Large
}

// Hessians returns how many dense Hessians a step forms: 0, 1 or 2. A nil s is the direction's own.
func Hessians(d Direction, s Steplength) int {
	if d == nil {
		return 0
	}
	if count := d.needs().hessians; count == 0 || !cmp.Or(s, d.Steplength()).needs().hessians {
		return count
	}
	return 2
}

// Footprint is [Hessians] for a search over n variables of f, with an estimate of the bytes that
// its solver takes beside them. Levenberg-Marquardt forms no Hessian for a network with fewer
// residuals than weights.
func Footprint(f Objective, n int, d Direction, s Steplength) (hessians int, solverBytes float64) {
	if Hessians(d, s) == 0 {
		return 0, 0
	}
	// A solver holds a matrix and its factor: 16 bytes for a complex entry, and 32 in real form.
	switch fm := formOf(f, n, d, s); {
	case fm.overResiduals:
		return 0, 32 * float64(fm.shape.Rows) * float64(fm.shape.Rows)
	case d.needs().damped && !fm.both:
		return fm.hessians, 32 * float64(n) * float64(n)
	default:
		return fm.hessians, 64 * float64(n) * float64(n)
	}
}

// serves says why f cannot serve a direction or a steplength, if so.
func serves(f Objective, d Direction, s Steplength) error {
	switch {
	case !approximate(f):
		return nil
	case d.needs().exact:
		return inexact(d, "LevenbergMarquardt, GaussNewtonCG or a first-order method")
	case s.needs().exact:
		return inexact(fmt.Sprintf("the steplength %q", s), "Safeguarded")
	}
	return nil
}

func inexact(who any, cure string) error {
	return fmt.Errorf("newton: %v needs the exact Hessian, which only a holomorphic network under the squared loss on plain samples has; use %s", who, cure)
}

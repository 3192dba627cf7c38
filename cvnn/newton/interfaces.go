package newton

import (
	"fmt"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Objective is a real function on Cᵏ with its derivatives. [Problem] makes one from less.
type Objective interface {
	// Value returns f(z).
	Value(z []complex128) float64
	// Derivatives sets grad, and the row-major Hessians that are not nil, and returns f(z).
	Derivatives(z, grad, hww, hwbarw []complex128) float64
	// Taylor returns the value, slope and curvature of f(z + μv) at μ = 0.
	Taylor(z, v []complex128) (value, slope, curvature float64)
	// Product sets dst to Hww·v, plus Hwbarw·conj(v) if exact is set.
	Product(dst, z, v []complex128, exact bool)
}

// measured is an objective, such as a network's, whose variables are all of about unit size.
type measured interface {
	// Unit returns the typical size of its values and gradients.
	Unit() float64
}

// approximate tells whether f has a Gauss-Newton matrix in place of its Hessians. That matrix has
// both an Hww and an Hwbarw, and every product is with both.
func approximate(f Objective) bool {
	g, tells := f.(interface{ GaussNewton() bool })
	return tells && g.GaussNewton()
}

// leastSquares is what the objective of a whole network offers Levenberg-Marquardt.
type leastSquares interface {
	Shape() engine.Shape
	// Jacobian is Derivatives with the Jacobian in place of the Hessians.
	Jacobian(z, grad []complex128) (float64, *linalg.Jacobian)
	// Probe is Value at trial. It also sets the row dst to the residuals there, in the model at z.
	Probe(dst linalg.Rows, z, trial []complex128) float64
	// Pull sets dst to the gradient that those residuals have with the Jacobian of z.
	Pull(dst, z, trial []complex128)
	// Sampled is Derivatives with Hessians from one sample in so many.
	Sampled(stride int, z, grad, hww, hwbarw []complex128) float64
}

// Direction is a rule for the direction of a step.
type Direction interface {
	fmt.Stringer
	// Steplength returns the steplength used when none is named.
	Steplength() Steplength
	needs() directionNeeds
	newFinder(form) finder
}

// directionNeeds is what a direction asks of the objective, and of Minimize.
type directionNeeds struct {
	hessians  int  // 0, 1 for Hww, or 2 for both
	exact     bool // it refuses a Gauss-Newton matrix
	residuals bool // it can use the residuals of a least-squares objective

	units     units
	damped    bool   // it follows narrow valleys to their end, and its variables can be rescaled as it goes
	saddles   bool   // it heads for any stationary point
	exactForm string // the direction that has the Hwbarw which this one leaves out
}

// units are those in which Minimize gives a direction its variables.
type units int

const (
	typicalUnits  units = iota // each variable's size
	balancedUnits              // those that even out the curvatures
	usersUnits                 // as they are, since a learning rate is in those
)

// finder is a Direction at work on a problem of one form.
type finder interface {
	// find sets l.delta from the derivatives in l, or says why it cannot.
	find(l *line) Outcome
}

// deriver is a finder that fetches the derivatives itself.
type deriver interface{ derive(l *line) }

// learner is a finder that adapts to the step that was taken.
type learner interface{ learn(l *line, mu float64) }

// stateful is a finder whose memory is a vector of fixed length.
type stateful interface{ state() []float64 }

// Steplength is a rule for how far to go along a direction.
type Steplength interface {
	fmt.Stringer
	needs() stepNeeds
	check() error
	choose(l *line) float64
}

// stepNeeds is what a steplength asks of the objective.
type stepNeeds struct {
	nothing  bool // it does not look at the objective at all
	hessians bool // it reads both, if the direction forms any
	exact    bool // it refuses a Gauss-Newton matrix
	descends bool // it goes downhill even along a direction that points up
}

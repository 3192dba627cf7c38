package cvnn

import (
	"fmt"

	"example.com/cvnnlab/cvnn/newton"
)

// Method is a direction from package newton, applied layer by layer or to the whole network.
// Any method pairs with any Steplength.
type Method interface {
	fmt.Stringer
	spec() method
}

type method struct {
	direction newton.Direction
	lu        newton.Direction // its PlainLU form, if it has one
	sweep     bool
	own       bool // the user paired the direction with sweep, so its name does not tell
	batched   bool
	batch     int
	limit     int // the default of MaxIterations
}

func (m method) String() string { return fmt.Sprint(m.direction) }
func (m method) spec() method   { return m }

func wholeNetwork(d newton.Direction) method { return method{direction: d, limit: 1000} }

// GradientDescent is the paper's gradient backpropagation, as a layer sweep.
// It defaults to Constant(1) and 50,000 iterations.
//
// In a sweep the forward pass is done once. The layers are then updated from the output down,
// and each one's recursion uses the updated weights above it.
func GradientDescent() Method { return method{direction: newton.Gradient(), sweep: true, limit: 50000} }

// Newton is the paper's Newton backpropagation (Theorem 4.1), as a layer sweep.
// It defaults to OneStepNewton(0.5) and 5,000 iterations.
func Newton() Method {
	return method{direction: newton.Newton(newton.MinimumNorm), lu: newton.Newton(newton.LU), sweep: true, limit: 5000}
}

// PseudoNewton is the paper's pseudo-Newton backpropagation, which leaves Hwbarw out of the
// direction, as a layer sweep. It defaults to OneStepNewton(0.5) and 5,000 iterations.
func PseudoNewton() Method {
	return method{direction: newton.PseudoNewton(newton.MinimumNorm), lu: newton.PseudoNewton(newton.LU), sweep: true, limit: 5000}
}

// LevenbergMarquardt is damped pseudo-Newton on the whole network, and the default unless both the
// weights and the target values number more than DenseWeights. See [newton.LevenbergMarquardt].
func LevenbergMarquardt() Method { return wholeNetwork(newton.LevenbergMarquardt()) }

// DampedNewton uses both exact Hessians of the whole network. See [newton.DampedNewton].
func DampedNewton() Method { return wholeNetwork(newton.DampedNewton()) }

// NewtonCG is matrix-free damped Newton, in memory linear in the weights. See [newton.NewtonCG].
func NewtonCG() Method { return wholeNetwork(newton.NewtonCG()) }

// GaussNewtonCG is matrix-free Levenberg-Marquardt, and the default where that is too
// large. See [newton.GaussNewtonCG].
func GaussNewtonCG() Method { return wholeNetwork(newton.GaussNewtonCG()) }

// LBFGS is gonum's L-BFGS with a Wolfe line search. See [newton.LBFGS].
func LBFGS() Method { return wholeNetwork(newton.LBFGS()) }

// Adam steps once for each shuffled mini-batch of the given size; an iteration is one epoch.
// Its learning rate is the steplength, by default Constant(0.001). See [newton.Adam].
func Adam(batch int) Method {
	m := wholeNetwork(newton.Adam())
	m.batched, m.batch = true, batch
	return m
}

// Steplength is a rule for how far to go along a method's direction.
type Steplength = newton.Steplength

// Constant is the fixed steplength, or learning rate, mu > 0.
func Constant(mu float64) Steplength { return newton.Constant(mu) }

// OneStepNewton is the paper's steplength, underrelaxed by omega. See [newton.OneStepNewton].
func OneStepNewton(omega float64) Steplength { return newton.OneStepNewton(omega) }

// Safeguarded is a one-step Newton steplength that never raises the loss. See [newton.Safeguarded].
func Safeguarded(omega float64) Steplength { return newton.Safeguarded(omega) }

// AdaptiveNewton chooses ω at each step as Theorem 6.1 asks. See [newton.AdaptiveNewton].
func AdaptiveNewton() Steplength { return newton.AdaptiveNewton() }

// What rules of your own see. Package newton describes them.
type (
	Line      = newton.Line
	Point     = newton.Point
	Direction = newton.Direction
)

// What a direction of your own asks for.
const (
	GradientOnly = newton.GradientOnly
	WithHessians = newton.WithHessians
)

// CustomSteplength is a steplength of your own. A run with one is never cached, since its code
// cannot be compared. See [newton.CustomSteplength].
//
// In a layer sweep its Line is the true loss, with the layers above as just updated, so that its
// values agree with its slope. [OneStepNewton] instead uses the sweep's one forward pass, as the
// direction does. The two see the same parabola under [Trainer.RefreshForward].
func CustomSteplength(name string, rule func(Line) float64) Steplength {
	return newton.CustomSteplength(name, rule)
}

// CustomDirection is a direction of your own, for [WholeNetwork] or [LayerSweep]. A run with one
// is never cached. See [newton.CustomDirection].
func CustomDirection(name string, needs newton.Needs, rule func(Point) []complex128) Direction {
	return newton.CustomDirection(name, needs, rule)
}

// WholeNetwork is the method that steps along a direction in all the weights at once.
// It defaults to the direction's own steplength and 1,000 iterations.
func WholeNetwork(d Direction) Method { return method{direction: d, own: true, limit: 1000} }

// LayerSweep is the method that steps in one layer at a time, as [GradientDescent] describes.
// It defaults to the direction's own steplength and 5,000 iterations.
func LayerSweep(d Direction) Method { return method{direction: d, sweep: true, own: true, limit: 5000} }

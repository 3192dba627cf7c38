package newton

import "example.com/cvnnlab/cvnn/internal/linalg"

// Gradient is the direction of steepest descent, Δ = -g. Its own steplength is Constant(1).
func Gradient() Direction { return gradient{} }

type gradient struct{}

func (gradient) String() string         { return "gradient descent" }
func (gradient) Steplength() Steplength { return Constant(1) }
func (gradient) needs() directionNeeds  { return directionNeeds{units: usersUnits} }
func (gradient) newFinder(form) finder  { return gradient{} }

func (gradient) find(l *line) Outcome {
	linalg.Scale(l.delta, -1, l.grad)
	return Running
}

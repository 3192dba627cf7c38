package newton

import "math"

// Adam is Kingma and Ba's direction, with β₁ = 0.9, β₂ = 0.999 and ε = 1e-8. Like PyTorch it
// treats real and imaginary parts as separate variables. Its own steplength is Constant(0.001).
// For a standardised network ε is relative to the targets' variance, and in [Minimize] it shrinks
// with a small first gradient.
func Adam() Direction { return adam{} }

type adam struct{}

func (adam) String() string          { return "Adam" }
func (adam) Steplength() Steplength  { return Constant(0.001) }
func (adam) needs() directionNeeds   { return directionNeeds{units: usersUnits} }
func (adam) newFinder(f form) finder { return make(adamFinder, 1+4*f.n) }

// adamFinder holds the number of steps, then both moments of each real variable.
type adamFinder []float64

func (f adamFinder) state() []float64 { return f }

func (f adamFinder) find(l *line) Outcome {
	const beta1, beta2 = 0.9, 0.999
	epsilon := 1e-8
	if u, known := l.f.(measured); known {
		epsilon *= u.Unit()
	}
	f[0]++
	unbias1, unbias2 := 1/(1-math.Pow(beta1, f[0])), 1/(1-math.Pow(beta2, f[0]))
	update := func(moments []float64, g float64) float64 {
		moments[0] = beta1*moments[0] + (1-beta1)*g
		moments[1] = beta2*moments[1] + (1-beta2)*g*g
		return -unbias1 * moments[0] / (math.Sqrt(unbias2*moments[1]) + epsilon)
	}
	for i, g := range l.grad {
		l.delta[i] = complex(update(f[1+4*i:], 2*real(g)), update(f[3+4*i:], 2*imag(g)))
	}
	return Running
}

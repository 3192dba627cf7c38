package cvnn

import (
	"fmt"
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Initializer is a rule for drawing the starting weights.
type Initializer interface {
	// radius bounds the real and imaginary parts of a unit's weights, and of its bias.
	radius(fanIn int) (weight, bias float64)
	check() error
}

// Uniform draws the real and imaginary parts of weights and biases from [-radius, radius].
// The paper uses Uniform(1).
func Uniform(radius float64) Initializer { return uniform(radius) }

// FanIn draws uniform weights with mean square gain²/fan-in, and zero biases. The default is
// FanIn(0.5), which keeps inputs of unit size clear of the poles of Tanh.
func FanIn(gain float64) Initializer { return fanIn(gain) }

type (
	uniform float64
	fanIn   float64
)

func (u uniform) radius(int) (weight, bias float64) { return float64(u), float64(u) }
func (u uniform) check() error                      { return positive("the radius of Uniform", float64(u)) }

func (f fanIn) radius(n int) (weight, bias float64) { return float64(f) * math.Sqrt(1.5/float64(n)), 0 }
func (f fanIn) check() error                        { return positive("the gain of FanIn", float64(f)) }

func positive(what string, x float64) error {
	if !(x > 0 && linalg.Finite(x)) {
		return fmt.Errorf("cvnn: %s must be positive and finite, not %g", what, x)
	}
	return nil
}

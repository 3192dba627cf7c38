package newton

import (
	"fmt"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Constant is the fixed steplength, or learning rate, mu > 0.
func Constant(mu float64) Steplength { return constant(mu) }

type constant float64

func (c constant) String() string       { return fmt.Sprintf("constant μ = %g", float64(c)) }
func (constant) needs() stepNeeds       { return stepNeeds{nothing: true} }
func (c constant) choose(*line) float64 { return float64(c) }

func (c constant) check() error {
	if !(c > 0 && linalg.Finite(float64(c))) {
		return fmt.Errorf("newton: a constant steplength must be positive and finite, not %g", float64(c))
	}
	return nil
}

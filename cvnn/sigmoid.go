package cvnn

import (
	"fmt"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Sigmoid is g(z) = 1/(1 + e⁻ᶻ). It has poles at the odd multiples of πi.
func Sigmoid() Activation { return elementary("sigmoid", linalg.Sigmoid) }

// SigmoidTaylor is the sigmoid's Taylor polynomial about 0. It has no poles, and follows the
// sigmoid only within |z| < π. The paper's is of degree 3: 1/2 + z/4 - z³/48.
func SigmoidTaylor(degree int) Activation {
	const underflow = 700 // later coefficients are zero in floating point
	// u = g - 1/2 solves u' = 1/4 - u².
	u := make([]complex128, min(max(degree, 1), underflow)+1)
	u[1] = 0.25
	for k := 2; k+1 < len(u); k += 2 {
		var square float64
		for i := 1; i < k; i++ {
			square += real(u[i]) * real(u[k-i])
		}
		u[k+1] = complex(-square/float64(k+1), 0)
	}
	u[0] = 0.5
	a := polynomial(taylorKind, fmt.Sprintf("sigmoid Taylor %d", degree), u[:min(max(degree, 0), underflow)+1])
	if a.degree = degree; degree < 0 {
		a.err = fmt.Errorf("a Taylor polynomial cannot have degree %d", degree)
	}
	return a
}

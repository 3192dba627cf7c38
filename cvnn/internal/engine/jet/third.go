package jet

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// third sets g[3] to the third derivative at z, given the lower ones.
func third(a *engine.Activation, g [4]linalg.Rows, z linalg.Rows) {
	switch {
	case a.Coefficients != nil:
		g[3].Polynomial(linalg.Derivative(a.Coefficients[2]), z)
	case a.Function == linalg.Exp || a.Function == linalg.Sinh:
		g[3].Copy(g[1])
	default:
		linalg.Map(g[3:], z, cauchy{a}.third)
	}
}

type cauchy struct{ *engine.Activation }

// third takes Cauchy's formula on four points, whose error is of the order h⁴. It only steers steps.
func (a cauchy) third(z complex128) (d3, _, _ complex128) {
	const h = 1e-3
	for _, turn := range [4]complex128{1, 1i, -1, -1i} {
		_, _, d2 := a.At(z + h*turn)
		d3 += d2 / (4 * h * turn)
	}
	return d3, 0, 0
}

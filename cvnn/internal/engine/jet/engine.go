// Package jet is the engine for linear conditions on a holomorphic network's outputs and on their first
// two derivatives by a variable, which it pushes forward beside the values. A condition is one real
// residual, so the package gives the Gauss-Newton matrix, with both of its parts.
package jet

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Terms returns the length of a row of Data.Terms. It holds the inputs' first derivatives, their second
// ones, and the factors of the outputs, of their first derivatives and of their second ones.
func Terms(inputs, outputs int) int { return 2*inputs + 3*outputs }

// Engine is the engine for a network, and conditions on derivatives up to an order.
type Engine struct {
	Net   *engine.Net
	Order int
}

// Traits implements engine.Engine.
func (e Engine) Traits() engine.Traits {
	rows := e.Net.Size() + 24*e.Net.Units()
	return engine.Traits{Residuals: 1, Real: true, Fixed: true, Dense: true, Rows: rows, HessianRows: rows}
}

// gram is the sum of the products of the Jacobian's rows, over some layers.
type gram struct{ layers engine.Span }

// Hessians implements engine.Engine.
func (e Engine) Hessians(layers engine.Span, _, _ bool) engine.Hessians { return gram{layers} }

func (g gram) Size() int { return 4 * g.layers.Size * g.layers.Size }

func (g gram) Add(acc []float64, of engine.Block, w []complex128) {
	b := of.(*block)
	b.differentiate(w)
	linalg.AddRealGram(acc, b.jacobian.Slice(g.layers.Offset, g.layers.Size))
}

func (g gram) Unpack(hww, hwbarw []complex128, acc []float64, scale float64) {
	linalg.UnpackRealGram(hww, hwbarw, acc, g.layers.Size, scale/2)
}

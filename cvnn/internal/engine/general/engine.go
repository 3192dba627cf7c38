// Package general is the engine for any network under any loss. It needs only first derivatives,
// ∂g/∂z and ∂g/∂z̄, and so gives the Gauss-Newton matrix in place of the Hessians. That is a real
// 2n×2n matrix, which has an Hwbarw as well as an Hww.
package general

import "example.com/cvnnlab/cvnn/internal/engine"

// Engine is the engine for a network and a loss. Its residuals are real.
type Engine struct {
	Net  *engine.Net
	Loss Loss
}

// Traits implements engine.Engine.
func (e Engine) Traits() engine.Traits {
	residuals := e.Loss.residuals(e.Net.Outputs())
	rows := e.Net.Inputs + (8+min(residuals, 256))*e.Net.Units()
	return engine.Traits{Residuals: residuals, Real: true, Rows: rows, HessianRows: rows}
}

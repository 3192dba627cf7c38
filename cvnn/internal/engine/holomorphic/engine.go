// Package holomorphic is the engine for holomorphic layers under the squared loss. It has the exact
// Hessians, by Theorem 4.1. Where the paper writes g'(conj z) we use conj(g'(z)), which lifts its
// condition on g.
package holomorphic

import "example.com/cvnnlab/cvnn/internal/engine"

// Engine is the engine for a network. Its residuals are complex, one for each output.
type Engine struct{ Net *engine.Net }

// Traits implements engine.Engine.
func (e Engine) Traits() engine.Traits {
	units := e.Net.Units()
	return engine.Traits{Residuals: e.Net.Outputs(), Fixed: true, Exact: true, Rows: e.Net.Inputs + 10*units, HessianRows: 2 * units * units}
}

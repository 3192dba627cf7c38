// Package engine evaluates a network's loss and its derivatives on blocks of samples.
//
// An [Evaluator] is the one driver: it cuts the samples into blocks, loads them, adds their sums on
// all cores and unpacks the gradient. An [Engine] supplies the passes over one block:
//
//	holomorphic  holomorphic layers under the squared loss, with the exact Hessians of Theorem 4.1
//	general      any layers under any loss, with the Gauss-Newton matrix
//	jet          conditions on derivatives by an input, likewise
//
// Layers count from 0, so layer p here is the paper's layer p+1, with weights w^(p).
package engine

import "example.com/cvnnlab/cvnn/internal/linalg"

// Engine differentiates one kind of loss for one network.
type Engine interface {
	Traits() Traits
	// NewBlock returns one worker's room for the samples that the driver will load into s.
	NewBlock(s *Samples) Block
	// Hessians lays out the sums for one or both Hessians over some layers.
	Hessians(layers Span, hww, hwbarw bool) Hessians
}

// Traits is what the driver and the optimisers must know of an engine.
type Traits struct {
	// Residuals is their number for each sample. They are Real or complex.
	Residuals int
	Real      bool
	// Fixed is set if the loss is their sum of squares everywhere, and not only in a local model.
	Fixed bool
	// Dense is set if their Jacobian has no factors for each layer.
	Dense bool
	// Exact is set if the Hessians are exact, and not the parts of a Gauss-Newton matrix.
	Exact bool
	// Rows and HessianRows are about how many rows a block holds, without and with Hessians.
	Rows, HessianRows int
}

// Block is an engine's passes over one block of samples. The driver calls Loaded for new samples and
// Forward for new weights. It calls Loss before each of the passes after it.
//
// A pass adds gradients to acc as [Layer.AddOuter] does.
type Block interface {
	Loaded(data *Data)
	// Forward computes the outputs, and the activations' derivatives up to order.
	Forward(w []complex128, order int)
	// Outputs returns what stands against the targets.
	Outputs() linalg.Rows
	// Loss returns the sum over the samples.
	Loss() float64

	// AddGradient adds that of some layers, going back through the weights w.
	AddGradient(acc []float64, w []complex128, layers Span)
	// Taylor returns the slope and the curvature along v.
	Taylor(w, v []complex128) (slope, curvature float64)
	// AddProduct adds Hww·v + Hwbarw·conj(v). An exact engine leaves out the latter unless asked.
	AddProduct(acc []float64, w, v []complex128, exact bool)
	// StoreJacobian writes the block's part: each of a sample's residuals, for all samples in turn.
	StoreJacobian(j *linalg.Jacobian, w []complex128)

	// Hold keeps the outputs through later forward passes. The next two take the residuals of those
	// outputs, in the Gauss-Newton model of the latest forward pass.
	Hold()
	// StoreResiduals writes them to their places in a row, in the order of the Jacobian.
	StoreResiduals(dst linalg.Rows)
	// AddPull adds Jᴴ times them.
	AddPull(acc []float64, w []complex128)
}

// Hessians is the layout of the sums over samples that give Hessians.
type Hessians interface {
	Size() int
	// Add adds a block of its own engine, just after AddGradient with the same weights.
	Add(acc []float64, b Block, w []complex128)
	// Unpack writes scale times the sums to the row-major Hessians that were asked for.
	Unpack(hww, hwbarw []complex128, acc []float64, scale float64)
}

package cvnn

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/cmat"
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/newton"
)

// Derivatives holds the loss's derivatives over a run of adjacent weights.
type Derivatives struct {
	// Offset is the index of the first of those weights: 0, or a layer's Offset.
	Offset int
	Loss   float64
	// Gradient is ∂E/∂w̄, the conjugate of ∂E/∂w.
	Gradient []complex128
	// Hww[r,c] is ∂/∂w_c of gradient entry r, and is Hermitian. Hwbarw[r,c] is ∂/∂w̄_c of it,
	// and is symmetric.
	Hww, Hwbarw *mat.CDense
	// GaussNewton is set if those two are the parts of the Gauss-Newton matrix, and not exact:
	// for an activation that is not holomorphic, a loss other than Squared, or conditions.
	GaussNewton bool
}

// Derivatives returns the gradient and both Hessians over all weights.
func (n *Network) Derivatives(data *Dataset) (*Derivatives, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	return n.derivatives(data, engine.All, 0, len(n.weights))
}

// LayerDerivatives returns them over one layer's weights, by the recursions of Theorem 4.1.
// They are a diagonal block of the whole network's.
func (n *Network) LayerDerivatives(data *Dataset, layer int) (*Derivatives, error) {
	if err := n.hasLayer(layer); err != nil {
		return nil, err
	}
	return n.derivatives(data, layer, n.layers[layer].Offset, n.layers[layer].Size())
}

func (n *Network) derivatives(data *Dataset, layer, offset, size int) (_ *Derivatives, err error) {
	defer guard.Recover(&err, userCode)
	if err := n.accepts(data); err != nil {
		return nil, err
	}
	if need := n.hessianBytes(size, 2); need > DefaultMemoryLimit {
		return nil, fmt.Errorf("cvnn: the Hessians of %d weights need %s, over the limit of %s; Objective gives Hessian-vector products instead",
			size, formatBytes(need), formatBytes(DefaultMemoryLimit))
	}
	d := &Derivatives{Offset: offset, GaussNewton: !n.exactOn(data), Gradient: make([]complex128, size), Hww: mat.NewCDense(size, size, nil), Hwbarw: mat.NewCDense(size, size, nil)}
	d.Loss = n.evaluator(data, nil).Derivatives(layer, n.weights, n.weights, d.Gradient, d.Hww.RawCMatrix().Data, d.Hwbarw.RawCMatrix().Data)
	return d, nil
}

// hessians returns both Hessians in row-major order.
func (d *Derivatives) hessians() (hww, hwbarw []complex128, err error) {
	if d != nil {
		n := len(d.Gradient)
		hww, a := cmat.Values(d.Hww)
		hwbarw, b := cmat.Values(d.Hwbarw)
		if n > 0 && a == n && b == n && len(hww) == n*n && len(hwbarw) == n*n {
			return hww, hwbarw, nil
		}
	}
	return nil, nil, errors.New("cvnn: derivatives need a gradient of n entries and two n×n Hessians")
}

// RealHessian returns the ordinary Hessian over Re w₀, Im w₀, Re w₁, Im w₁, ….
func (d *Derivatives) RealHessian() (*mat.SymDense, error) {
	hww, hwbarw, err := d.hessians()
	if err != nil {
		return nil, err
	}
	h := realForm(len(d.Gradient), hww, hwbarw)
	h.ScaleSym(2, h)
	return h, nil
}

func realForm(n int, hww, hwbarw []complex128) *mat.SymDense {
	values := make([]float64, 4*n*n)
	linalg.RealForm(linalg.Matrix{Data: values, Rows: 2 * n, Cols: 2 * n, Stride: 2 * n}, hww, hwbarw)
	return mat.NewSymDense(2*n, values)
}

// Eigenvalues returns, in rising order, the n eigenvalues of Hww and the 2n of the whole
// system [[Hww, Hwbarw], [conj Hwbarw, conj Hww]], which are half those of RealHessian.
func (d *Derivatives) Eigenvalues() (ofHww, ofWhole []float64, err error) {
	hww, hwbarw, err := d.hessians()
	if err != nil {
		return nil, nil, err
	}
	var first, second mat.EigenSym
	if n := len(d.Gradient); linalg.FirstNonFinite(hww) >= 0 || linalg.FirstNonFinite(hwbarw) >= 0 ||
		!first.Factorize(realForm(n, hww, nil), false) || !second.Factorize(realForm(n, hww, hwbarw), false) {
		return nil, nil, errors.New("cvnn: no eigenvalues could be found; are the Hessians finite?")
	}
	for i, v := range first.Values(nil) {
		if i%2 == 1 { // the real form has each one twice
			ofHww = append(ofHww, v)
		}
	}
	return ofHww, second.Values(nil), nil
}

// Direction returns the step Δ that a rule, such as newton.PseudoNewton(newton.LU), takes on
// the quadratic model that these derivatives define.
func (d *Derivatives) Direction(rule newton.Direction) ([]complex128, error) {
	hww, hwbarw, err := d.hessians()
	if err != nil {
		return nil, err
	}
	n := len(d.Gradient)
	change := func(dst, z []complex128) { linalg.Quadratic(dst, hww, hwbarw, z) }
	search, err := newton.NewSearch(context.Background(), newton.Problem{
		Func: func(z []complex128) float64 {
			hz := make([]complex128, n)
			change(hz, z)
			return 2*linalg.Dot(d.Gradient, z) + linalg.Dot(z, hz)
		},
		Gradient: func(grad, z []complex128) { change(grad, z); linalg.Move(grad, grad, 1, d.Gradient) },
		Hessians: func(a, b *mat.CDense, _ []complex128) {
			copy(a.RawCMatrix().Data, hww)
			copy(b.RawCMatrix().Data, hwbarw)
		},
	}, n, rule, newton.Constant(1))
	if err != nil {
		return nil, err
	}
	delta := make([]complex128, n)
	if outcome := search.Step(delta).Outcome; outcome == Singular || outcome == Undefined {
		return nil, fmt.Errorf("cvnn: there is no %v direction: %v", rule, outcome)
	}
	return delta, nil
}

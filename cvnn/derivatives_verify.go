package cvnn

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/newton"
)

// Report compares derivatives with central differences: the gradient with those of the loss,
// and the Hessians with those of the gradient.
type Report struct {
	Step float64
	// The largest error in each, relative to the largest entry of the gradient and Hessians.
	Gradient, Hww, Hwbarw float64
	// GradientOnly is set for Gauss-Newton matrices, which differences cannot check.
	GradientOnly bool
}

// CheckTolerance is the largest error that passes a Report.
const CheckTolerance = 1e-6

// OK reports whether all three errors are within CheckTolerance.
func (r Report) OK() bool { return r.Step > 0 && max(r.Gradient, r.Hww, r.Hwbarw) <= CheckTolerance }

func (r Report) String() string {
	verdict := "FAIL"
	if r.OK() {
		verdict = "pass"
	}
	if r.GradientOnly {
		return fmt.Sprintf("%s: the gradient's relative error at step %g is %.1e; there is no exact Hessian to check", verdict, r.Step, r.Gradient)
	}
	return fmt.Sprintf("%s: relative errors at step %g are %.1e (gradient), %.1e (Hww), %.1e (Hwbarw)", verdict, r.Step, r.Gradient, r.Hww, r.Hwbarw)
}

// CheckDerivatives verifies the whole network's derivatives with a step of 1e-6.
func (n *Network) CheckDerivatives(data *Dataset) (Report, error) {
	d, err := n.Derivatives(data)
	if err != nil {
		return Report{}, err
	}
	return n.Verify(data, d, 1e-6)
}

// Verify compares any claimed derivatives, the network's or your own, with central differences.
// It takes eight passes over the data for each weight.
func (n *Network) Verify(data *Dataset, claim *Derivatives, step float64) (_ Report, err error) {
	defer guard.Recover(&err, userCode)
	hww, hwbarw, err := claim.hessians()
	for _, err := range []error{n.accepts(data), positive("the step", step), err} {
		if err != nil {
			return Report{}, err
		}
	}
	size := len(claim.Gradient)
	if claim.Offset < 0 || claim.Offset > len(n.weights)-size {
		return Report{}, fmt.Errorf("cvnn: the derivatives are for %d weights from number %d, but the network has %d", size, claim.Offset, len(n.weights))
	}
	eval, w, whole := n.evaluator(data, nil), n.Weights(), n.Weights()
	part, z := w[claim.Offset:][:size], n.weights[claim.Offset:][:size]
	problem := newton.Problem{Step: step, Func: func(z []complex128) float64 { copy(part, z); return eval.Loss(w) }}
	grad, a, b := make([]complex128, size), make([]complex128, size*size), make([]complex128, size*size)
	problem.Derivatives(z, grad, nil, nil)
	problem.Gradient = func(grad, z []complex128) {
		copy(part, z)
		eval.Derivatives(engine.All, w, w, whole, nil, nil)
		copy(grad, whole[claim.Offset:])
	}
	if !claim.GaussNewton {
		problem.Derivatives(z, slices.Clone(grad), a, b)
	}

	scale := math.SmallestNonzeroFloat64
	if claim.GaussNewton { // the gradient alone gives no scale where it vanishes
		scale = max(scale, eval.Loss(n.weights))
		copy(a, hww)
	}
	for _, v := range slices.Concat(grad, a, b) {
		scale = max(scale, cmplx.Abs(v))
	}
	distance := func(x, y []complex128) (most float64) {
		for i := range x {
			most = max(most, cmplx.Abs(x[i]-y[i])/scale)
		}
		return most
	}
	if claim.GaussNewton {
		return Report{Step: step, Gradient: distance(claim.Gradient, grad), GradientOnly: true}, nil
	}
	return Report{step, distance(claim.Gradient, grad), distance(hww, a), distance(hwbarw, b), false}, nil
}

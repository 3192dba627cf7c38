package cvnn

import (
	"math"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/posterior"
	"example.com/cvnnlab/cvnn/newton"
)

// Objective returns the loss on data as a function of all the weights, for package newton and
// for plots. It leaves the network as it is, is for one goroutine at a time, and gives NaN for
// a vector of the wrong length. Its Hessians are as [Derivatives] has them.
func (n *Network) Objective(data *Dataset) (newton.Objective, error) {
	if err := n.accepts(data); err != nil {
		return nil, err
	}
	n = n.Clone()
	return networkObjective{newObjective(n, n.evaluator(data, nil), engine.All, 0), n, data}, nil
}

// networkObjective is also a [posterior.Source], for package auto.
type networkObjective struct {
	*objective
	net  *Network
	data *Dataset
}

func (o networkObjective) Posterior(done <-chan struct{}) *posterior.Problem {
	return o.net.posterior(o.data, done)
}

// objective is the loss plus decay·|z|², as a function of all weights or of one layer's.
// The other layers' weights are the network's at the time of the call.
type objective struct {
	eval         *engine.Evaluator
	weights      []complex128
	layer        int
	offset, size int
	decay, unit  float64
	passes       int
	evenness     float64 // of the weights, if Hessians may come from a share of the samples

	// forward, if set, is the weights of the forward pass for the next Derivatives only.
	forward []complex128
	w, v    []complex128
	// The last gradient without Hessians: a line search ends where the next step begins.
	last struct {
		z, grad []complex128
		value   float64
	}
}

func newObjective(n *Network, eval *engine.Evaluator, layer int, decay float64) *objective {
	o := &objective{eval: eval, weights: n.weights, layer: layer, size: len(n.weights), decay: decay, unit: n.unit()}
	if layer != engine.All {
		o.offset, o.size = n.layers[layer].Offset, n.layers[layer].Size()
		o.w, o.v = n.Weights(), make([]complex128, len(n.weights))
	}
	return o
}

// Unit tells package newton the typical size of the loss.
func (o *objective) Unit() float64 { return o.unit }

// GaussNewton tells package newton whether the Hessians are only Gauss-Newton matrices.
func (o *objective) GaussNewton() bool { return !o.eval.Exact }

// part returns the network's own weights that the objective varies.
func (o *objective) part() []complex128 { return o.weights[o.offset:][:o.size] }

// whole returns all the weights with z in its place, and counts a pass.
func (o *objective) whole(z []complex128) []complex128 {
	if o.passes++; o.layer == engine.All {
		return z
	}
	copy(o.w, o.weights)
	copy(o.w[o.offset:], z)
	return o.w
}

func (o *objective) penalty(a, b []complex128) float64 {
	if o.decay == 0 {
		return 0
	}
	return o.decay * linalg.Dot(a, b)
}

func (o *objective) Value(z []complex128) float64 {
	if len(z) != o.size {
		return math.NaN()
	}
	return o.eval.Loss(o.whole(z)) + o.penalty(z, z)
}

func (o *objective) Derivatives(z, grad, hww, hwbarw []complex128) float64 {
	if n := o.size; len(z) != n || len(grad) != n || hww != nil && len(hww) != n*n || hwbarw != nil && len(hwbarw) != n*n {
		return math.NaN()
	}
	reusable := o.layer == engine.All && hww == nil && hwbarw == nil
	if reusable && slices.Equal(z, o.last.z) {
		copy(grad, o.last.grad)
		return o.last.value
	}
	back := o.whole(z)
	forward := back
	if o.forward != nil {
		forward, o.forward = o.forward, nil
	}
	value := o.eval.Derivatives(o.layer, forward, back, grad, hww, hwbarw) + o.penalty(z, z)
	if o.decay > 0 {
		linalg.Move(grad, grad, o.decay, z)
		for i := 0; i < len(hww); i += o.size + 1 {
			hww[i] += complex(o.decay, 0)
		}
	}
	if reusable {
		o.last.z, o.last.grad, o.last.value = append(o.last.z[:0], z...), append(o.last.grad[:0], grad...), value
	}
	return value
}

func (o *objective) Taylor(z, v []complex128) (value, slope, curvature float64) {
	if len(z) != o.size || len(v) != o.size {
		return math.NaN(), math.NaN(), math.NaN()
	}
	direction := v
	if o.layer != engine.All {
		direction = o.v
		copy(direction[o.offset:], v)
	}
	value, slope, curvature = o.eval.Taylor(o.whole(z), direction)
	return value + o.penalty(z, z), slope + 2*o.penalty(z, v), curvature + 2*o.penalty(v, v)
}

func (o *objective) Product(dst, z, v []complex128, exact bool) {
	if n := o.size; len(dst) != n || len(z) != n || len(v) != n {
		for i := range dst {
			dst[i] = complex(math.NaN(), math.NaN())
		}
		return
	}
	if o.layer == engine.All {
		o.eval.Product(dst, o.whole(z), v, exact)
	} else {
		all := make([]complex128, len(o.v))
		copy(o.v[o.offset:], v)
		o.eval.Product(all, o.whole(z), o.v, exact)
		copy(dst, all[o.offset:])
	}
	linalg.Move(dst, dst, o.decay, v)
}

func (o *objective) setData(data *Dataset) {
	o.eval.SetData(data.view())
	o.last.z = o.last.z[:0]
}

// These methods give Levenberg-Marquardt more than a newton.Objective has. Package newton describes them.

func (o *objective) Shape() (s engine.Shape) {
	if o.layer == engine.All {
		s.Rows, s.Real = o.eval.Samples()*o.eval.Residuals, o.eval.Real
		s.Samples, s.Evenness, s.Ridge = o.eval.Samples(), o.evenness, o.decay
	}
	return s
}

func (o *objective) Jacobian(z, grad []complex128) (float64, *linalg.Jacobian) {
	loss, j := o.eval.Jacobian(o.whole(z))
	j.Pull(grad, j.Residuals)
	linalg.Move(grad, grad, o.decay, z)
	return loss + o.penalty(z, z), j
}

func (o *objective) Probe(dst linalg.Rows, z, trial []complex128) float64 {
	return o.eval.Probe(dst, z, o.whole(trial)) + o.penalty(trial, trial)
}

func (o *objective) Pull(dst, z, trial []complex128) {
	o.eval.Pull(dst, z, o.whole(trial))
	linalg.Move(dst, dst, o.decay, trial)
}

func (o *objective) Sampled(stride int, z, grad, hww, hwbarw []complex128) float64 {
	o.eval.Thin(stride)
	o.Derivatives(z, grad, hww, hwbarw)
	o.eval.Thin(1)
	return o.Derivatives(z, grad, nil, nil)
}

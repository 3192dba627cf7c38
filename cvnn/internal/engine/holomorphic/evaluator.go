package holomorphic

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Evaluator computes the loss E = (1/N) Σ |y - d|² of one architecture on one set of data,
// and its derivatives, on all cores. Its memory does not grow with N, and after the first
// call of each kind it allocates nothing for data that fits one block.
//
// Once done is closed its methods return promptly, with NaN for the loss.
type Evaluator struct {
	net  *Net
	data Data
	done <-chan struct{}

	narrow, wide *pool // for passes without and with Hessians
	plans        []*plan
	sum          linalg.Sum
	acc          []float64
	job          job
	jacobian     *linalg.Jacobian
	add          func(worker, index int, acc []float64)
}

// pool holds a block for each worker.
type pool struct {
	size   int
	blocks []*block
}

type task int

const (
	lossTask task = iota
	predictTask
	derivativesTask
	taylorTask
	productTask
	residualsTask
	jacobianTask
	pullTask
)

// job is the pass under way.
type job struct {
	task  task
	pool  *pool
	order int          // the highest derivative of the activations that it needs
	w, v  []complex128 // v is the direction, the weights to go back through, or the predictions
	plan  *plan

	residuals linalg.Rows
}

// New returns an evaluator for at least one sample.
func New(net *Net, data Data, done <-chan struct{}) *Evaluator {
	e := &Evaluator{net: net, data: data, done: done, plans: make([]*plan, 4*(len(net.Layers)+1))}
	e.add = e.addBlock
	units := net.Units()
	e.narrow = e.newPool(net.Inputs + 10*units)
	if e.wide = e.newPool(2 * units * units); e.wide.size >= e.narrow.size {
		e.wide = e.narrow
	}
	return e
}

// Units returns the number of units in all layers.
func (n *Net) Units() (sum int) {
	for i := range n.Layers {
		sum += n.Layers[i].Units
	}
	return sum
}

// blockBytes bounds a worker's block, unless 8 samples already need more.
const blockBytes = 16 << 20

// BlockSize returns the number of samples in a block of so many rows.
func BlockSize(samples, rows int) int {
	return linalg.BlockSize(samples, min(max(blockBytes/(16*rows)&^7, 8), 256))
}

func (e *Evaluator) newPool(rows int) *pool {
	return &pool{BlockSize(e.samples(), rows), make([]*block, linalg.Workers())}
}

// sumBytes bounds the accumulators of the workers beyond the first two.
const sumBytes = 512 << 20

// Workers returns how many of the given workers can have accumulators of a size.
func Workers(most, size int) int { return min(most, 2+sumBytes/(8*size)) }

// HessianBytes estimates the most working memory that a pass needs for count Hessians of n weights.
func (n *Net) HessianBytes(weights, count int) float64 {
	units := float64(n.Units())
	fields := max(blockBytes, 8*16*2*units*units)
	return float64(count)*3*16*float64(weights)*float64(weights) + 2*fields
}

func (e *Evaluator) samples() int { return e.data.Len(e.net) }

// SetData replaces the data with at most as many samples as the evaluator was made for.
func (e *Evaluator) SetData(data Data) {
	e.data = data
	for _, p := range [2]*pool{e.narrow, e.wide} {
		for _, b := range p.blocks {
			if b != nil {
				b.first, b.at = -1, b.at[:0]
			}
		}
	}
}

// run returns the size sums of a pass, and 1/N to turn them into means.
func (e *Evaluator) run(j job, size int) ([]float64, float64) {
	if cap(e.acc) < size {
		e.acc = make([]float64, size)
	}
	e.job = j
	acc, n := e.acc[:size], e.samples()
	workers := Workers(len(j.pool.blocks), size)
	if !e.sum.Run(acc, (n+j.pool.size-1)/j.pool.size, workers, e.done, e.add) {
		return acc, math.NaN()
	}
	return acc, 1 / float64(n)
}

func (e *Evaluator) addBlock(worker, index int, acc []float64) {
	j := &e.job
	if j.pool.blocks[worker] == nil {
		j.pool.blocks[worker] = newBlock(e.net, j.pool.size)
	}
	b := j.pool.blocks[worker]
	b.forward(&e.data, index*j.pool.size, j.w, j.order)
	switch j.task {
	case lossTask:
		acc[0] += b.squaredError()
	case predictTask:
		b.top().g[0].Store(j.v[b.first*e.net.Outputs():][:b.samples*e.net.Outputs()])
	case derivativesTask:
		j.plan.add(acc, b, j.v)
	case taylorTask:
		b.addTaylor(acc, j.w, j.v)
	case productTask:
		b.addProduct(acc, j.w, j.v, j.order == 2)
	case jacobianTask:
		b.storeJacobian(e.jacobian, j.w, e.samples())
		fallthrough
	case residualsTask:
		acc[0] += b.squaredError()
		b.storeResiduals(j.residuals, e.samples())
	case pullTask:
		b.addPull(acc, &e.data, j.v)
	}
}

// Loss returns E at w.
func (e *Evaluator) Loss(w []complex128) float64 {
	acc, mean := e.run(job{task: lossTask, pool: e.narrow, w: w}, 1)
	return mean * acc[0]
}

// Predict writes the row-major outputs at w to dst.
func (e *Evaluator) Predict(dst, w []complex128) {
	e.run(job{task: predictTask, pool: e.narrow, w: w, v: dst}, 1)
}

// Derivatives sets grad, and those of the row-major Hessians that are not nil, for one layer
// or All, and returns E. The forward pass uses w and the recursions use back; they differ only
// in the paper's layer sweep.
func (e *Evaluator) Derivatives(layer int, w, back, grad, hww, hwbarw []complex128) float64 {
	j := job{task: derivativesTask, pool: e.narrow, order: 1, w: w, v: back}
	slot := 4 * (layer + 1)
	if hww != nil {
		j.pool, slot = e.wide, slot+1
	}
	if hwbarw != nil {
		j.pool, j.order, slot = e.wide, 2, slot+2
	}
	if e.plans[slot] == nil {
		e.plans[slot] = newPlan(e.net, request{layer, hww != nil, hwbarw != nil})
	}
	j.plan = e.plans[slot]
	acc, mean := e.run(j, j.plan.size)
	if !math.IsNaN(mean) {
		j.plan.unpack(e.net, acc, mean, grad, hww, hwbarw)
	}
	return mean * acc[0]
}

// Taylor returns φ(0), φ'(0) and the second derivative for φ(μ) = E(w + μv), with no Hessian.
func (e *Evaluator) Taylor(w, v []complex128) (value, slope, curvature float64) {
	acc, mean := e.run(job{task: taylorTask, pool: e.narrow, order: 2, w: w, v: v}, 3)
	return mean * acc[0], mean * acc[1], mean * acc[2]
}

// Product sets dst to Hww·v, plus Hwbarw·conj(v) if exact is set, with no Hessian.
func (e *Evaluator) Product(dst, w, v []complex128, exact bool) {
	j := job{task: productTask, pool: e.narrow, order: 1, w: w, v: v}
	if exact {
		j.order = 2
	}
	acc, mean := e.run(j, 4*len(w))
	e.net.UnpackGradient(dst, acc, mean)
}

// UnpackGradient sets dst to scale times what linalg.AddOuter gathered for all layers.
func (n *Net) UnpackGradient(dst []complex128, acc []float64, scale float64) {
	for p := range n.Layers {
		l := &n.Layers[p]
		linalg.UnpackOuter(dst[l.Offset:][:l.Size()], l.Fan, acc[4*l.Offset:], scale)
	}
}

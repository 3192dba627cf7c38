package engine

import (
	"math"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

const (
	blockBytes = 16 << 20  // bounds a worker's block, unless 8 samples already need more
	sumBytes   = 512 << 20 // bounds the accumulators of the workers beyond the first two
)

// driver takes the samples through in blocks.
type driver struct {
	net    *Net
	engine Engine
	data   Data
	done   <-chan struct{}

	narrow, wide *pool // for passes without and with Hessians
	sum          linalg.Sum
	acc          []float64
	job          job
	add          func(worker, index int, acc []float64) // addBlock, bound once
}

// pool holds a block of one size for each worker.
type pool struct {
	size  int
	slots []*slot
}

// job is a forward pass at w, and another pass after it. Its operands lie here and not in a
// closure, which would be allocated at each call.
type job struct {
	w        []complex128
	order    int  // the highest derivative of the activations that it needs
	unscored bool // there are no targets
	pass     func(b *slot, j *job, acc []float64)

	v        []complex128
	layers   Span
	hessians Hessians
	jacobian *linalg.Jacobian
	row      linalg.Rows
}

func (d *driver) start(net *Net, engine Engine, data Data, done <-chan struct{}) {
	*d = driver{net: net, engine: engine, data: data, done: done, add: d.addBlock}
	newPool := func(rows int) *pool {
		most := min(max(blockBytes/(16*rows)&^7, 8), 256)
		return &pool{linalg.BlockSize(data.Len(net), most), make([]*slot, linalg.Workers())}
	}
	traits := engine.Traits()
	if d.narrow, d.wide = newPool(traits.Rows), newPool(traits.HessianRows); d.wide.size >= d.narrow.size {
		d.wide = d.narrow
	}
}

// HessianBytes estimates the most working memory that a pass needs for count Hessians of n weights.
func (n *Net) HessianBytes(weights, count int) float64 {
	units := float64(n.Units())
	fields := max(blockBytes, 8*16*2*units*units)
	return float64(count)*3*16*float64(weights)*float64(weights) + 2*fields
}

// SetData replaces the data with at most as many samples as the evaluator was made for.
func (d *driver) SetData(data Data) {
	d.data = data
	for _, p := range [2]*pool{d.narrow, d.wide} {
		for _, b := range p.slots {
			if b != nil {
				b.First = -1
			}
		}
	}
}

// Thin makes the passes take one sample from each run of so many. 1 brings back all.
func (d *driver) Thin(stride int) {
	d.data.stride = stride
	d.SetData(d.data)
}

func (d *driver) pool() *pool {
	if d.job.hessians != nil {
		return d.wide
	}
	return d.narrow
}

// run returns the mean loss, the size sums of a pass, and 1/N to turn them into means. The first
// and the last are NaN once done is closed.
func (d *driver) run(j job, size int) (loss float64, sums []float64, mean float64) {
	d.job, d.acc = j, linalg.Reserve(d.acc, 1+size, nil)
	acc, samples, p := d.acc, d.data.Len(d.net), d.pool()
	workers := min(len(p.slots), 2+sumBytes/(8*len(acc)))
	if mean = 1 / float64(samples); !d.sum.Run(acc, (samples+p.size-1)/p.size, workers, d.done, d.add) {
		mean = math.NaN()
	}
	d.job = job{}
	return mean * acc[0], acc[1:], mean
}

func (d *driver) addBlock(worker, index int, acc []float64) {
	j, p := &d.job, d.pool()
	if p.slots[worker] == nil {
		samples := newSamples(d.net, p.size, d.data.targetColumns(d.net), d.done)
		p.slots[worker] = &slot{Samples: samples, Block: d.engine.NewBlock(samples)}
	}
	b := p.slots[worker]
	if first := index * p.size; b.First != first {
		b.load(&d.data, first)
		b.Loaded(&d.data)
		b.at = b.at[:0]
	}
	if b.forward(j.w, j.order); !j.unscored {
		acc[0] += b.Loss()
	}
	if j.pass != nil {
		j.pass(b, j, acc[1:])
	}
}

// slot is a worker's block, and the forward pass that it holds.
type slot struct {
	*Samples
	Block
	at    []complex128
	order int
}

// forward does not repeat the pass of data that fits one block. It then computes every derivative
// that was ever asked for, since a step's last trial is where the next step's derivatives are taken.
func (b *slot) forward(w []complex128, order int) {
	if b.Count == b.Total {
		if order <= b.order && slices.Equal(b.at, w) {
			return
		}
		b.at, b.order = append(b.at[:0], w...), max(order, b.order)
		order = b.order
	}
	b.Forward(w, order)
}

package holomorphic

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Pass takes samples through in blocks, on all cores, for the evaluators of other packages.
type Pass struct {
	Size int // of a block
	done <-chan struct{}
	sum  linalg.Sum
	acc  []float64
}

// NewPass returns one for blocks of so many rows.
func NewPass(samples, rows int, done <-chan struct{}) *Pass {
	return &Pass{Size: BlockSize(samples, rows), done: done}
}

// Run returns the size sums that add makes over the blocks, and 1/N, which is NaN once done is closed.
func (p *Pass) Run(samples, size int, add func(worker, first int, acc []float64)) ([]float64, float64) {
	if cap(p.acc) < size {
		p.acc = make([]float64, size)
	}
	acc := p.acc[:size]
	if !p.sum.Run(acc, (samples+p.Size-1)/p.Size, Workers(linalg.Workers(), size), p.done, func(worker, index int, acc []float64) {
		add(worker, index*p.Size, acc)
	}) {
		return acc, math.NaN()
	}
	return acc, 1 / float64(samples)
}

package engine

import (
	"math"
	"math/bits"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Data holds row-major samples. Targets may be nil for prediction.
type Data struct {
	Inputs, Targets []complex128
	// Weights, if not nil, holds each sample's. They count as multiples of MeanWeight.
	Weights    []float64
	MeanWeight float64
	// Terms, if not nil, makes each sample a condition on derivatives up to Order. See package jet.
	Terms []complex128
	Order int

	stride int // if above 1, one sample is taken from each run of so many
}

// Len returns the number of samples for a network.
func (d *Data) Len(n *Net) int { return len(d.Inputs) / n.Inputs / max(d.stride, 1) }

func (d *Data) targetColumns(n *Net) int {
	if d.Terms != nil {
		return 1
	}
	return n.Outputs()
}

// row returns where sample t lies. Its place in its run is scattered, since data is often periodic.
func (d *Data) row(t int) int {
	if d.stride <= 1 {
		return t
	}
	x := uint64(t+1) * 0x9e3779b97f4a7c15
	place, _ := bits.Mul64((x^x>>32)*0x9e3779b97f4a7c15, uint64(d.stride))
	return t*d.stride + int(place)
}

// Weight returns the weight of sample t.
func (d *Data) Weight(t int) float64 {
	if d.Weights == nil {
		return 1
	}
	return d.Weights[d.row(t)] / d.MeanWeight
}

// Samples is a block of them. Past Count, each row repeats the last one.
type Samples struct {
	Net *Net
	// In holds each layer's inputs, with a row of ones for its biases, and last the outputs.
	In      []linalg.Rows
	Targets linalg.Rows
	// Weights has Count entries. Roots is the row of their square roots, and 0 past Count.
	Weights  []float64
	Roots    linalg.Rows
	Weighted bool
	// First is the index of the block's first sample among the Total, or -1 if none is loaded.
	First, Count, Total int

	done <-chan struct{}
}

// Cancelled tells a pass that may be long, even on one block, to leave its sums unfinished.
func (s *Samples) Cancelled() bool { return linalg.Closed(s.done) }

func newSamples(n *Net, size, targets int, done <-chan struct{}) *Samples {
	return &Samples{
		Net: n, In: n.NewInputs(size), Targets: linalg.NewRows(targets, size),
		Weights: make([]float64, 0, size), Roots: linalg.NewRows(1, size), First: -1, done: done,
	}
}

// NewRows returns so many rows of the block's length.
func (s *Samples) NewRows(count int) linalg.Rows { return linalg.NewRows(count, s.Roots.Len()) }

// Place copies the block's samples in src to their places in dst, as each sample's residual m.
func (s *Samples) Place(dst, src linalg.Rows, m int) { dst.Place(m*s.Total+s.First, src, s.Count) }

// Gather fills rows with the block's samples of some row-major values of the data.
func (s *Samples) Gather(rows linalg.Rows, d *Data, values []complex128) {
	width := rows.Count()
	if d.stride <= 1 {
		rows.Load(values[s.First*width:][:s.Count*width])
		return
	}
	for t := range rows.Len() {
		for i, v := range values[d.row(s.First+min(t, s.Count-1))*width:][:width] {
			rows.Set(i, t, v)
		}
	}
}

func (s *Samples) load(d *Data, first int) {
	s.First, s.Total = first, d.Len(s.Net)
	s.Count = min(s.Roots.Len(), s.Total-first)
	s.Gather(s.In[0].Slice(0, s.Net.Inputs), d, d.Inputs)
	for i, a := range s.Net.In {
		row, c := s.In[0].Slice(i, 1), [2]complex128{-a.Shift / complex(a.Scale, 0), complex(1/a.Scale, 0)}
		row.Polynomial(c[:], row)
	}
	if d.Targets != nil {
		s.Gather(s.Targets, d, d.Targets)
	}
	if !s.Weighted && d.Weights == nil && len(s.Weights) == s.Count {
		return // they are ones already
	}
	s.Weights, s.Weighted = s.Weights[:s.Count], d.Weights != nil
	roots, _ := s.Roots.Parts(0)
	clear(roots)
	for t := range s.Weights {
		s.Weights[t] = d.Weight(first + t)
		roots[t] = math.Sqrt(s.Weights[t])
	}
}

package cvnn

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Weighted returns the samples with a weight for each, in place of any that they had. Losses and
// scores then take weighted means. A sample of weight 0 counts for nothing, whatever finite values it holds.
// Shuffle and Split keep each sample's weight.
func (d *Dataset) Weighted(weights []float64) (*Dataset, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	if len(weights) != d.Len() {
		return nil, fmt.Errorf("cvnn: got %d weights for %d samples", len(weights), d.Len())
	}
	if r := slices.IndexFunc(weights, func(w float64) bool { return !(w >= 0 && linalg.Finite(w)) }); r >= 0 {
		return nil, fmt.Errorf("cvnn: the weight of row %d (counting from 0) is %g; it must be finite and 0 or more", r, weights[r])
	}
	weighted := *d
	if err := weighted.weigh(slices.Clone(weights)); err != nil {
		return nil, err
	}
	return &weighted, nil
}

// Weights returns a copy of the samples' weights, or nil if they have none.
func (d *Dataset) Weights() []float64 {
	if d == nil {
		return nil
	}
	return slices.Clone(d.weights)
}

func (d *Dataset) weigh(weights []float64) error {
	d.weights, d.meanWeight = weights, 0
	for _, w := range weights {
		d.meanWeight += w / float64(len(weights))
	}
	if d.meanWeight == 0 {
		return errors.New("cvnn: every sample has the weight 0")
	}
	d.dropWeightless()
	return nil
}

// dropWeightless sets d.positive. To multiply by 0 would not do, since such a row may overflow.
func (d *Dataset) dropWeightless() {
	if d.positive = nil; !slices.Contains(d.weights, 0) {
		return
	}
	var rows []int
	for r, w := range d.weights {
		if w > 0 {
			rows = append(rows, r)
		}
	}
	d.positive = &Dataset{in: d.in, out: d.out}
	d.gather(d.positive, rows)
	_ = d.positive.weigh(d.positive.weights) // their mean is at least that of all
}

// counted returns the samples that count. They are all that engines, batches and scores ever see.
func (d *Dataset) counted() *Dataset { return cmp.Or(d.positive, d) }

func (d *Dataset) view() engine.Data {
	d = d.counted()
	return engine.Data{Inputs: d.inputs, Targets: d.targets, Weights: d.weights, MeanWeight: d.meanWeight, Terms: d.terms, Order: d.order}
}

// weight returns that of a row, as a multiple of the mean.
func (d *Dataset) weight(row int) float64 {
	if d.weights == nil {
		return 1
	}
	return d.weights[row] / d.meanWeight
}

// evenness returns Kish's effective number of samples, as a share of them.
func (d *Dataset) evenness() float64 {
	squares := 0.0
	for r := range d.Len() {
		squares += d.weight(r) * d.weight(r)
	}
	return float64(d.Len()) / squares
}

// moments returns the mean of each column of the inputs or targets, and its mean square about that mean.
func (d *Dataset) moments(values []complex128) (mean []complex128, variance []float64) {
	cols, total := len(values)/d.Len(), 0.0
	mean, variance = make([]complex128, cols), make([]float64, cols)
	for r := range d.Len() {
		if total += d.weight(r); d.weight(r) == 0 {
			continue
		}
		count := total / d.weight(r)
		for c, v := range values[r*cols:][:cols] { // Welford's update: exact for a constant column
			d := v - mean[c]
			mean[c] += complex(real(d)/count, imag(d)/count)
			variance[c] += (power(d)*(1-1/count) - variance[c]) / count
		}
	}
	return mean, variance
}

// tempered returns the samples with no weight above ten times the median of the positive ones, or
// d if it has none. A weight that pins a sample says nothing of how far the data spreads.
func (d *Dataset) tempered() *Dataset { return d.capped(0.5, 10) }

// capped is tempered for any multiple of any quantile.
func (d *Dataset) capped(quantile, multiple float64) *Dataset {
	sorted := slices.Sorted(slices.Values(d.counted().weights))
	if len(sorted) == 0 {
		return d
	}
	limit := multiple * sorted[int(quantile*float64(len(sorted)-1))]
	if sorted[len(sorted)-1] <= limit {
		return d
	}
	t := *d.counted()
	weights := slices.Clone(t.weights)
	for r, w := range weights {
		weights[r] = min(w, limit)
	}
	_ = t.weigh(weights) // they are all positive
	return &t
}

// standardize returns, for each column, the map from a standard value to the column's.
// A column that varies by rounding noise alone is only shifted.
func (d *Dataset) standardize(values []complex128) []engine.Affine {
	mean, variance := d.moments(values)
	maps := make([]engine.Affine, len(mean))
	for c := range maps {
		maps[c] = engine.Affine{Shift: mean[c], Scale: math.Sqrt(variance[c])}
		if size := cmplx.Abs(mean[c]); maps[c].Scale <= 1e-14*size {
			maps[c].Scale = max(size, 1)
		}
	}
	return maps
}

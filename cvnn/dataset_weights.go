package cvnn

import (
	"errors"
	"fmt"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Weighted returns the samples with a weight for each, in place of any that they had. Losses,
// scores and Standardize then take weighted means. Shuffle and Split keep each sample's weight.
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

func (d *Dataset) weigh(weights []float64) error {
	d.weights, d.meanWeight = weights, 0
	for _, w := range weights {
		d.meanWeight += w / float64(len(weights))
	}
	if d.meanWeight == 0 {
		return errors.New("cvnn: every sample has the weight 0")
	}
	return nil
}

func (d *Dataset) view() engine.Data {
	return engine.Data{Inputs: d.inputs, Targets: d.targets, Weights: d.weights, MeanWeight: d.meanWeight, Terms: d.terms, Order: d.order}
}

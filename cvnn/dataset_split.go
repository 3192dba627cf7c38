package cvnn

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Shuffle returns the samples in an order that depends on the seed alone.
func (d *Dataset) Shuffle(seed uint64) *Dataset {
	if d.check() != nil {
		return d
	}
	out := &Dataset{inputs: make([]complex128, 0, len(d.inputs)), targets: make([]complex128, 0, len(d.targets)), in: d.in, out: d.out}
	d.gather(out, rand.New(rand.NewPCG(seed, 0x73706c6974)).Perm(d.Len()))
	out.dropWeightless()
	return out
}

// gather replaces the samples of dst with the given rows of d. Their weights keep d's mean, so
// that the mean loss of batches is that of the whole.
func (d *Dataset) gather(dst *Dataset, rows []int) {
	dst.inputs, dst.targets = dst.inputs[:0], dst.targets[:0]
	dst.weights, dst.meanWeight = dst.weights[:0], d.meanWeight
	dst.conditions = conditions{dst.terms[:0], d.outputs, d.order}
	width := len(d.terms) / d.Len()
	for _, r := range rows {
		dst.inputs = append(dst.inputs, d.inputs[r*d.in:][:d.in]...)
		dst.targets = append(dst.targets, d.targets[r*d.out:][:d.out]...)
		dst.terms = append(dst.terms, d.terms[r*width:][:width]...)
		if d.weights != nil {
			dst.weights = append(dst.weights, d.weights[r])
		}
	}
}

// Split cuts the samples in order, as time series need; Shuffle first for a random split.
// The two fractions go to training and validation, and the rest to testing. A part whose
// fraction is 0 is nil.
func (d *Dataset) Split(training, validating float64) (train, validation, test *Dataset, err error) {
	if err := d.check(); err != nil {
		return nil, nil, nil, err
	}
	const slack = 1e-12
	if !(training > 0 && validating >= 0 && training+validating <= 1+slack) {
		return nil, nil, nil, fmt.Errorf("cvnn: cannot split by %g and %g: the first fraction must be positive, and their sum at most 1", training, validating)
	}
	var parts [3]*Dataset
	edges := [4]float64{0, training, training + validating, 1}
	for i, name := range [3]string{"training", "validation", "test"} {
		from, to := int(math.Round(edges[i]*float64(d.Len()))), int(math.Round(edges[i+1]*float64(d.Len())))
		if from < to {
			parts[i] = &Dataset{inputs: d.inputs[from*d.in : to*d.in], targets: d.targets[from*d.out : to*d.out], in: d.in, out: d.out}
			width := len(d.terms) / d.Len()
			parts[i].conditions = conditions{d.terms[from*width : to*width], d.outputs, d.order}
			if d.weights != nil && parts[i].weigh(d.weights[from:to]) != nil {
				return nil, nil, nil, fmt.Errorf("cvnn: every sample of the %s part has the weight 0", name)
			}
		} else if i == 0 || edges[i+1]-edges[i] > slack {
			return nil, nil, nil, fmt.Errorf("cvnn: splitting %d samples by %g and %g leaves the %s part empty", d.Len(), training, validating, name)
		}
	}
	return parts[0], parts[1], parts[2], nil
}

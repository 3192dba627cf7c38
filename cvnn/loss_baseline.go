package cvnn

import (
	"cmp"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"
)

// baseline returns about the loss of the best constant prediction, or 0 if there is no data.
func (l Loss) baseline(data *Dataset) (loss float64) {
	if data == nil {
		return 0
	} else if l != CrossEntropy() {
		loss, _ = l.spread(data, nil)
		return loss
	}
	shares, _ := data.moments(data.targets)
	for _, share := range shares {
		if p := real(share); p > 0 {
			loss -= p * math.Log(p)
		}
	}
	return loss
}

// spread returns the sum of the targets' variances, each times the square of any factor, and likewise
// of their squared means. Under Huber it takes the best constants and their costs for those.
func (l Loss) spread(data *Dataset, factors []float64) (variance, level float64) {
	means, variances := data.moments(data.targets)
	for j := range means {
		if l.robust() {
			means[j], variances[j] = l.locate(data.counted(), j)
		}
		weight := 1.0
		if factors != nil {
			weight = factors[j] * factors[j]
		}
		variance, level = variance+weight*variances[j], level+weight*power(means[j])
	}
	return variance, level
}

// locate returns Huber's estimate of the centre of a target, by reweighting from its median, and the mean cost there.
func (l Loss) locate(data *Dataset, column int) (centre complex128, cost float64) {
	centre = data.medianTarget(column)
	for range 5 {
		var pull complex128
		total := 0.0
		for r := range data.Len() {
			e := data.targets[r*data.out+column] - centre
			weight := data.weight(r) * min(1, l.spec.Delta/cmplx.Abs(e))
			pull, total = pull+complex(weight, 0)*e, total+weight
		}
		centre += pull / complex(total, 0)
	}
	for r := range data.Len() {
		cost += data.weight(r) * l.cost(data.targets[r*data.out+column]-centre) / float64(data.Len())
	}
	return centre, cost
}

// typical returns the samples as they tell of sizes: with tempered weights, and under Huber without
// outliers. Those have a target further from the median than δ, and than ten times the median distance.
func (l Loss) typical(data *Dataset) (_ *Dataset, outliers bool) {
	if data = data.tempered(); !l.robust() {
		return data, false
	}
	data = data.counted()
	var kept []float64 // the weights, once there is an outlier
	for j := range data.out {
		centre := data.medianTarget(j)
		distance := func(r int) float64 { return cmplx.Abs(data.targets[r*data.out+j] - centre) }
		usual := data.median(distance)
		for r := 0; r < data.Len() && usual > 0; r++ {
			if distance(r) <= max(10*usual, l.spec.Delta) {
				continue
			}
			for len(kept) < data.Len() {
				kept = append(kept, data.weight(len(kept)))
			}
			kept[r] = 0
		}
	}
	if kept == nil {
		return data, false
	} else if rest, err := data.Weighted(kept); err == nil {
		return rest, true
	}
	return data, false
}

// median returns the weighted median of a value of each row. So that memory does not grow with the samples,
// it takes at most 4,096 rows, spread by the golden ratio, which no period in the data keeps step with.
func (d *Dataset) median(of func(row int) float64) float64 {
	values := make([]float64, min(d.Len(), 4096))
	weights := make([]float64, len(values))
	for i := range values {
		r := i
		if len(values) < d.Len() {
			r = int(math.Mod(float64(i)*math.Phi, 1) * float64(d.Len()))
		}
		if values[i], weights[i] = of(r), d.weight(r); math.IsNaN(values[i]) {
			values[i] = math.Inf(1)
		}
	}
	stat.SortWeighted(values, weights)
	return stat.Quantile(0.5, stat.Empirical, values, weights)
}

// medianTarget takes the real and imaginary parts each on their own.
func (d *Dataset) medianTarget(column int) complex128 {
	return complex(
		d.median(func(r int) float64 { return real(d.targets[r*d.out+column]) }),
		d.median(func(r int) float64 { return imag(d.targets[r*d.out+column]) }))
}

// MedianError returns the median of the samples' squared errors, as a share of that of the median
// target, or of the targets' variance if most targets are the same. Outliers and pinned samples hardly
// move it, so it compares fits that were made under different losses or weights. It looks at up to 4,096
// samples, spread over the data.
func (n *Network) MedianError(data *Dataset) (float64, error) {
	if err := n.accepts(data); err != nil {
		return 0, err
	}
	data = data.tempered().capped(0.9, 1).counted() // a few pins then count as any other sample
	y, err := n.predict(data)
	if err != nil {
		return 0, err
	}
	n.loss.interpret(y)
	centres := make([]complex128, data.out)
	for j := range centres {
		centres[j] = data.medianTarget(j)
	}
	medianFrom := func(values []complex128) float64 { // a single row stands for all
		return data.median(func(r int) (sum float64) {
			for i := r * data.out; i < (r+1)*data.out; i++ {
				sum += power(values[i%len(values)] - data.targets[i])
			}
			return sum
		})
	}
	return medianFrom(y.RawCMatrix().Data) / cmp.Or(medianFrom(centres), Squared().baseline(data), 1), nil
}

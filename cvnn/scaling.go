package cvnn

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
)

// moments returns the mean of each column of the inputs or targets, and its mean square about that mean.
func (d *Dataset) moments(values []complex128) (mean []complex128, variance []float64) {
	cols, total, view := len(values)/d.Len(), 0.0, d.view()
	mean, variance = make([]complex128, cols), make([]float64, cols)
	for r := range d.Len() {
		if total += view.Weight(r); view.Weight(r) == 0 {
			continue
		}
		count := total / view.Weight(r)
		for c, v := range values[r*cols:][:cols] { // Welford's update: exact for a constant column
			d := v - mean[c]
			mean[c] += complex(real(d)/count, imag(d)/count)
			variance[c] += (power(d)*(1-1/count) - variance[c]) / count
		}
	}
	return mean, variance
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

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// unit returns the mean variance of a standardised network's outputs, and otherwise 1.
func (n *Network) unit() float64 {
	if n.net.Out == nil || n.loss == CrossEntropy() {
		return 1
	}
	sum := 0.0
	for _, a := range n.net.Out {
		sum += a.Scale * a.Scale
	}
	return sum / float64(len(n.net.Out))
}

// emphasis returns the factors that give all outputs the same spread, or nil if they have it.
func (n *Network) emphasis() (factors []float64) {
	if n.loss == CrossEntropy() || !slices.ContainsFunc(n.net.Out, func(a engine.Affine) bool { return a.Scale != n.net.Out[0].Scale }) {
		return nil
	}
	for _, a := range n.net.Out {
		factors = append(factors, math.Sqrt(n.unit())/a.Scale)
	}
	return factors
}

// balanced returns an evaluator of what training lowers: the loss with that emphasis.
func (n *Network) balanced(data *Dataset, done <-chan struct{}) *engine.Evaluator {
	net := n.net
	net.Emphasis = n.emphasis()
	return n.evaluatorOf(&net, data.view(), done)
}

// varianceTimes returns the sum of the targets' variances, each times the square of any factor,
// and likewise of their squared means.
func (d *Dataset) varianceTimes(factors []float64) (variance, level float64) {
	means, variances := d.moments(d.targets)
	for j := range means {
		weight := 1.0
		if factors != nil {
			weight = factors[j] * factors[j]
		}
		variance, level = variance+weight*variances[j], level+weight*power(means[j])
	}
	return variance, level
}

// baseline returns about the loss of the best constant prediction.
func (t *Trainer) baseline() (loss float64) {
	if t.net.loss != CrossEntropy() {
		loss, _ = t.data.varianceTimes(nil)
		return loss
	}
	shares, _ := t.data.moments(t.data.targets)
	for _, share := range shares {
		if p := real(share); p > 0 {
			loss -= p * math.Log(p)
		}
	}
	return loss
}

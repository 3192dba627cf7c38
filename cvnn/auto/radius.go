package auto

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/num"
)

// bars is all that Radius needs.
type bars struct {
	root    linalg.Matrix // see posterior.Problem.Root
	outputs []outputBars
	stretch float64 // at least 1: how far held-out errors outran the theory
	law     *noiseLaw
	weights []complex128 // those that root belongs to

	meanWeight float64 // of the samples, in the user's units, or 0 if they had no weights
}

type outputBars struct {
	noise   float64 // its RMS
	freedom float64 // the samples that were left to estimate it, N - γ
	real    bool    // the targets are
}

// barsOf returns a fit's error bars in standard units, and its leave-one-out errors.
func barsOf(f *fit) (*bars, *heldOut, bool) {
	const mostWork, leastSamples = 2e10, 40
	p := posteriorOf(f.net, f.on)
	root, _, ok := p.Root(f.precisions)
	if !ok {
		return nil, nil, false
	}
	left := p.LeaveOneOut(f.precisions, root, max(min(int(mostWork/float64(2*f.on.out*len(root.Data))), 4*mostSamples), leastSamples))
	b := &bars{root: root, weights: f.net.Weights()}
	for j, beta := range f.precisions.Beta {
		b.outputs = append(b.outputs, outputBars{math.Sqrt(f.on.meanWeight() / beta), max(float64(f.on.len())-left.Gamma[j], 1), isReal(num.Col(f.on.targets(), j))})
	}
	return b, leftOut(left, f.on), len(left.Errors) > 0
}

// quantile returns the radius of probability p for an error of mean square 1, whose noise is only
// estimated: Student's t, or its circular complex form. That tends to √(-log(1 - p)).
func (o outputBars) quantile(p float64) float64 {
	if o.real {
		return distuv.StudentsT{Sigma: 1, Nu: o.freedom}.Quantile((1 + p) / 2)
	}
	return math.Sqrt(o.freedom * math.Expm1(-math.Log1p(-p)/o.freedom))
}

// calibrate stretches the radii until they hold their share of the held-out errors. It goes by the
// level 0.9, which few samples can still estimate, or by 0.95 if there are many.
func (b *bars) calibrate(held *heldOut) {
	level := 0.9
	if len(held.errors) >= 200 {
		level = 0.95
	}
	radii := num.Map(b.outputs, func(o outputBars) float64 { return o.quantile(level) })
	ratios := make([]float64, len(held.errors))
	for i, square := range held.errors {
		ratios[i] = math.Sqrt(square/held.variances[i]) / radii[i%len(radii)]
	}
	slices.Sort(ratios)
	b.stretch = max(ratios[min(int(level*float64(len(ratios)+1)), len(ratios)-1)], 1)
}

// widenTo stretches radii that are still far too narrow for the held-out errors. calibrate judges each
// fold by its own error bars, and so misses a last fit that is much surer of itself than the folds were.
func (b *bars) widenTo(held, left *heldOut) {
	const level, far = 0.9, 1.5
	calibrated := b.stretch
	for j, o := range b.outputs {
		var squares, expected []float64
		for t, share := range held.shares {
			squares = append(squares, share*held.errors[t*len(b.outputs)+j])
		}
		for t := range left.shares {
			expected = append(expected, left.variances[t*len(b.outputs)+j])
		}
		typical := num.Quantile(expected, 0.5) * num.Mean(left.shares)
		if implied := math.Sqrt(num.Quantile(squares, level)/typical) / o.quantile(level); implied > far*calibrated {
			b.stretch = max(b.stretch, implied)
		}
	}
}

// dropLaw gives the noise one size, the RMS of what the law gave the samples.
func (b *bars) dropLaw(left *heldOut) {
	for j := range b.outputs {
		b.outputs[j].noise *= math.Sqrt(num.Mean(left.shares))
	}
	b.law = nil
}

// setBars takes error bars in standard units.
func (m *Model) setBars(b *bars) {
	_, scales := m.Network.Scales()
	for j, a := range scales {
		b.outputs[j].noise *= a.Factor
		m.Noise = append(m.Noise, b.outputs[j].noise)
	}
	m.bars = b
}

// variances returns, row by row, what the doubt in the weights adds to each output's mean square error.
func variances(net *cvnn.Network, inputs mat.CMatrix, root linalg.Matrix) []float64 {
	rows, cols := inputs.Dims()
	out := net.Layers()[len(net.Layers())-1].Units
	return posteriorOf(net, &samples{x: num.Flatten(inputs), y: make([]complex128, rows*out), in: cols, out: out}).Variances(root)
}

// Radius returns a row for each row of inputs, with a column for each output. A new measurement lies
// within that distance of the prediction with the given probability, such as 0.95. It counts the
// noise and the doubt in the weights, so it widens away from the data. It cannot count a form that
// the network lacks, so far outside the data it is too small.
//
// For weighted data it is the radius of a sample of the mean weight; see [Model.WeightedRadius]. On a
// pole it is infinite.
func (m *Model) Radius(inputs mat.CMatrix, probability float64) (*mat.Dense, error) {
	return m.WeightedRadius(inputs, nil, probability)
}

// WeightedRadius is [Model.Radius] for measurements with a weight each, in the units of the weights
// that the model was fitted with. Nil stands for their mean, and a weight of 0 has an infinite radius.
// A model that was fitted without weights knows nothing of their units, and ignores them.
func (m *Model) WeightedRadius(inputs mat.CMatrix, weights []float64, probability float64) (_ *mat.Dense, err error) {
	defer guard.Recover(&err, "auto: Radius")
	if err := m.check(); err != nil {
		return nil, err
	}
	if m.bars == nil {
		return nil, errors.New("auto: a classifier has no radius; Network.Probabilities says how sure it is")
	}
	if !(probability > 0 && probability < 1) {
		return nil, fmt.Errorf("auto: the probability is %g, but must lie between 0 and 1, such as 0.95", probability)
	}
	y, err := m.Network.Predict(inputs)
	if err != nil {
		return nil, err
	}
	rows, cols := y.Dims()
	if weights != nil && len(weights) != rows {
		return nil, fmt.Errorf("auto: got %s for %s of inputs", counted(len(weights), "weight"), counted(rows, "row"))
	}
	if k := slices.IndexFunc(weights, func(w float64) bool { return !(w >= 0) }); k >= 0 {
		return nil, fmt.Errorf("auto: weight %d is %g, but must be 0 or more", k, weights[k])
	}
	radii, sizes := variances(m.Network, inputs, m.bars.root), levels(m.Network, y)
	factors := num.Map(m.bars.outputs, func(o outputBars) float64 { return m.bars.stretch * o.quantile(probability) })
	for i, variance := range radii {
		noise := m.bars.outputs[i%cols].noise * m.bars.law.factor(sizes[i/cols])
		if weights != nil && m.bars.meanWeight > 0 {
			noise *= math.Sqrt(m.bars.meanWeight / weights[i/cols])
		}
		if radii[i] = factors[i%cols] * math.Hypot(math.Sqrt(variance), noise); math.IsNaN(radii[i]) {
			radii[i] = math.Inf(1)
		}
	}
	return mat.NewDense(rows, cols, radii), nil
}

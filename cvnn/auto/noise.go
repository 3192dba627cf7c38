package auto

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/num"
)

// noiseLaw is noise in proportion to the response, as in an impedance spectrum. Taken to be of one
// size, it would look like detail wherever the response is large.
type noiseLaw struct {
	floor     float64 // lower levels count as this one
	reference float64 // the level at which the noise has its stated size
}

// levels returns the RMS of each row of a network's outputs, each in units of its scale.
func levels(net *cvnn.Network, y *mat.CDense) (rows []float64) {
	_, scales := net.Scales()
	for row := range slices.Chunk(y.RawCMatrix().Data, len(scales)) {
		sum := 0.0
		for j, z := range row {
			sum += power(z / complex(scales[j].Factor, 0))
		}
		rows = append(rows, math.Sqrt(sum/float64(len(row))))
	}
	return rows
}

// factor returns the noise at a level, as a multiple of its stated size. It is 1 for a nil law.
func (l *noiseLaw) factor(level float64) float64 {
	if l == nil {
		return 1
	}
	return max(level, l.floor) / l.reference
}

// orRelative returns a second search under noise in proportion to the response, if that has the
// higher evidence, and otherwise s. After a long search it first tries the best candidate alone.
func (s *search) orRelative(ctx context.Context) *search {
	const lowest, leastRange, clearLead, exact = 0.05, 3, 5, 1e-10
	if s.folds != nil || s.all.weights != nil || slices.Min(s.best.precisions.Beta) > 1/exact || ctx.Err() != nil {
		return s
	}
	// The levels come from the fit: those of the samples would make pure noise look relative.
	net, y := s.inUnits(s.best.net), must(s.best.net.Predict(s.all.inputs()))
	_, scales := net.Scales()
	for i, z := range y.RawCMatrix().Data {
		y.RawCMatrix().Data[i] = scales[i%len(scales)].Shift + complex(scales[i%len(scales)].Factor, 0)*z
	}
	sizes := levels(net, y)
	law := &noiseLaw{floor: max(num.Quantile(sizes, lowest), 1e-6*slices.Max(sizes)), reference: 1}
	if !(num.Quantile(sizes, 1-lowest) > leastRange*law.floor) {
		return s
	}
	weight := func(level float64) float64 { return math.Pow(law.factor(level), -2) }
	law.reference = 1 / math.Sqrt(num.Mean(num.Map(sizes, weight)))
	all := *s.all
	all.weights, all.noisy = num.Map(sizes, weight), true
	second := &search{Fitter: s.Fitter, origin: s.origin, all: &all, share: all.share(0, all.len(), mostSamples, s.random(0)), builder: s.builder, law: law}

	needed, mean := s.best.Score+clearLead, second.share.meanWeight()
	for _, w := range second.share.weights { // scores leave out this part of the likelihood
		needed -= float64(all.out) * math.Log(w/mean)
	}
	if s.spent > allowance/10 {
		if trial := s.best.family.polish(ctx, second, s.best, second.share); trial == nil || trial.Score < needed {
			return s
		}
	}
	if second.run(ctx) != nil || second.best.Score < needed {
		s.report() // the last report was of the search that lost
		return s
	}
	return second
}

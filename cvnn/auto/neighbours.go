package auto

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/num"
)

// inSequence returns a response's samples by rising input, and any others as they are.
func (s *samples) inSequence() *samples {
	if s.axis() == 0 {
		return s
	}
	return s.pick(largest(num.Real(num.Scale(-s.axis(), s.x)), s.len()))
}

// lagged returns the sum of each value times the conjugate of the one before.
func lagged(values []complex128) (sum complex128) {
	for k, z := range values[1:] {
		sum += z * cmplx.Conj(values[k])
	}
	return sum
}

// correlationGain returns what the fit's score would gain if each output's noise followed from that of
// the sample before (AR(1)). Correlations that are slight, or that independent noise could give, add nothing.
func (f *fit) correlationGain() (gain float64) {
	const deviations, slight, exact = 3.5, 0.15, 1e-10
	on := f.on.inSequence()
	predicted, n := must(f.net.Predict(on.inputs())), float64(on.len())
	for j := range on.out {
		targets := num.Col(on.targets(), j)
		residuals, chance := num.Sub(targets, num.Col(predicted, j)), 1/math.Sqrt(2*n)
		if isReal(targets) {
			chance *= math.Sqrt2
		}
		for t := range residuals {
			residuals[t] *= complex(math.Sqrt(on.weight(t)), 0)
		}
		total := linalg.Dot(residuals, residuals)
		if correlation := real(lagged(residuals)) / total; total > exact*n && correlation > max(deviations*chance, slight) {
			gain -= n * math.Log1p(-correlation*correlation)
		}
	}
	return gain
}

// seemsCorrelated tells whether the residuals are correlated. A fit that has absorbed such noise leaves
// little sign in its own, so it also asks whether a simpler response would then have the higher evidence.
func (s *search) seemsCorrelated(final *fit) bool {
	const clearLead = 5
	return final.correlationGain() > 0 || slices.ContainsFunc(s.ifCorrelated, func(c Candidate) bool {
		return c.Weights < s.best.Weights && c.Score > s.best.Score+clearLead
	})
}

// negativeDelay tells whether the fit is of delays, and some output's phase rises steadily by over a turn.
func (f *fit) negativeDelay() bool {
	const steady = 0.5
	if f.Kind != (delays{}).name() {
		return false
	}
	on := f.on.inSequence()
	return slices.ContainsFunc(span(0, on.out), func(j int) bool {
		y := num.Col(on.targets(), j)
		step := lagged(y)
		return !isReal(y) && cmplx.Abs(step) > steady*linalg.Dot(y, y) && cmplx.Phase(step)*float64(len(y)-1) > 2*math.Pi
	})
}

package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// acceleration is Transtrum and Sethna's geodesic acceleration, which makes a step follow a curved
// valley. To the step Δ it adds the correction
//
//	a = -(JᴴJ + λI)⁻¹ (Jᴴr(z + Δ) + λΔ)
//
// with the factor that gave Δ. As r(z + Δ) = r + JΔ + r″/2 + …, that is their half of the solve with
// the residuals' second derivative r″ along Δ. Unlike it, the correction can be repeated.
//
// Under a loss that is no sum of squares, r is the residual of its Gauss-Newton model at z. The
// correction then undoes the curvature of the network, and leaves that of the loss to the damping.
type acceleration struct {
	correction []complex128 // nil if the objective has no residuals
}

const (
	narrowValley      = 1e-3 // steps are accelerated at dampings below this share of the matrix's size
	mostCorrections   = 12
	longestCorrection = 0.3 // as a share of the step
)

func (a acceleration) applies(lambda, size float64) bool {
	return a.correction != nil && lambda < narrowValley*size
}

// run corrects a step, which is l.delta, for as long as that pays. It reports whether any form of
// the step became the best.
func (a acceleration) run(l *line, s system, lambda float64, step candidate, best *candidate) (improved bool) {
	length, last := linalg.Norm(l.delta), math.Inf(1)
	for count := 0; withinReach(l); count++ {
		if step.value = s.probe(l); !(step.value < last && linalg.Finite(step.value)) {
			break
		}
		improved = best.take(step) || improved
		if count == mostCorrections || step.gainRatio(l.value) > goodGain || last-step.value < leastProgress*step.predicted {
			break
		}
		if s.correct(l, a.correction, lambda); !(linalg.Norm(a.correction) < longestCorrection*length) {
			break
		}
		linalg.Move(l.delta, l.delta, 1, a.correction)
		last = step.value
	}
	return improved
}

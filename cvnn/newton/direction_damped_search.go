package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// dampingSearch chooses the λ of each step. From the last step's, it divides λ by 3 while that
// lowers f by enough, or else multiplies it until f falls. It goes by the gain ratio
//
//	ρ = (f(z) - f(z + Δ)) / predicted reduction
//
// and tries more damping only while ρ ≤ 3/4.
//
// Where a factorisation costs about as much as the matrix, only the first step searches. Later ones
// take the first λ that lowers f, and leave λ/5 for the next if ρ > 3/4, or 2λ if ρ < 1/4.
type dampingSearch struct {
	damping *float64 // 0 before the first step
	costly  bool
}

const (
	dampingFactor = 3.0  // between neighbouring tries
	goodGain      = 0.75 // the gain ratio past which neither more damping nor acceleration is tried
	poorGain      = 0.25
	// leastProgress is the share of the reduction so far that a try must add for there to be another.
	leastProgress = 0.1
	// cheapSystem is the most equations in the residuals for which the search always pays.
	cheapSystem = 64
)

// run reports whether any damping lowers f, for a matrix of a size. The function try reports whether
// a damping's step has become the best.
func (s *dampingSearch) run(l *line, size float64, best *candidate, try func(*line, float64) bool) bool {
	start, floor, first := *s.damping, 1e-15*size, !(*s.damping > 0)
	if first {
		start = size
	}
	start = max(start, floor)

	lambda, improved := start, try(l, start)
	for last := l.value; (first || !s.costly) && improved && lambda > floor && last-best.value >= leastProgress*(l.value-best.value); lambda /= dampingFactor {
		if last = best.value; !try(l, lambda/dampingFactor) {
			break
		}
	}
	// Past this damping no step can change f by more than its rounding error.
	ceiling := min(1e16*linalg.Dot(l.grad, l.grad)/math.Abs(l.value), 1e30*size)
	for factor := dampingFactor; !improved; factor *= 1.5 {
		if lambda *= factor; !(lambda < ceiling) || linalg.Closed(l.done) {
			return false
		}
		improved = try(l, lambda)
	}
	switch ratio := best.gainRatio(l.value); {
	case !s.costly:
		for lambda >= start && !(best.gainRatio(l.value) > goodGain) && try(l, lambda*dampingFactor) {
			lambda *= dampingFactor
		}
	case ratio > goodGain:
		lambda /= 5
	case ratio < poorGain:
		lambda *= 2
	}
	*s.damping = lambda
	return true
}

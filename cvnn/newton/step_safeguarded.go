package newton

import (
	"fmt"
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Safeguarded is the one-step Newton steplength made to never raise f. Its first try is
//
//	μ = -ω slope / |curvature|
//
// with omega in (0, 2); 1 is a good choice. It shortens the step until f falls enough, which
// also keeps it off poles, and under negative curvature lengthens it while f keeps falling.
// The curvature comes from a directional pass with no Hessian, so it suits every direction.
func Safeguarded(omega float64) Steplength { return safeguarded(omega) }

type safeguarded float64

func (s safeguarded) String() string { return fmt.Sprintf("safeguarded Newton, ω = %g", float64(s)) }
func (safeguarded) needs() stepNeeds { return stepNeeds{descends: true} }
func (s safeguarded) check() error   { return checkOmega(float64(s)) }

func (s safeguarded) choose(l *line) float64 {
	value, slope, curvature := l.taylor(0)
	l.omega = float64(s)
	mu := -l.omega * slope / math.Abs(curvature)
	// Near an inflection the parabola is flat and its vertex means nothing.
	if limit := 10 * (1 + linalg.Norm(l.z)) / linalg.Norm(l.delta); !(math.Abs(mu) <= limit) {
		mu = math.Copysign(limit, -slope)
	}
	first := mu
	if mu = backtrack(l, value, slope, mu); mu == first && curvature <= 0 {
		for tries := 0; tries < 4 && l.at(2*mu) < l.at(mu); tries++ {
			mu *= 2
		}
	}
	return mu
}

// backtrack shortens mu until it meets Armijo's condition, and returns 0 if it never does.
func backtrack(l *line, value, slope, mu float64) float64 {
	for range 60 {
		drop := -slope * mu
		if !(drop > 1e-16*math.Abs(value)) || linalg.Closed(l.done) {
			break
		}
		next := l.at(mu)
		if linalg.Finite(next) && next < value && next <= value-1e-4*drop {
			return mu
		}
		// The vertex of the parabola through what is known, kept from either end.
		shrink := 0.5 * drop / (next - value + drop)
		if !(shrink > 0.1) {
			shrink = 0.1
		}
		mu *= min(shrink, 0.5)
	}
	return 0
}

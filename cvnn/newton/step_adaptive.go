package newton

import "example.com/cvnnlab/cvnn/internal/linalg"

// AdaptiveNewton is the one-step Newton steplength with ω chosen anew at each step.
// Theorem 6.1 promises convergence for ε ≤ ω ≤ 2/γ(n) - ε, where γ(n) is the most that the
// curvature grows over the stretch of the line on which f stays below its present value.
// We estimate γ(n) from eight points of that stretch and take the middle, ω = 1/γ(n).
//
// Where the curvature is not positive the theorem says nothing, and the step is [Safeguarded].
// A step costs about fifteen evaluations.
func AdaptiveNewton() Steplength { return adaptive{} }

type adaptive struct{}

func (adaptive) String() string   { return "one-step Newton, adaptive ω" }
func (adaptive) needs() stepNeeds { return stepNeeds{exact: true, descends: true} }
func (adaptive) check() error     { return nil }

func (adaptive) choose(l *line) float64 {
	value, slope, curvature := l.taylor(0)
	full := -slope / curvature
	if !(curvature > 0 && linalg.Finite(full)) {
		return safeguarded(1).choose(l)
	}
	const points = 8
	end, gamma := descentEnd(l, value, full), 1.0
	for k := 1; k <= points; k++ {
		if _, _, c := l.taylor(end * float64(k) / points); c/curvature > gamma && linalg.Finite(c) {
			gamma = c / curvature
		}
	}
	l.omega = 1 / gamma
	return backtrack(l, value, slope, l.omega*full) // an estimate of γ can fall short
}

// descentEnd returns about the furthest μ, on the side of guess, at which φ is still at most value.
func descentEnd(l *line, value, guess float64) float64 {
	inside, outside := 0.0, guess
	for tries := 0; tries < 5 && l.at(outside) <= value; tries++ {
		inside, outside = outside, 2*outside
	}
	for tries, left := 0, 4; left > 0 && tries < 60 && !linalg.Closed(l.done); tries++ {
		if middle := (inside + outside) / 2; l.at(middle) <= value {
			inside = middle
		} else {
			outside = middle
		}
		if inside != 0 {
			left--
		}
	}
	return inside
}

package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// line is the objective at z, and along z + μ·delta.
type line struct {
	f    Objective
	done <-chan struct{}

	z, delta          []complex128
	value             float64
	grad, hww, hwbarw []complex128 // a Hessian that the step does not need is nil
	omega             float64      // left by steplengths that have one

	trial, work []complex128
	known       [8]struct{ mu, value float64 } // the latest values along delta
	count       int
	memories    [2]memory // of a custom direction and a custom steplength
}

// point returns z + μ·delta, which the next call overwrites.
func (l *line) point(mu float64) []complex128 {
	linalg.Move(l.trial, l.z, mu, l.delta)
	return l.trial
}

func (l *line) remember(mu, value float64) float64 {
	k := &l.known[l.count%len(l.known)]
	k.mu, k.value = mu, value
	l.count++
	return value
}

// recall returns φ(μ) if it is known, and NaN otherwise.
func (l *line) recall(mu float64) float64 {
	for _, k := range l.known[:min(l.count, len(l.known))] {
		if k.mu == mu {
			return k.value
		}
	}
	return math.NaN()
}

// at returns φ(μ).
func (l *line) at(mu float64) float64 {
	if value := l.recall(mu); !math.IsNaN(value) {
		return value
	}
	return l.remember(mu, l.f.Value(l.point(mu)))
}

// slopeAt returns φ(μ) and its slope.
func (l *line) slopeAt(mu float64) (value, slope float64) {
	value = l.f.Derivatives(l.point(mu), l.work, nil, nil)
	return l.remember(mu, value), 2 * linalg.Dot(l.work, l.delta)
}

// taylor returns φ(μ), its slope and its curvature, with no Hessian.
func (l *line) taylor(mu float64) (value, slope, curvature float64) {
	return l.f.Taylor(l.point(mu), l.delta)
}

// parabola returns the slope and curvature at z, from the Hessians if both are at hand.
func (l *line) parabola() (slope, curvature float64) {
	if l.hwbarw == nil {
		_, slope, curvature = l.taylor(0)
		return slope, curvature
	}
	linalg.Quadratic(l.work, l.hww, l.hwbarw, l.delta)
	return 2 * linalg.Dot(l.grad, l.delta), 2 * linalg.Dot(l.delta, l.work)
}

package bvp

import "context"

// stop says why Solve stopped, and what to try. It shows only if the tolerance was missed.
type stop string

const (
	converged        stop = "its own checks were met, but a closer one was not. Try a tighter Tolerance."
	cancelled        stop = "its context ended. Give it more time, or a looser Tolerance."
	outOfIterations  stop = "it came to MaxIterations. Allow more."
	stalled          stop = "three rounds did not halve the error. Try a looser Tolerance, a part of the body with Symmetry, or Poles outside that place."
	stalledByOptions stop = "three rounds did not halve the error. Try without Corners, Poles and Points."
	tooManyUnknowns  stop = "the next round would be too large. Try a looser Tolerance, fewer corners, or a part of the body with Symmetry."
	tooFewPoints     stop = "more inputs would need more points. Raise Points, or leave it out."
	trainingEnded    stop = "training had ended. Least squares, with no Hidden, Method or Steplength, is more accurate."
)

// stop returns the reason to, after a round, or "" to go on.
func (s *solver) stop(ctx context.Context, met, idle bool) stop {
	switch {
	case met:
		return converged
	case ctx.Err() != nil:
		return cancelled
	case s.field.Iterations >= s.maxIterations:
		return outOfIterations
	case idle:
		return stalled
	}
	return ""
}

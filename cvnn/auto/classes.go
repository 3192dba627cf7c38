package auto

import (
	"context"

	"example.com/cvnnlab/cvnn"
)

const (
	classIterations = 120
	// Folds are added until so many samples have been held out.
	enoughHeld = 800
)

// classifier is a family trained by cross-entropy. Laplace's approximation is poor where classes
// separate, so its prior is chosen on held-out samples. That needs no matrix, and allows wide layers.
type classifier struct{ *layers }

func (c classifier) train(ctx context.Context, s *search, net *cvnn.Network, width int, alpha float64, on *samples) *fit {
	trainer := net.Train(on.dataset()).Method(cvnn.LBFGS()).WeightDecay(alpha / float64(on.len()))
	res, err := trainer.MaxIterations(classIterations).DiscardHistory().Run(ctx)
	if err != nil {
		return nil
	}
	s.spent += float64(res.Iterations) * passWork(on, len(net.Weights()))
	f := &fit{Candidate: c.candidate(width), family: c, on: on, net: net}
	f.precisions.Alpha = alpha
	return f
}

// validate returns the first fold's fit, scored by the log probability of all the held-out labels.
func (c classifier) validate(ctx context.Context, s *search, width int, alpha float64) (first *fit) {
	var score, right, count float64
	for _, part := range s.folds {
		f := c.train(ctx, s, c.start(s, width, nil), width, alpha, part.train)
		if f == nil {
			return nil
		} else if first == nil {
			first = f
		}
		held, n := part.held.dataset(), float64(part.held.len())*part.held.meanWeight()
		score, right, count = score-n*must(f.net.Loss(held)), right+n*must(f.net.Evaluate(held)).Accuracy, count+n
	}
	first.Score, first.accuracy = score, right/count
	return first
}

// tune walks the prior's precision from the last width's, down or else up, while the score rises.
func (c classifier) tune(ctx context.Context, s *search, last *fit, width int) *fit {
	const factor, lowest, highest = 4, 1e-3, 1e3
	alpha := 0.25
	if last != nil {
		alpha = last.precisions.Alpha
	}
	best := c.validate(ctx, s, width, alpha)
	for _, step := range []float64{1.0 / factor, factor} {
		for best != nil && s.spent < allowance {
			next := best.precisions.Alpha * step
			if next < lowest || next > highest {
				break
			}
			f := c.validate(ctx, s, width, next)
			if f == nil || !(f.Score > best.Score+0.5) {
				break
			}
			best = f
		}
		if best == nil || best.precisions.Alpha != alpha {
			break
		}
	}
	return best
}

func (c classifier) repeat(ctx context.Context, s *search, f *fit, on *samples) *fit {
	return c.train(ctx, s, c.start(s, f.Units, nil), f.Units, f.precisions.Alpha, on)
}

func (c classifier) polish(ctx context.Context, s *search, f *fit, on *samples) *fit {
	return c.train(ctx, s, f.net.Clone(), f.Units, f.precisions.Alpha, on)
}

package auto

import (
	"context"
	"math"
	"math/bits"
)

// growth is the family of sums of one kind of unit, which it adds one at a time.
type growth struct{ basis }

const (
	growthIterations, settlingIterations = 10, 60
	growthWork                           = allowance / 2 // for each kind
)

// sum is one of them as it grows.
type sum struct {
	*response
	present, best *projection
	most          int     // units
	fitting       int     // the units that MaxWeights allows
	spent         float64 // the work so far
	done          bool
}

func (g growth) begin(s *search, on *samples, most int) *sum {
	u := &sum{fitting: (s.maxWeights - on.out) / (on.out + 2)}
	u.response = newResponse(g.basis, on, &u.spent)
	room := 2 * len(u.distinct) * on.out / (3 * (on.out + 1)) // a third of the samples is left to tell the noise by
	u.most, u.present = min(most, room, u.fitting), u.project(nil, false)
	u.best = u.present
	return u
}

// advance adds a unit, unless the sum is done, and reports whether that gave its best so far. It
// is patient with units that do not pay, and more so while the residuals are plainly not noise.
func (u *sum) advance(ctx context.Context) (improved bool) {
	size, residuals := len(u.present.thetas), u.residuals(u.present)
	patience := 5 + len(u.best.thetas)/4
	if u.correlated(residuals) {
		patience += 20
	}
	if u.done = u.done || size >= min(u.most, len(u.best.thetas)+patience) || u.spent > growthWork || ctx.Err() != nil; u.done {
		return false
	}
	next := u.extend(ctx, u.present, residuals)
	if u.done = next == nil || len(next.thetas) > u.most; u.done {
		return false
	}
	if u.present = next; u.criterion(next) <= u.criterion(u.best) {
		return false
	}
	u.best = next
	return true
}

// settle refines and prunes the best sum. It returns nil if no unit paid.
func (u *sum) settle(ctx context.Context, on *samples) *fit {
	if len(u.best.thetas) == 0 {
		return nil
	}
	bounded := len(u.best.thetas) >= u.fitting-1 || u.spent > growthWork && len(u.best.thetas)+2 >= len(u.present.thetas)
	f := u.fit(u.prune(ctx, u.refine(ctx, u.best.thetas, settlingIterations)), on)
	f.bounded = bounded
	return f
}

// beatenBy tells whether u has twice the units of a rival that leaves only noise, and still scores less.
func (u *sum) beatenBy(rival *sum) bool {
	return len(u.present.thetas) > 2*len(rival.best.thetas)+4 && u.criterion(u.best) < rival.criterion(rival.best) &&
		!rival.correlated(rival.residuals(rival.best))
}

// growSums grows poles and delays side by side, and offers them at each power of two and at the end.
func (s *search) growSums(ctx context.Context) {
	sums := [2]*sum{growth{poles{}}.begin(s, s.share, math.MaxInt), growth{delays{}}.begin(s, s.share, math.MaxInt)}
	before := s.spent
	for !sums[0].done || !sums[1].done {
		for k, u := range sums {
			u.done = u.done || u.beatenBy(sums[1-k])
			improved := !u.done && u.advance(ctx)
			if s.spent = before + sums[0].spent + sums[1].spent; improved && bits.OnesCount(uint(len(u.best.thetas))) == 1 {
				s.offer(u.fit(u.best, s.share))
			}
		}
	}
	for _, u := range sums {
		s.offer(u.settle(ctx, s.share))
	}
	s.spent = before + sums[0].spent + sums[1].spent
}

func (g growth) repeat(ctx context.Context, s *search, f *fit, on *samples) *fit {
	u := g.begin(s, on, f.Units+1)
	for !u.done {
		u.advance(ctx)
	}
	again := u.settle(ctx, on)
	if s.spent += u.spent; again != nil || ctx.Err() != nil {
		return again
	}
	return (&layers{}).widen(ctx, s, nil, 0, on) // no unit paid
}

func (g growth) polish(ctx context.Context, s *search, f *fit, on *samples) *fit {
	if on == f.on {
		return f
	}
	r := newResponse(g.basis, on, &s.spent)
	stepWork := 40 * float64(on.len()) * math.Pow(float64(2*f.Units+on.out), 2)
	if p := r.refine(ctx, f.parameters, int(min(polishWork/stepWork, growthIterations))); p != nil {
		return r.fit(p, on)
	}
	return nil
}

package bvp

import "context"

// restricted reports whether the user has fixed what the rounds would refine. They may then agree on a wrong answer.
func (s settings) restricted() bool { return s.cornersAt != nil || s.polesAt != nil || s.points > 0 }

// solveReference solves the problem again, into blank, more closely and with no restriction. The user's poles join its own.
func (s *solver) solveReference(ctx context.Context, blank equation, loops [][]Piece, scale frame) (*solver, error) {
	return fit(ctx, blank, nil, loops, settings{tolerance: min(s.tolerance/4, 1e-2), maxIterations: 100, scale: scale, morePoles: s.polesAt})
}

// unitsOf returns those of another solver's readings, in this one's.
func (s *solver) unitsOf(other *solver) sizes {
	ratio := other.field.unit / s.field.unit
	if s.field.width == 2 {
		return sizes{ratio * other.size / s.size, ratio}
	}
	return sizes{ratio, ratio}
}

func (s *solver) sizesOf(other *solver) sizes {
	units := s.unitsOf(other)
	return sizes{units.value * other.sizes.value, units.stress * other.sizes.stress}
}

// against returns the error of a check's solution: its difference from the reference, and that one's own error.
func (s *solver) against(reference *solver, c check) float64 {
	own, other, units, known := s.field, reference.field, s.unitsOf(reference), s.sizesOf(reference)
	// A poor solution must not look better for being too large.
	least := sizes{min(s.sizes.value, known.value), min(s.sizes.stress, known.stress)}
	const margin = 1.25 // for peaks between the probes
	return other.RelativeError + margin*c.difference(least, func(at spot) reading {
		if other.frame != own.frame {
			at.place, _ = other.locate(other.in(own.out(at.z)))
		}
		at.fade *= units.stress
		r := reader(reference.eq)(at)
		return reading{times(units.value, r.value), r.stress}
	})
}

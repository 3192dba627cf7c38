package bvp

import (
	"fmt"
	"math/cmplx"
	"slices"
)

// Past these sizes a round costs many seconds and gains little.
const (
	mostWeights = 500
	mostInputs  = 48
)

// firstInputs adds those that the user named, or else those that the shape alone calls for.
func (s *solver) firstInputs() error {
	for _, z := range s.cornersAt {
		i := slices.IndexFunc(s.corners, func(c corner) bool { return cmplx.Abs(c.at-s.in(z)) < 1e-4 })
		if i < 0 {
			return fmt.Errorf("bvp: Corners was given %g, where no two pieces meet", z)
		}
		s.treat(&s.corners[i])
	}
	for i := range s.corners {
		if c := &s.corners[i]; s.cornersAt == nil && len(c.exponents) > 0 && real(c.exponents[0]) < 0.999 && len(s.field.inputs) < mostInputs {
			s.treat(c)
		}
	}
	if s.polesAt == nil {
		for _, p := range s.poles() {
			s.field.addPole(p)
		}
	}
	for _, p := range s.polesAt {
		if at, inside := s.outline.locate(s.in(p)); inside || at.distance() < 4*sag {
			return fmt.Errorf("bvp: the pole %g does not lie outside the domain", p)
		}
		s.field.addPole(s.in(p))
	}
	return nil
}

// treat gives the network an input for a corner's next exponent, and one for its conjugate.
func (s *solver) treat(c *corner) {
	for more := true; more && c.given < len(c.exponents); c.given++ {
		s.field.add(input{at: c.at, exponent: c.exponents[c.given], branch: s.outline.branch(c.at, c.inward)})
		more = imag(c.exponents[c.given]) > 0
	}
}

// grow adds what the misses call for, given the error at the points, and reports whether there was anything.
func (s *solver) grow(misses []miss, worst miss, fitted float64) (grown bool) {
	for _, m := range misses {
		if s.points == 0 && m.size > 8*fitted && m.size > worst.size/30 {
			s.extra[m.side], grown = append(s.extra[m.side], m.share), true
		}
	}
	if grown && worst.size > 40*fitted { // only points are lacking
		return true
	} else if len(s.field.net.Weights()) > mostWeights {
		return false
	}
	inputs := len(s.field.inputs)
	s.treatWorstCorners(misses, worst)
	s.addPole(worst)
	if s.hidden == nil { // by about 40 weights
		s.widths[0] += max(3, min(s.widths[0], 40/(len(s.field.inputs)+2)))
	}
	return grown || s.hidden == nil || len(s.field.inputs) > inputs
}

func (s *solver) treatWorstCorners(misses []miss, worst miss) {
	near := make([]float64, len(s.corners))
	for _, m := range misses {
		if m.share < 0.1 {
			near[m.side] = max(near[m.side], m.size)
		} else if next := (m.side + 1) % len(near); m.share > 0.9 {
			near[next] = max(near[next], m.size)
		}
	}
	for i := range s.corners {
		if c := &s.corners[i]; near[i] > 0.3*worst.size && (s.cornersAt == nil || c.given > 0) && len(s.field.inputs) < mostInputs {
			s.treat(c)
		}
	}
}

// addPole puts one outside the worst point, unless that is at a corner. Each comes closer than the last.
func (s *solver) addPole(worst miss) {
	at, share := s.site(&s.sides[worst.side], worst.share), min(worst.share, 1-worst.share)
	reach := min(share*at.side.length, 0.3)
	for _, in := range s.field.inputs {
		reach = min(reach, cmplx.Abs(in.at-at.z)/2)
	}
	pole := s.clear(at.z, times(reach, at.normal))
	if s.polesAt == nil && share > 0.02 && cmplx.Abs(pole-at.z) > 10*sag {
		s.field.add(input{at: pole, exponent: -1})
	}
}

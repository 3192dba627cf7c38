package bvp

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"
	"time"
)

// solver holds what least squares and training share: a checked problem, and how its errors count.
type solver struct {
	settings
	*boundary
	eq      equation
	field   *field
	corners []corner
	// quadrature is for means along the boundary.
	quadrature []node
	// sizes are those of the latest solution, in the data's unit.
	sizes        sizes
	oversampling float64 // multiplies the number of points
	began        time.Time
}

func newSolver(eq equation, loops [][]Piece, set settings) (*solver, error) {
	s := &solver{settings: set, eq: eq, field: eq.base(), sizes: eq.sizes(sizes{1, 1}), oversampling: 1, began: time.Now()}
	var err error
	if s.boundary, err = newBoundary(loops, set.scale); err != nil {
		return nil, err
	}
	s.field.frame, s.field.domain, s.corners, s.quadrature = s.frame, s.domain, s.boundary.corners(), s.nodes(gaussOrder)
	if err = eq.prepare(s.boundary, s.corners); s.err != nil || err != nil {
		return nil, cmp.Or(s.err, err)
	}
	for _, z := range s.cornersAt {
		if !slices.ContainsFunc(s.corners, func(c corner) bool { return s.lies(&c, z) }) {
			return nil, fmt.Errorf("bvp: Corners was given %g, where no two pieces meet", z)
		}
	}
	for _, p := range s.polesAt {
		if s.clearance(s.in(p)) < 4*sag {
			return nil, fmt.Errorf("bvp: the pole %g does not lie outside the domain", p)
		}
	}
	return s, nil
}

func (s *solver) lies(c *corner, z complex128) bool { return cmplx.Abs(c.at-s.in(z)) < 1e-4 }

// allows reports whether the user lets a corner have inputs.
func (s *solver) allows(c *corner) bool {
	return s.cornersAt == nil || slices.ContainsFunc(s.cornersAt, func(z complex128) bool { return s.lies(c, z) })
}

// centres returns the poles that the shape calls for, or that the user named. The holes' come first.
func (s *solver) centres() (all []complex128) {
	for loop := 1; loop < len(s.domain); loop++ {
		all = append(all, s.heart(loop))
	}
	if s.polesAt == nil {
		all = append(all, s.hollows()...)
	}
	for _, p := range slices.Concat(s.polesAt, s.morePoles) {
		all = append(all, s.in(p))
	}
	return all
}

// bounded reports whether the maximum principle makes the boundary error a bound.
func (s *solver) bounded() bool {
	return !slices.ContainsFunc(s.sides, func(sd side) bool { return sd.kind != dirichlet })
}

// report fills it in, from a check and an estimate of the error inside.
func (s *solver) report(c check, inside float64, points int, stopped stop) {
	f := s.field
	f.RelativeError, f.BoundaryError = max(c.worst.size, inside), c.worst.size*cmp.Or(s.sizes.stress, s.sizes.value)*f.unit
	f.Worst, f.Tolerance, f.Reached = c.worst.side.point(c.worst.share), s.tolerance, f.RelativeError <= s.tolerance
	f.Points, f.Elapsed = points, time.Since(s.began)
	if f.stopped = stopped; stopped == stalled && s.restricted() {
		f.stopped = stalledByOptions
	}
}

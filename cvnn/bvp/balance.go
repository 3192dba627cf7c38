package bvp

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// The test of equilibrium. What a solution carries beyond the given tractions or fluxes must pass through
// the supports, and through each section that parts it from them. Errors that are small at every point
// can add up there, and no agreement between rounds is needed to see it.

// surplus is such a force or flux, on a short stretch of the boundary. A support has none.
type surplus struct {
	stretch
	load complex128
	held bool
}

type stretch struct {
	at     complex128
	length float64
}

// imbalance returns the error that a check's surpluses imply, as a share of the solution's size.
func (s *solver) imbalance(c check) float64 {
	all := surpluses(c)
	var supports []stretch
	for _, p := range all {
		if p.held {
			supports = append(supports, p.stretch)
		}
	}
	largest := s.carried(all, supports, 0)
	for i := range s.sides {
		for share := 0.06; share < 1; share += 0.11 {
			at := s.spot(&s.sides[i], share)
			var parts [2][]surplus
			for _, p := range all {
				k := 0
				if cross(at.normal, p.at-at.z) > 0 {
					k = 1
				}
				parts[k] = append(parts[k], p)
			}
			for _, part := range parts {
				if !slices.ContainsFunc(part, func(p surplus) bool { return p.held }) {
					largest = max(largest, at.fade*s.carried(part, s.section(at.z, at.normal), at.slenderness()))
				}
			}
		}
	}
	if math.IsNaN(largest) {
		return math.Inf(1)
	}
	return largest
}

// surpluses gives each probe the stretch that reaches halfway to its neighbours.
func surpluses(c check) (all []surplus) {
	misses := slices.SortedFunc(slices.Values(c.misses), func(a, b miss) int {
		return cmp.Or(cmp.Compare(a.side.loop, b.side.loop), cmp.Compare(a.side.vertex, b.side.vertex), cmp.Compare(a.share, b.share))
	})
	for i, m := range misses {
		low, high := 0.0, 1.0
		if i > 0 && misses[i-1].side == m.side {
			low = (misses[i-1].share + m.share) / 2
		}
		if i+1 < len(misses) && misses[i+1].side == m.side {
			high = (misses[i+1].share + m.share) / 2
		}
		p := surplus{stretch: stretch{m.z, (high - low) * m.speed}}
		switch {
		case m.side.kind == traction:
			p.load = times(p.length, complex(m.residuals[0], m.residuals[1])*m.normal)
		case m.side.kind == neumann || m.side.kind == symmetry && c.potentials == 1:
			p.load = complex(p.length*m.residuals[0], 0)
		default:
			p.held = true
		}
		all = append(all, p)
	}
	return all
}

// carried returns the error of the stretches that take up the surpluses. A force shows in their mean
// stress, and a moment in their bending stress. A flux shows in u, and the more where they are slender.
func (s *solver) carried(loads []surplus, by []stretch, slenderness float64) float64 {
	var centre, net complex128
	var length, moment, modulus float64
	for _, b := range by {
		centre, length = centre+times(b.length, b.at), length+b.length
	}
	if length == 0 {
		return 0
	}
	centre = times(1/length, centre)
	for _, p := range loads {
		net, moment = net+p.load, moment+cross(p.at-centre, p.load)
	}
	if s.field.width == 1 {
		return cmplx.Abs(net) * (1 + slenderness) / s.sizes.value
	}
	for _, b := range by {
		modulus += b.length * max(cmplx.Abs(b.at-centre), b.length/4)
	}
	// Stress that is linear across a section peaks at 1.5 times the least that could carry its moment.
	return (cmplx.Abs(net)/length + 1.5*math.Abs(moment)/modulus) / s.sizes.stress
}

// section returns the parts of a whole line that lie within the domain.
func (d domain) section(through, direction complex128) (parts []stretch) {
	var crossings []float64
	for _, o := range d {
		for i, a := range o {
			b := o.vertex(i + 1)
			if u, v := cross(direction, a-through), cross(direction, b-through); (u > 0) != (v > 0) {
				crossings = append(crossings, dot(direction, a-through+times(u/(u-v), b-a)))
			}
		}
	}
	slices.Sort(crossings)
	for k := 0; k+1 < len(crossings); k += 2 {
		parts = append(parts, stretch{through + times((crossings[k]+crossings[k+1])/2, direction), crossings[k+1] - crossings[k]})
	}
	return parts
}

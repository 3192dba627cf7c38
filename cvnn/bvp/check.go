package bvp

import (
	"math"
	"math/cmplx"
	"slices"
)

// miss is the error of a spot's conditions, as a share of the solution's size.
type miss struct {
	*spot
	size      float64
	residuals [2]float64 // of the first two conditions, unweighted
}

// check is what the present solution gives at some probes.
type check struct {
	misses     []miss
	worst      miss
	readings   []reading
	potentials int
}

// check also measures the solution's sizes anew.
func (s *solver) check(probes []spot) (c check) {
	states := s.field.statesAt(probes)
	c.potentials = s.field.width
	for i, y := range states {
		c.readings = append(c.readings, s.eq.read(probes[i], y))
	}
	known := slices.Clone(c.readings)
	for i := range probes { // where u is given, a poor fit must not swell its range
		if at := &probes[i]; at.side.kind == dirichlet {
			known[i].value = complex(real(at.data)/at.side.value/s.field.unit, 0)
		}
	}
	if found := extent(known); found.value > 0 && found.value+found.stress < 1e100 {
		s.sizes = s.eq.sizes(found)
	}
	for i := range probes {
		m := s.missAt(&probes[i], &states[i])
		if c.misses = append(c.misses, m); i == 0 || m.size > c.worst.size {
			c.worst = m
		}
	}
	return c
}

func (f *field) statesAt(spots []spot) []state {
	states := make([]state, len(spots))
	for i := range spots {
		states[i] = f.stateAt(spots[i].place)
	}
	return states
}

func (s *solver) missAt(at *spot, y *state) miss {
	m := miss{spot: at}
	for i, r := range s.eq.rows(*at, s.sizes) {
		residual := y.apply(&r.factors) - r.target
		if m.size = math.Hypot(m.size, r.weight*residual); i < len(m.residuals) {
			m.residuals[i] = residual
		}
	}
	if math.IsNaN(m.size) {
		m.size = math.Inf(1)
	}
	return m
}

// extent returns the largest stress, and the furthest that the value strays from its first.
func extent(readings []reading) (found sizes) {
	for _, r := range readings {
		found.value = max(found.value, cmplx.Abs(r.value-readings[0].value), 1e-7*cmplx.Abs(r.value))
		found.stress = max(found.stress, math.Abs(r.stress[0]), math.Abs(r.stress[1]), math.Abs(r.stress[2]))
	}
	return found
}

// difference returns the largest between a check's readings and another solution's, as a share of the
// sizes. The two differ by a solution of the same equation, so inside they are no further apart.
func (c check) difference(of sizes, other func(spot) reading) (largest float64) {
	for i, r := range c.readings {
		o := other(*c.misses[i].spot)
		largest = max(largest, cmplx.Abs(r.value-o.value)/of.value)
		for k := range r.stress {
			if of.stress > 0 {
				largest = max(largest, math.Abs(r.stress[k]-o.stress[k])/of.stress)
			}
		}
	}
	if math.IsNaN(largest) {
		return math.Inf(1)
	}
	return largest
}

package bvp

import (
	"math/cmplx"
	"slices"
)

const (
	firstDegree, mostDegree = 10, 100
	firstOrder, mostOrder   = 4, 60
)

func newFitter(s *solver) *fitter {
	f := &fitter{solver: s, degree: firstDegree, patches: map[*side][]patch{}}
	for i := range s.corners {
		c := &s.corners[i]
		fan := s.fan(c)
		if fan.closed = fan.closed || !s.allows(c); c.jumps || s.cornersAt != nil || len(c.exponents) > 0 && real(c.exponents[0]) < 0.9 {
			fan.level = 1
		}
		f.fans = append(f.fans, fan)
		for _, p := range s.sides[i].panels {
			f.addPatches(c.after, p.span)
		}
	}
	for _, at := range s.centres() {
		f.multipoles = append(f.multipoles, multipole{at, firstOrder})
	}
	for loop := 1; loop < len(s.domain) && s.polesAt == nil; loop++ {
		if spine := s.spine(loop); 2*s.field.width*s.field.width*(len(f.spines)+len(spine)) < mostUnknowns*2/3 {
			f.spines = append(f.spines, spine...)
		}
	}
	if 2*s.field.width*len(f.basis().inputs) > mostUnknowns { // too many corners to treat them all
		for i := range f.fans {
			f.fans[i].level = 0
		}
	}
	return f
}

// addPatches cuts a span into patches that grow with their distance from the corners, and on a curve
// with the room outside it.
func (f *fitter) addPatches(sd *side, part span) {
	at := f.spot(sd, part.at(0.5))
	length := at.speed * part.width()
	cramped := false
	for k := 0.1; k < 1 && sd.shape != "segment" && part.width() > 1e-3; k += 0.2 {
		from := f.site(sd, part.at(k))
		pole, _ := f.clear(from.z, times(0.6*length, from.normal))
		cramped = cramped || cmplx.Abs(pole-from.z) < length/3
	}
	if cramped || length > 1.3*(at.distance+at.corner.scale) {
		left, right := part.halves()
		f.addPatches(sd, left)
		f.addPatches(sd, right)
	} else {
		f.patches[sd] = append(f.patches[sd], patch{span: part})
	}
}

func (f *fitter) basis() *basis {
	b := &basis{domain: f.domain}
	b.addPolynomials(f.quadrature, f.degree)
	for i, m := range f.multipoles {
		if i+1 < len(f.domain) {
			b.inputs = append(b.inputs, input{at: m.at, size: 1})
		} else if len(f.domain) == 1 {
			b.inputs = append(b.inputs, input{at: m.at, size: 1, branch: f.domain[0].branch(m.at, 1)})
		}
		b.addPole(m.at, m.order)
	}
	for i := range f.fans {
		f.fans[i].addTo(b)
	}
	for _, at := range f.spines {
		b.addPole(at, f.field.width)
	}
	for _, at := range f.poles {
		b.addPole(at, 1)
	}
	return b
}

// grow adds what a check calls for, given the largest error at the fitted points. Poles go beside the
// sides once the rest has proved slow, or where the data vary fast.
func (f *fitter) grow(c check, fitted float64, slow bool) {
	if c.worst.size > 10*fitted && f.oversampling < 3 {
		f.oversampling *= 1.4
	}
	large := min(max(c.worst.size/30, f.tolerance/10), c.worst.size/5)
	bad := slices.DeleteFunc(slices.Clone(c.misses), func(m miss) bool { return m.size < large })
	f.degree = min(f.degree+max(4, f.degree/5), mostDegree, len(f.quadrature)/2)
	for i := range f.fans {
		fan, worst := &f.fans[i], 0.0
		for _, m := range bad {
			if m.corner == fan.corner {
				worst = max(worst, m.size)
			}
		}
		if worst > 0 && !fan.seamless {
			fan.level++
		}
		if worst > c.worst.size/3 && worst > 300*f.tolerance && fan.level > 1 {
			fan.level++
		}
		fan.level = min(fan.level, mostLevels)
	}
	for i := range f.multipoles {
		pole := &f.multipoles[i]
		radius := f.clearance(pole.at)
		if slices.ContainsFunc(bad, func(m miss) bool { return cmplx.Abs(m.z-pole.at) < 2.5*radius }) {
			pole.order = min(pole.order+max(4, pole.order/3), mostOrder)
		}
	}
	for i := 0; i < len(f.sides) && f.polesAt == nil; i++ {
		f.growPatches(&f.sides[i], bad, c.worst.size, slow)
	}
}

// growPatches gives poles to each patch that has a large error clear of the corners. One that has them
// already is halved first.
func (f *fitter) growPatches(sd *side, bad []miss, worst float64, slow bool) {
	holds := func(part span) bool {
		length := cmplx.Abs(sd.velocity(part.at(0.5))) * part.width() / f.size
		return slices.ContainsFunc(bad, func(m miss) bool {
			return m.side == sd && m.share >= part.low && m.share <= part.high && m.size > worst/10 && m.distance > 0.15*length
		})
	}
	begun := sd.shape != "segment" && slices.ContainsFunc(f.patches[sd], func(p patch) bool { return p.filled })
	var grown []patch
	for _, p := range f.patches[sd] {
		parts := []patch{p}
		if holds(p.span) && (slow || begun || len(sd.panels) > 3) && p.width() > 1e-6 {
			if left, right := p.halves(); p.filled {
				parts = []patch{{span: left}, {span: right}}
			}
			for i := range parts {
				if parts[i].filled = holds(parts[i].span); parts[i].filled {
					f.poles = append(f.poles, f.polesBeside(sd, parts[i].span)...)
				}
			}
		}
		grown = append(grown, parts...)
	}
	f.patches[sd] = grown
}

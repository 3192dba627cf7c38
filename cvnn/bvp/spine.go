package bvp

import (
	"math/cmplx"
	"slices"
)

// mostSpinePoles is for one hole. A slot of 200:1 takes about as many.
const mostSpinePoles = 600

// thin reports whether an outline is more so than a rectangle of 15:1.
func (o outline) thin() bool {
	perimeter := 0.0
	for i, a := range o {
		perimeter += cmplx.Abs(o.vertex(i+1) - a)
	}
	return perimeter*perimeter > 70*max(o.area(), -o.area())
}

// spine returns poles along the middle of a thin hole, where one multipole cannot serve: the centres of
// the circles that fit within it, a little less than a radius apart. It returns none if too many are needed.
func (b *boundary) spine(loop int) (poles []complex128) {
	hole := b.domain[loop : loop+1]
	if !hole[0].thin() {
		return nil
	}
	for i := range b.sides {
		s := &b.sides[i]
		for share := 1e-4; s.loop == loop && share < 1; {
			at := b.site(s, share)
			radius := min(hole.ray(at.foot, at.normal)/2, 1)
			for _, v := range hole[0] {
				if ahead := dot(v-at.z, at.normal); ahead > 1e-12 {
					radius = min(radius, dot(v-at.z, v-at.z)/(2*ahead))
				}
			}
			centre := at.z + times(radius, at.normal)
			if b.clearance(centre) > 0.9*radius && !slices.ContainsFunc(poles, func(p complex128) bool { return cmplx.Abs(p-centre) < 0.6*radius }) {
				poles = append(poles, centre)
			}
			if len(poles) > mostSpinePoles {
				return nil
			}
			share += max(0.22*radius/at.speed, 1e-4)
		}
	}
	return poles
}

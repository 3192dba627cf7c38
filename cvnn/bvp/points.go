package bvp

import (
	"math"
	"math/cmplx"
)

// spot is a site, with what the weights of its conditions depend on.
type spot struct {
	site
	share     float64
	corner    *corner // the nearest
	distance  float64 // from that
	thickness float64 // of the domain, along the normal
	// fade falls from 1 to 0 towards a singular corner, in proportion to the distance.
	fade float64
}

func (s *spot) slenderness() float64 { return s.distance / s.thickness }

func (s *solver) spot(sd *side, share float64) spot {
	at := spot{site: s.site(sd, share), share: share, distance: math.Inf(1), fade: 1}
	for i := range s.corners {
		c := &s.corners[i]
		d := math.Sqrt(dot(at.z-c.at, at.z-c.at))
		if c.seamless {
			d = max(d, c.after.length/4)
		}
		if d < at.distance {
			at.corner, at.distance = c, d
		}
		if c.singular {
			at.fade = min(at.fade, d/c.scale)
		}
	}
	at.thickness = max(min(s.ray(at.foot, -at.normal), 2), 1e-4*at.distance, 1e-12)
	return at
}

// cell is a span of a side, with so many points to fit.
type cell struct {
	span
	side   *side
	points int
}

// share returns that of point k, which may be a fraction. They crowd a little towards the cell's ends.
func (c cell) share(k float64) float64 {
	x := (k + 0.5) / float64(c.points)
	return c.at(0.6*x + 0.4*(1-math.Cos(math.Pi*x))/2)
}

// pointsPerPole is over twice what would fix a pole's weight.
const pointsPerPole = 4.7

// cells cuts the boundary so that each source gets its points, and there are about as many as the user asked for.
func (s *solver) cells(sources []source) (all []cell) {
	var demands []float64
	var cut func(sd *side, part span)
	cut = func(sd *side, part span) {
		middle := s.in(sd.point(part.at(0.5)))
		length := cmplx.Abs(s.in(sd.point(part.low))-middle) + cmplx.Abs(s.in(sd.point(part.high))-middle)
		density, nearest := 0.0, math.Inf(1)
		for _, src := range sources {
			apart := max(dot(middle-src.at, middle-src.at), src.width*src.width)
			density, nearest = density+src.count*src.width/(math.Pi*apart), min(nearest, apart)
		}
		if demand := pointsPerPole * density * length; (demand > 12 || length*length > 1.5*nearest) && part.width() > 20*sd.closest {
			left, right := part.halves()
			cut(sd, left)
			cut(sd, right)
		} else if all = append(all, cell{span: part, side: sd}); len(sd.panels) > 1 {
			demands = append(demands, min(max(demand, 8), 40))
		} else {
			demands = append(demands, min(max(demand, 3), 40))
		}
	}
	for i := range s.sides {
		for _, p := range s.sides[i].panels {
			cut(&s.sides[i], p.span)
		}
	}
	factor, total := s.oversampling, 0.0
	for _, demand := range demands {
		total += demand
	}
	if s.points > 0 {
		factor = float64(s.points) / total
	}
	for i, demand := range demands {
		all[i].points = max(int(math.Round(factor*demand)), 1)
	}
	return all
}

// spots returns those to fit. They include each corner at which a value is given.
func (s *solver) spots(cells []cell) (all []spot) {
	for _, c := range cells {
		for k := range c.points {
			all = append(all, s.spot(c.side, c.share(float64(k))))
		}
		if s.points == 0 {
			all = s.appendTails(all, c, 2.2)
		}
	}
	for _, c := range s.corners {
		if c.after.kind.holds() && !c.jumps {
			all = append(all, s.spot(c.after, 0))
		} else if c.before.kind.holds() && !c.jumps {
			all = append(all, s.spot(c.before, 1))
		}
	}
	return all
}

// probes returns spots to check: so many between each two that were fitted, more towards each corner, and
// those where the data are roughest.
func (s *solver) probes(cells []cell, between int) (all []spot) {
	for _, c := range cells {
		for k := range c.points * between {
			if share := c.share(float64(k/between) + (float64(k%between)+0.5)/float64(between)); share < 1-c.side.closest {
				all = append(all, s.spot(c.side, share))
			}
		}
		all = s.appendTails(all, c, 1.6)
	}
	for i := range s.sides {
		for _, p := range s.sides[i].panels {
			all = append(all, s.spot(&s.sides[i], p.roughest))
		}
	}
	return all
}

// appendTails appends spots that run from a cell into any corner that it touches, in ever larger ratios.
// They hold the corner's powers to the data where no pole asks for points.
func (s *solver) appendTails(all []spot, c cell, ratio float64) []spot {
	for gap := (c.share(0) - c.low) / ratio; gap > c.side.closest; gap /= ratio {
		if c.low == 0 {
			all = append(all, s.spot(c.side, gap))
		}
		if c.high == 1 && gap*c.side.length > s.sides[c.side.after].closest*s.sides[c.side.after].length {
			all = append(all, s.spot(c.side, 1-gap))
		}
		ratio *= 1.6
	}
	return all
}

package bvp

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// fan makes a corner's inputs: its own powers, and poles that crowd towards it along the outward
// bisector, after Gopal and Trefethen. The powers take the worst of the singularity, so few poles are needed.
type fan struct {
	*corner
	level   int
	closed  bool         // it may have no inputs
	reach   float64      // how far out the bisector stays clear of the boundary
	anchors []complex128 // the other ends of the powers' cuts
}

const mostLevels = 14

func (b *boundary) fan(c *corner) fan {
	f, opening := fan{corner: c}, math.Sin(min(math.Pi-c.angle/2, math.Pi/2))
	limit := min(0.51*b.ray(c.at, -c.inward), 2)
	for d := c.scale / 64; d < limit && b.clearance(f.out(d)) > 0.45*d*opening; d *= 1.15 {
		f.reach = d
	}
	if f.closed = f.reach == 0 || opening < 1e-3; f.closed {
		return f
	}
	f.anchors = []complex128{f.out(min(f.reach, 2*c.scale))}
	if c.angle > 1.05*math.Pi {
		if far := b.farAnchor(c); b.clearance(far) > 5*b.clearance(f.anchors[0]) {
			f.anchors = append(f.anchors, far)
		}
	}
	return f
}

func (f *fan) out(distance float64) complex128 { return f.at - times(distance, f.inward) }

// farAnchor returns the clearest point that a corner can see. From the foot of a slot it lies beyond the
// mouth, so the cut parts the two walls.
func (b *boundary) farAnchor(c *corner) (best complex128) {
	half, most := math.Pi-c.angle/2, -1.0
	margin := 1e-3
	if c.before.shape != "segment" || c.after.shape != "segment" {
		margin = 0.1 // a curve strays from its outline
	}
	for gap := half; gap == half || gap > margin; gap /= 2 {
		for _, angle := range [2]float64{half - gap, gap - half} {
			direction := -c.inward * cmplx.Rect(1, angle)
			z := c.at + times(min(0.5*b.ray(c.at, direction), 2), direction)
			if clearance := b.clearance(z); clearance > 1.2*most {
				best, most = z, clearance
			}
		}
	}
	return best
}

// highest returns the real part below which the fan has every power.
func (f *fan) highest() float64 { return min(1.2+0.7*float64(f.level), highestExponent) }

// powers returns the corner's exponents with whole numbers added, which curves, Robin conditions
// and the anchor call for.
func (f *fan) powers() (all []complex128) {
	if f.jumps {
		all = append(all, 0)
	}
	for _, e := range slices.Concat(all, f.exponents) {
		for ; real(e) < f.highest(); e++ {
			known := slices.ContainsFunc(all, func(other complex128) bool { return cmplx.Abs(other-e) < 1e-6 })
			if !known && (f.singular || e != 1) {
				all = append(all, e)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b complex128) int { return cmp.Compare(real(a), real(b)) })
	return all
}

// distances returns those of the poles. Within the corner's scale they thin out towards it, and beyond
// that they keep one ratio.
func (f *fan) distances() (all []float64) {
	n := 2 * float64(f.level)
	left := max(f.highest(), 2) // the lowest exponent that the powers leave to the poles
	if f.before.shape != "segment" || f.after.shape != "segment" {
		left = 1.5 // a curve brings logarithms in
	}
	// This rate of crowding balances the error at the corner with that between the poles.
	rate := math.Pi * math.Sqrt((2-f.angle/math.Pi)/left)
	knee, closest := min(f.scale, f.reach), 10*max(f.after.closest*f.after.length, f.before.closest*f.before.length)
	for j := n; j >= 1; j-- {
		if d := knee * math.Exp(rate*(math.Sqrt(j)-math.Sqrt(n))); d > closest {
			all = append(all, d)
		}
	}
	ratio := math.Exp(rate / (2 * math.Sqrt(n)))
	for d := knee * ratio; d < f.reach; d *= ratio {
		all = append(all, d)
	}
	return all
}

func (f *fan) addTo(b *basis) {
	if f.closed || f.level == 0 {
		return
	}
	for k, anchor := range f.anchors {
		clearance := b.clearance(anchor)
		for _, e := range f.powers() {
			if e != 0 || k == 0 {
				size := math.Pow(cmplx.Abs(anchor-f.at)/clearance, real(e))
				b.add(input{at: f.at, exponent: e, size: size, anchored: true, anchor: anchor}, source{anchor, clearance, 0.5})
				b.sources = append(b.sources, source{f.out(min(f.scale, f.reach) / 4), min(f.scale, f.reach) / 5, 0.5})
			}
		}
	}
	for _, d := range f.distances() {
		b.addPole(f.out(d), 1)
	}
}

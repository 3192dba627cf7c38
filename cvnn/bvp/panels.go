package bvp

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// panel is a span of a side, with the share at which a polynomial is furthest from its shape or data.
type panel struct {
	span
	roughest, misfit float64
}

const (
	mostPanels  = 48   // of a side
	panelMisfit = 1e-6 // of the data's size
)

// resolve halves each side's roughest panel until all are smooth. Narrow peaks in the data so get
// points of their own, for the fit, the check and the integrals.
func (b *boundary) resolve() {
	for i := range b.sides {
		s, size := &b.sides[i], 1e-300
		for k := range 4 * windows {
			size = max(size, cmplx.Abs(s.data(s.span.at((float64(k)+0.5)/(4*windows)))))
		}
		measure := func(part span) panel {
			data := interpolate(func(share float64) complex128 { return times(1/size, s.data(s.span.at(share))) }, part)
			if s.shape != "segment" {
				if shape := interpolate(func(share float64) complex128 { return times(1/s.length, b.in(s.point(share))) }, part); shape.misfit > data.misfit {
					return shape
				}
			}
			return data
		}
		for s.panels = []panel{measure(span{0, 1})}; len(s.panels) < mostPanels; {
			worst, misfit := -1, panelMisfit
			for k, p := range s.panels {
				if p.misfit > misfit && p.width() > 2e-5 {
					worst, misfit = k, p.misfit
				}
			}
			if worst < 0 {
				break
			}
			left, right := s.panels[worst].halves()
			s.panels = slices.Replace(s.panels, worst, worst+1, measure(left), measure(right))
		}
	}
}

func (s span) halves() (left, right span) { return span{s.low, s.at(0.5)}, span{s.at(0.5), s.high} }

// interpolate compares f with its polynomial through Chebyshev points, on a fine grid.
func interpolate(f func(float64) complex128, part span) panel {
	const order = 14
	var nodes, weights [order]float64
	var values [order]complex128
	for k := range nodes {
		sin, cos := math.Sincos(math.Pi * (float64(k) + 0.5) / order)
		nodes[k], weights[k] = (1-cos)/2, sin*float64(1-k%2*2)
		values[k] = f(part.at(nodes[k]))
	}
	p, samples := panel{span: part, roughest: part.at(0.5)}, 2*order+int(4*windows*part.width())
	for i := range samples {
		x, sum, total := (float64(i)+0.43)/float64(samples), 0i, 0.0
		for k, node := range nodes {
			w := weights[k] / (x - node)
			sum, total = sum+times(w, values[k]), total+w
		}
		if off := f(part.at(x)) - times(1/total, sum); dot(off, off) > p.misfit*p.misfit {
			p.roughest, p.misfit = part.at(x), cmplx.Abs(off)
		}
	}
	return p
}

// node is a site with its share of the scaled boundary's length.
type node struct {
	site
	length float64
}

const gaussOrder = 64

// nodes returns those of a Gauss rule on each panel, of the given order on a side that is one panel.
func (b *boundary) nodes(order int) (all []node) {
	for i := range b.sides {
		s := &b.sides[i]
		n := order / min(len(s.panels), 3)
		shares, weights := make([]float64, n), make([]float64, n)
		for _, p := range s.panels {
			quad.Legendre{}.FixedLocations(shares, weights, p.low, p.high)
			for k, share := range shares {
				at := b.site(s, share)
				all = append(all, node{at, weights[k] * at.speed})
			}
		}
	}
	return all
}

// imbalance returns the integral of f over the scaled boundary, or 0 if that is small beside the
// integral of size or the error of the rule.
func (b *boundary) imbalance(f func(site) (value, size float64)) float64 {
	var sums [2]float64
	var total float64
	for i := range sums {
		for _, n := range b.nodes(gaussOrder - 17*i) {
			value, size := f(n.site)
			sums[i], total = sums[i]+value*n.length, total+size*n.length/2
		}
	}
	if math.Abs(sums[0]) <= 1e-6*total+3*math.Abs(sums[0]-sums[1]) {
		return 0
	}
	return sums[0]
}

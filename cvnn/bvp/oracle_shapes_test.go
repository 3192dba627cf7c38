package bvp_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
)

// edge is a segment, or an arc that turns through an angle. Shapes are about 1 across.
type edge struct {
	a, b, centre complex128
	turn         float64
}

func bulged(a, b complex128, turn float64) edge {
	return edge{a, b, (a+b)/2 + (b-a)*complex(0, 0.5/math.Tan(turn/2)), turn}
}

func (e edge) at(t float64) complex128 {
	if e.turn == 0 {
		return e.a + complex(t, 0)*(e.b-e.a)
	}
	return e.centre + (e.a-e.centre)*cmplx.Rect(1, t*e.turn)
}

func (e edge) normal(z complex128) complex128 {
	if e.turn == 0 {
		return cmplx.Rect(1, cmplx.Phase(e.b-e.a)-math.Pi/2)
	}
	return cmplx.Rect(math.Copysign(1, e.turn), cmplx.Phase(z-e.centre))
}

func joined(vertices ...complex128) (edges []edge) {
	for i, a := range vertices {
		edges = append(edges, edge{a: a, b: vertices[(i+1)%len(vertices)]})
	}
	return edges
}

// shape has an outer loop, and then holes.
type shape struct {
	loops    [][]edge
	hearts   []complex128 // a point in each hole
	mirrored bool         // its first edge lies on the real axis, and the rest above it
}

type dice struct{ *rand.Rand }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d dice) decades(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }
func (d dice) complex() complex128               { return complex(d.NormFloat64(), d.NormFloat64()) }

// star returns vertices round 0, anticlockwise.
func (d dice) star(n int, least float64) (vertices []complex128) {
	for k := range n {
		vertices = append(vertices, cmplx.Rect(d.between(least, 1), 2*math.Pi*(float64(k)+d.between(-0.2, 0.2))/float64(n)))
	}
	return vertices
}

var families = []string{"polygon", "arcs", "slender", "holes", "bent", "neck", "ring", "foot"}

func (d dice) shape(family string) shape {
	one := func(edges []edge) shape { return shape{loops: [][]edge{edges}} }
	switch h := complex(0, d.decades(0.002, 0.2)); family {
	case "polygon":
		return one(joined(d.star(3+d.IntN(5), 0.35)...))
	case "arcs":
		edges := joined(d.star(3+d.IntN(3), 0.7)...)
		for i, e := range edges {
			if d.IntN(3) > 0 {
				edges[i] = bulged(e.a, e.b, []float64{-0.5, -0.2, 0.5, 1.5, 2.5}[d.IntN(5)])
			}
		}
		return one(edges)
	case "slender":
		return shape{loops: [][]edge{joined(0, 1, 1+h*complex(d.between(0.5, 1), 0), h)}, mirrored: d.IntN(3) == 0}
	case "bent":
		w := complex(d.decades(0.02, 0.4), 0)
		return one(joined(0, 1, 1+w*1i, w+w*1i, w+1i, 1i))
	case "neck":
		w := complex(d.decades(0.01, 0.2), 0)
		return shape{loops: [][]edge{joined(0, 1, 1+0.5i, 0.5+w*1i, 0.5i)}, mirrored: d.IntN(2) == 0}
	case "ring":
		inner := complex(d.between(0.05, 0.95), 0)
		centre := (1 - inner) * complex(d.between(0, 0.7), 0)
		return shape{loops: [][]edge{{{1, 1, 0, 2 * math.Pi}}, {{centre + inner, centre + inner, centre, -2 * math.Pi}}}, hearts: []complex128{centre}}
	case "foot": // one edge is short
		return one(joined(0, complex(imag(h), 0), 1, 1+1i, 1i))
	}
	s := shape{loops: [][]edge{joined(0, 2, 2+1i, 1i)}, mirrored: d.IntN(3) == 0}
	for k := range 1 + d.IntN(2) {
		centre, radius := complex(float64(k)+d.between(0.4, 0.6), d.between(0.4, 0.6)), complex(d.decades(0.02, 0.3), 0)
		hole := []edge{{centre + radius, centre + radius, centre, -2 * math.Pi}}
		if d.IntN(2) == 0 {
			vertices := d.star(3+d.IntN(2), 0.8)
			for i, v := range vertices {
				vertices[i] = centre + radius*v
			}
			slices.Reverse(vertices)
			hole = joined(vertices...)
		}
		s.loops, s.hearts = append(s.loops, hole), append(s.hearts, centre)
	}
	return s
}

// locate returns how far z is from the boundary, and whether it is within.
func (s shape) locate(z complex128) (distance float64, inside bool) {
	const steps = 200
	distance, turn := math.Inf(1), 0.0
	for _, e := range slices.Concat(s.loops...) {
		for k, a := 1, e.a; k <= steps; k++ {
			b := e.at(float64(k) / steps)
			distance, turn, a = min(distance, cmplx.Abs(b-z)), turn+cmplx.Phase((b-z)/(a-z)), b
		}
	}
	return distance, turn > math.Pi
}

// holomorphicSum is a cubic, with poles and logarithms.
type holomorphicSum struct {
	cubic       [4]complex128
	poles, logs [][2]complex128 // each a place and a factor
}

func (f holomorphicSum) at(z complex128) (value, first, second complex128) {
	c := f.cubic
	value, first, second = c[0]+z*(c[1]+z*(c[2]+z*c[3])), c[1]+z*(2*c[2]+3*z*c[3]), 2*c[2]+6*z*c[3]
	for _, p := range f.poles {
		r := 1 / (z - p[0])
		value, first, second = value+p[1]*r, first-p[1]*r*r, second+2*p[1]*r*r*r
	}
	for _, p := range f.logs {
		r := 1 / (z - p[0])
		value, first, second = value-p[1]*cmplx.Log(r), first+p[1]*r, second-p[1]*r*r
	}
	return value, first, second
}

// function returns one with poles outside the shape. On a mirrored shape it is real on the real axis.
func (d dice) function(s shape) (f holomorphicSum) {
	edges := slices.Concat(s.loops...)
	for range 2 {
		e := edges[d.IntN(len(edges))]
		z, out := e.at(d.Float64()), d.decades(0.03, 1)
		z += complex(out, 0) * e.normal(z)
		if distance, inside := s.locate(z); !inside && distance > out/2 && (!s.mirrored || imag(z) > 0) {
			f.poles = append(f.poles, [2]complex128{z, d.complex() * complex(out*out, 0)})
		}
	}
	for k := range f.cubic {
		if f.cubic[k] = d.complex(); s.mirrored {
			f.cubic[k] = complex(real(f.cubic[k]), 0)
		}
	}
	return f
}

// reflected adds the mirror image of each singularity.
func (f holomorphicSum) reflected() holomorphicSum {
	for _, terms := range []*[][2]complex128{&f.poles, &f.logs} {
		for _, p := range *terms {
			*terms = append(*terms, [2]complex128{cmplx.Conj(p[0]), cmplx.Conj(p[1])})
		}
	}
	return f
}

package bvp

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// frame scales the plane. The solver sees the domain within the unit disc.
type frame struct {
	centre complex128
	size   float64
}

func (f frame) in(z complex128) complex128  { return (z - f.centre) / complex(f.size, 0) }
func (f frame) out(z complex128) complex128 { return f.centre + z*complex(f.size, 0) }

// rounding returns the error of a scaled point.
func (f frame) rounding() float64 { return 2e-16 * (1 + cmplx.Abs(f.centre)/f.size) }

// side is a smooth part of a piece. Its methods take shares of the way along it.
type side struct {
	*Piece
	span
	loop          int       // 0 for the outer one
	before, after int       // its neighbours' indices
	vertex        int       // its first in its loop's outline
	panels        []panel   // on each of which its shape and data are nearly polynomials
	shares        []float64 // of its vertices, and 1
	length        float64   // scaled
	// closest is how near to its start, as a share, rounding lets a derivative or a jump be evaluated.
	closest float64
}

func (s *side) point(share float64) complex128 { return s.Piece.at(s.span.at(share)) }

func (s *side) velocity(share float64) complex128 {
	return s.Piece.velocity(s.span.at(share), s.low, s.high) * complex(s.width(), 0)
}

// boundary is a checked one. Side i begins at corner i.
type boundary struct {
	frame
	sides []side
	domain
	err error // about the first data that was not finite
}

func newBoundary(loops [][]Piece, given frame) (*boundary, error) {
	b := &boundary{frame: given}
	if err := b.measure(slices.Concat(loops...)); err != nil {
		return nil, err
	}
	for _, pieces := range loops {
		if err := b.addLoop(pieces); err != nil {
			return nil, err
		}
	}
	if err := b.checkHoles(); err != nil {
		return nil, err
	}
	b.resolve()
	return b, nil
}

func (b *boundary) addLoop(pieces []Piece) error {
	if err := b.checkClosed(pieces); err != nil {
		return err
	}
	first, loop := len(b.sides), len(b.domain)
	for i := range pieces {
		p, spans := &pieces[i], []span{{0, 1}}
		rounding := b.rounding() * b.size / max(cmplx.Abs(p.at(0.4)-p.at(0)), cmplx.Abs(p.at(1)-p.at(0)))
		if p.curve != nil {
			spans = smoothSpans(p.at, spans, rounding)
		}
		for _, smooth := range spans {
			for _, s := range closeGaps(smoothSpans(p.data, []span{smooth}, rounding)) {
				b.sides = append(b.sides, side{Piece: p, span: s, loop: loop, before: len(b.sides) - 1, after: len(b.sides) + 1})
			}
		}
	}
	last := len(b.sides) - 1
	b.sides[first].before, b.sides[last].after, b.domain = last, first, append(b.domain, nil)
	for i := first; i <= last; i++ {
		if err := b.trace(&b.sides[i]); err != nil {
			return err
		}
	}
	o := b.domain[loop]
	switch i, j, z, found := o.crossing(); {
	case found:
		return fmt.Errorf("bvp: the boundary crosses or touches itself at %.6g, in %s and %s (counting from 0); a slit or a cut to a hole counts too", b.out(z), b.nameOf(loop, i), b.nameOf(loop, j))
	case loop == 0 && o.area() <= 0:
		return errors.New("bvp: the boundary runs clockwise; pieces must run with the domain on their left")
	case loop > 0 && o.area() >= 0:
		return fmt.Errorf("bvp: hole %d (counting from 0) runs anticlockwise; pieces must run with the domain on their left, as Arc(centre, radius, 2*math.Pi, 0) does", loop-1)
	}
	return nil
}

// checkHoles requires each to lie within the outer loop, and apart from the others.
func (b *boundary) checkHoles() error {
	for k, hole := range b.domain {
		for l, other := range b.domain[:k] {
			if i, j, z, found := hole.meeting(other); found {
				return fmt.Errorf("bvp: %s (counting from 0) crosses or touches %s at %.6g", b.nameOf(k, i), b.nameOf(l, j), b.out(z))
			} else if l == 0 && !other.encloses(hole[0]) {
				return fmt.Errorf("bvp: hole %d (counting from 0) lies outside the domain", k-1)
			} else if l > 0 && (other.encloses(hole[0]) || hole.encloses(other[0])) {
				return fmt.Errorf("bvp: one of holes %d and %d (counting from 0) lies within the other", l-1, k-1)
			}
		}
	}
	return nil
}

// measure sets the frame, unless it was given.
func (b *boundary) measure(pieces []Piece) error {
	var xs, ys []float64
	for i := range pieces {
		for k := range 65 {
			z := pieces[i].at(float64(k) / 64)
			if !linalg.Finite(cmplx.Abs(z)) {
				return fmt.Errorf("bvp: %s (counting from 0) has the point %v, %d/64 of the way along", pieces[i].name, z, k)
			}
			xs, ys = append(xs, real(z)), append(ys, imag(z))
		}
	}
	if b.size == 0 {
		b.centre = complex(slices.Min(xs)/2+slices.Max(xs)/2, slices.Min(ys)/2+slices.Max(ys)/2)
		for i := range xs {
			b.size = max(b.size, cmplx.Abs(complex(xs[i], ys[i])-b.centre))
		}
	}
	if !(b.rounding() < 1e-5) {
		return fmt.Errorf("bvp: a domain of size %g is lost in the rounding of its position, %g", b.size, b.centre)
	}
	return nil
}

func (b *boundary) checkClosed(pieces []Piece) error {
	meet := func(y, z complex128) bool { return cmplx.Abs(y-z) <= b.size*(1e-8+50*b.rounding()) }
	for i := range pieces {
		next := (i + 1) % len(pieces)
		end, start, hint := pieces[i].at(1), pieces[next].at(0), ""
		switch {
		case meet(end, start):
			continue
		case meet(end, pieces[next].at(1)) && next != i:
			hint = fmt.Sprintf("; %s runs the wrong way", pieces[next].name)
		case meet(pieces[i].at(0), start) && next != i:
			hint = fmt.Sprintf("; %s runs the wrong way", pieces[i].name)
		case meet(end, pieces[0].at(0)):
			return fmt.Errorf("bvp: %s (counting from 0) starts a second loop; give holes to Hole, one at a time", pieces[next].name)
		case slices.ContainsFunc(pieces, func(p Piece) bool { return meet(end, p.at(0)) }):
			hint = "; list the pieces in order"
		}
		return fmt.Errorf("bvp: the boundary is open: %s (counting from 0) ends at %.9g, and %s starts at %.9g%s", pieces[i].name, end, pieces[next].name, start, hint)
	}
	return nil
}

// trace adds a side to its loop's outline.
func (b *boundary) trace(s *side) error {
	before := &b.sides[s.before]
	if s.vertex, s.shares = len(b.domain[s.loop]), []float64{0, 1}; s.shape != "segment" {
		s.shares = []float64{0, 0.07, 0.18, 0.31, 0.44, 0.58, 0.71, 0.83, 0.94, 1}
	}
	for k := 0; k+1 < len(s.shares); {
		part := span{s.shares[k], s.shares[k+1]}
		from, to, off := b.in(s.point(part.low)), b.in(s.point(part.high)), 0.0
		for _, share := range [3]float64{0.23, 0.5, 0.79} {
			z := b.in(s.point(part.at(share)))
			off = max(off, cmplx.Abs(z-foot(from, to, z)))
		}
		switch chord := cmplx.Abs(to - from); {
		case !(chord > 1e-11):
			return fmt.Errorf("bvp: %s (counting from 0) stands still or is not finite at %.6g", s.name, s.point(part.low))
		case len(b.domain[s.loop]) > 20000:
			return fmt.Errorf("bvp: %s (counting from 0) is too jagged to follow", s.name)
		case off > min(sag, chord/100+10*b.rounding()) && part.width() > 1e-5:
			s.shares = slices.Insert(s.shares, k+1, part.at(0.5))
		case off <= sag && chord > 1e-2 && part.width() <= 1e-5 && s.curve != nil:
			return fmt.Errorf("bvp: the boundary is open: %s (counting from 0) jumps at %.6g", s.name, s.point(part.low))
		default:
			b.domain[s.loop], s.length, k = append(b.domain[s.loop], from), s.length+chord, k+1
		}
	}
	gap := cmplx.Abs(s.point(0)-before.point(1)) / b.size
	if gap > 1e-3 {
		return fmt.Errorf("bvp: the boundary is open: %s (counting from 0) jumps from %.6g to %.6g", s.name, before.point(1), s.point(0))
	}
	s.closest = min(max(1e6*b.rounding(), 1e3*gap)/s.length, 1e-3)
	return nil
}

func (b *boundary) nameOf(loop, edge int) (name string) {
	for _, s := range b.sides {
		if s.loop == loop && s.vertex <= edge {
			name = s.name
		}
	}
	return name
}

// site is a point of the boundary, scaled, with its data as given.
type site struct {
	place
	side         *side
	normal, data complex128
	speed        float64
}

func (b *boundary) site(s *side, share float64) site {
	z, v, o := b.in(s.point(share)), s.velocity(share), b.domain[s.loop]
	edge, _ := slices.BinarySearch(s.shares, share)
	if edge = s.vertex + max(edge-1, 0); share == 1 {
		z = o.vertex(edge + 1)
	}
	// Where two pieces share one function, each takes its own limit at their corner.
	margin := 1e-12 + 4*b.rounding()/s.length
	data := s.data(s.span.at(min(max(share, margin), 1-margin)))
	if !linalg.Finite(cmplx.Abs(data)) && b.err == nil {
		b.err = fmt.Errorf("bvp: the %s data of %s (counting from 0) is not finite at %.6g", s.kind, s.name, b.out(z))
	}
	normal := cmplx.Rect(1, cmplx.Phase(v)-math.Pi/2)
	if s.kind == traction && s.scalar != nil { // a pressure
		data *= -normal
	}
	return site{place{z, foot(o[edge], o.vertex(edge+1), z), s.loop, edge}, s, normal, data, cmplx.Abs(v) / b.size}
}

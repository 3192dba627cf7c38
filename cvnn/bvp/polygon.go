package bvp

import "slices"

// Polygon is the closed path through the vertices. A condition on it holds on every side, and Sides
// lets each have its own.
func Polygon(vertices ...complex128) Piece {
	if n := len(vertices); n > 1 && vertices[0] == vertices[n-1] {
		vertices = vertices[:n-1]
	}
	return Piece{shape: "polygon", vertices: slices.Clone(vertices)}
}

// Sides returns a polygon's segments, of which number i starts at vertex i. Each has the polygon's
// condition, if any, until it is given another, which replaces the last each time. Any other piece is its own only side.
func (p Piece) Sides() []Piece {
	if len(p.vertices) < 3 {
		return []Piece{p}
	}
	sides := make([]Piece, len(p.vertices))
	for i, a := range p.vertices {
		s := p
		s.shape, s.a, s.b, s.to = "segment", a, p.vertices[(i+1)%len(p.vertices)], 1
		s.vertices, s.replaceable = nil, true
		sides[i] = s
	}
	return sides
}

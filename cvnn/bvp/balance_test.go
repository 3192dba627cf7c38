package bvp

import (
	"math"
	"testing"
)

// A solution that is 0 everywhere leaves the whole load unbalanced, so beam theory gives what the test must find.
func TestImbalanceIsThatOfStatics(t *testing.T) {
	sides := func() []Piece { return Polygon(0, 100, 100+10i, 10i).Sides() }
	beam, fin := sides(), sides()
	for i, load := range []complex128{0, -1i, 0} {
		beam[i], fin[i] = beam[i].Traction(Constant(load)), fin[i].Neumann(Constant(-imag(load)))
	}
	beam[3], fin[3] = beam[3].Displacement(Constant(0i)), fin[3].Dirichlet(Constant(0.0))
	body, heat := PlaneStress(1, 0.3, beam...), Laplace(fin...)
	for _, c := range []struct {
		eq    equation
		loops [][]Piece
		want  float64
	}{
		{&body.blank, body.loops, 1 + 6*10*100/100},   // the shear and the bending stress at the clamp
		{&heat.blank, heat.loops, 10 * (1 + 50.0/10)}, // the flux, and the slenderness at the middle
	} {
		s, err := newSolver(c.eq, c.loops, settings{})
		if err != nil {
			t.Fatal(err)
		}
		found := s.check(s.probes(s.cells([]source{{0, 1, 50}}), 4))
		s.sizes = sizes{1, 1}
		if got := s.imbalance(found) * s.field.unit; math.Abs(got/c.want-1) > 0.02 {
			t.Errorf("the imbalance is %g, not %g", got, c.want)
		}
	}
}

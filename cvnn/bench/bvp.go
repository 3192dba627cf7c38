package main

import (
	"fmt"
	"math"
	"math/cmplx"
	"path/filepath"

	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/cvnn/dataio"
	"example.com/cvnnlab/cvnn/table"
)

// posed is a boundary-value problem whose solution is known.
type posed[S bvp.Potential | bvp.Deformation] struct {
	name    string
	problem func() *bvp.Problem[S]
	errorOf func(*S) float64
}

func (p posed[S]) solve(tolerance float64) (off, seconds float64) {
	var solution *S
	seconds = timed(func() { solution = solved(p.problem(), tolerance) })
	return p.errorOf(solution), seconds
}

func (p posed[S]) report(t *table.Table, solver string) {
	off, seconds := p.solve(bvp.DefaultTolerance)
	t.Add(p.name, solver, off, seconds)
}

// race asks Solve for the error that Adam ends with, and for less if that does not give it inside.
func (p posed[S]) race(s *session, t *table.Table) {
	timings := s.run(nil, "bvp.py", p.name)
	if len(timings) == 0 {
		return
	}
	adam := fastest(timings)
	goal := real(must(dataio.ReadSignal(filepath.Join(s.dir, adam.Result)))[0])
	t.Add(p.name, adam.Name, goal, adam.Seconds)
	for tolerance := goal; ; tolerance /= 2 {
		if off, seconds := p.solve(tolerance); off <= goal {
			t.Add(p.name, fmt.Sprintf("Tolerance(%.1e)", tolerance), off, seconds)
			s.compare("the "+p.name+", to Adam's error", seconds, adam.Name, adam.Seconds)
			return
		}
	}
}

func (s *session) boundaryValues() {
	s.finiteElements()
	t := table.New("Boundary-value problems", "problem", "solver", "error", "seconds").Format("%.1e", "error").Format("%.3g", "seconds")
	square := posed[bvp.Potential]{"square", squareProblem, squareError}
	square.report(t, "the defaults")
	square.race(s, t)
	ring := posed[bvp.Deformation]{"ring", ringProblem, ringError}
	ring.report(t, "the defaults")
	ring.race(s, t)
	posed[bvp.Potential]{"L shape", shapeLProblem, shapeLError}.report(t, "the defaults")
	posed[bvp.Potential]{"L shape", func() *bvp.Problem[bvp.Potential] { return shapeLProblem().Hidden(12) }, shapeLError}.report(t, "Hidden(12)")
	fmt.Println(t.Markdown())
}

func harmonic(z complex128) float64 { return real(z*z + cmplx.Exp(z)) }

func squareProblem() *bvp.Problem[bvp.Potential] {
	side := func(normal complex128) bvp.Piece { return bvp.Segment(normal*(0.5-0.5i), normal*(0.5+0.5i)) }
	pieces := []bvp.Piece{side(1i).Dirichlet(harmonic)}
	for _, normal := range []complex128{-1, -1i, 1} {
		pieces = append(pieces, side(normal).Neumann(func(z complex128) float64 { return real(normal * (2*z + cmplx.Exp(z))) }))
	}
	return bvp.Laplace(pieces...)
}

func squareError(s *bvp.Potential) (worst float64) {
	for i := range 41 * 41 {
		z := complex(float64(i%41)/40-0.5, float64(i/41)/40-0.5)
		worst = max(worst, math.Abs(s.Value(z)-harmonic(z)))
	}
	return worst
}

func ringProblem() *bvp.Problem[bvp.Deformation] {
	return bvp.Elasticity(1, 1,
		bvp.Segment(0.5, 2).Symmetry(), bvp.Arc(0, 2, 0, math.Pi/2).Traction(func(z complex128) complex128 { return z / 2 }),
		bvp.Segment(2i, 0.5i).Symmetry(), bvp.Arc(0, 0.5, math.Pi/2, 0).Traction(bvp.Constant(0i)))
}

// ringError is that of σxx against Lamé's, in relative L2 on a polar grid.
func ringError(s *bvp.Deformation) float64 {
	var off, size float64
	for i := range 30 * 30 {
		r, angle := 0.5+1.5*float64(i%30)/29, math.Pi/2*float64(i/30)/29
		xx, _, _ := s.Stress(cmplx.Rect(r, angle))
		want := (16 - 4*math.Cos(2*angle)/(r*r)) / 15
		off, size = math.Hypot(off, xx-want), math.Hypot(size, want)
	}
	return off / size
}

func shapeLProblem() *bvp.Problem[bvp.Potential] {
	return bvp.Laplace(bvp.Polygon(0, 2, 2+1i, 1+1i, 1+2i, 2i).Dirichlet(func(z complex128) float64 { return real(z) * real(z) }))
}

// shapeLError is against Gopal and Trefethen's value beside the inner corner.
func shapeLError(s *bvp.Potential) float64 { return math.Abs(s.Value(0.99+0.99i) - 1.0267919261073) }

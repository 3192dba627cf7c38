package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/integrate/quad"

	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/cvnn/table"
)

// finiteElements times us and scikit-fem to equal errors in one number. Each gets its cheapest setting that
// meets the goal, provided that the next one does too.
func (s *session) finiteElements() {
	t := table.New("Against quadratic finite elements", "problem", "error", "Tolerance", "ours (ms)", "peer", "peer (ms)", "ratio").
		Format("%.0e", "error", "Tolerance").Format("%.1f", "ours (ms)", "peer (ms)", "ratio")
	for _, p := range []struct {
		name  string
		known float64
		solve func(tolerance float64) float64
	}{
		{"torsion", 0.140577014955154, torsionConstant}, {"resistor", 2.55852314236, resistanceOfL}, {"heat", 18.253756537, heatInT4},
		{"cook", 23.967741, cooksDeflection}, {"cantilever", 0.191620466, cantileversDeflection},
	} {
		for _, goal := range []float64{1e-3, 1e-5} {
			meets := func(tolerance float64) bool { return math.Abs(p.solve(tolerance)/p.known-1) <= goal }
			tolerance := 0.1
			for !meets(tolerance) || !meets(tolerance/10) {
				if tolerance /= 10; tolerance < 1e-10 {
					log.Fatalf("%s does not come within %g", p.name, goal)
				}
			}
			ours := 1000 * timed(func() { p.solve(tolerance) })
			if peer := s.run([]string{"OPENBLAS_NUM_THREADS=1"}, "bvp_fem.py", fmt.Sprint(p.name, " ", p.known, " ", goal)); len(peer) > 0 {
				t.Add(p.name, goal, tolerance, ours, peer[0].Name, 1000*peer[0].Seconds, 1000*peer[0].Seconds/ours)
			} else {
				t.Add(p.name, goal, tolerance, ours, "", "", "")
			}
		}
	}
	fmt.Println(t.Markdown())
}

func solved[S bvp.Potential | bvp.Deformation](p *bvp.Problem[S], tolerance float64) *S {
	return must(p.Tolerance(tolerance).Solve(context.Background()))
}

// torsionConstant is a unit square's, from its warping function. The four sides give equal shares.
func torsionConstant(tolerance float64) float64 {
	var sides []bvp.Piece
	for _, n := range []complex128{1, 1i, -1, -1i} {
		sides = append(sides, bvp.Segment(n*(0.5-0.5i), n*(0.5+0.5i)).Neumann(func(z complex128) float64 { return imag(z * cmplx.Conj(n)) }))
	}
	warping := solved(bvp.Laplace(sides...), tolerance)
	return 1.0/6 - 4*quad.Fixed(func(y float64) float64 { return y * warping.Value(complex(0.5, y)) }, -0.5, 0.5, 30, nil, 0)
}

func resistanceOfL(tolerance float64) float64 {
	sides := bvp.Polygon(0, 2, 2+1i, 1+1i, 1+2i, 2i).Symmetry().Sides()
	sides[1], sides[4] = sides[1].Dirichlet(bvp.Constant(0.0)), sides[4].Dirichlet(bvp.Constant(1.0))
	return 1 / solved(bvp.Laplace(sides...), tolerance).Flux(sides[4])
}

// heatInT4 is NAFEMS's benchmark of that name.
func heatInT4(tolerance float64) float64 {
	sides := bvp.Polygon(0, 0.6, 0.6+1i, 1i).Robin(750, 52, bvp.Constant(0.0)).Sides()
	sides[0], sides[3] = sides[0].Dirichlet(bvp.Constant(100.0)), sides[3].Symmetry()
	return solved(bvp.Laplace(sides...), tolerance).Value(0.6 + 0.2i)
}

// sheared returns a quadrilateral's sides, with a shear on the second and the fourth clamped.
func sheared(vertices ...complex128) []bvp.Piece {
	sides := bvp.Polygon(vertices...).Traction(bvp.Constant(0i)).Sides()
	sides[1], sides[3] = sides[1].Traction(bvp.Constant(1i)), sides[3].Displacement(bvp.Constant(0i))
	return sides
}

func cooksDeflection(tolerance float64) float64 {
	return imag(solved(bvp.PlaneStress(1, 1.0/3, sheared(0, 48+44i, 48+60i, 44i)...), tolerance).Displacement(48+52i)) / 16
}

func cantileversDeflection(tolerance float64) float64 {
	return imag(solved(bvp.PlaneStress(210e3, 0.3, sheared(0, 100, 100+10i, 10i)...), tolerance).Displacement(100 + 5i))
}

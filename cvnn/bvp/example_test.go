package bvp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"example.com/cvnnlab/cvnn/bvp"
)

// A half disc is warm along its arc, and cold along its diameter.
func ExampleLaplace() {
	heat, err := bvp.Laplace(
		bvp.Segment(-1, 1).Dirichlet(bvp.Constant(20.0)),
		bvp.Arc(0, 1, 0, math.Pi).Dirichlet(bvp.Constant(80.0)),
	).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %v\n", heat.Value(0.5i), heat.Reached)
	// Output: 55.420 true
}

// A quarter of a pipe is under a pressure of 3 from within.
func ExampleElasticity() {
	const lambda, mu = 1, 1
	pipe, err := bvp.Elasticity(lambda, mu,
		bvp.Segment(1, 2).Symmetry(),
		bvp.Arc(0, 2, 0, math.Pi/2).Traction(bvp.Constant(0i)),
		bvp.Segment(2i, 1i).Symmetry(),
		bvp.Arc(0, 1, math.Pi/2, 0).Traction(func(z complex128) complex128 { return 3 * z }),
	).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	radial, hoop, _ := pipe.Stress(1)
	fmt.Printf("%.4f %.4f\n", radial, hoop)
	// Output: -3.0000 5.0000
}

// The flux through the core of a coaxial cable is its capacitance, 2π/ln 2.
func ExampleProblem_Hole() {
	shield := bvp.Arc(0, 2, 0, 2*math.Pi).Dirichlet(bvp.Constant(0.0))
	core := bvp.Arc(0, 1, 2*math.Pi, 0).Dirichlet(bvp.Constant(1.0))
	u, err := bvp.Laplace(shield).Hole(core).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5f\n", u.Flux(core))
	// Output: 9.06472
}

// A steel cantilever, 100 mm by 10 mm, is clamped on the left and carries 1 MPa on top.
func ExamplePlaneStress() {
	const young, poisson = 210e3, 0.3
	sides := bvp.Polygon(0, 100, 100+10i, 10i).Traction(bvp.Constant(0i)).Sides()
	sides[2] = sides[2].Pressure(bvp.Constant(1.0))
	sides[3] = sides[3].Displacement(bvp.Constant(0i))
	beam, err := bvp.PlaneStress(young, poisson, sides...).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("sag %.3f mm, reaction %.1f N/mm, ", -imag(beam.Displacement(100+5i)), imag(beam.Force(sides[3])))
	fmt.Printf("von Mises %.1f MPa\n", beam.VonMises(50))
	// Output: sag 0.721 mm, reaction 100.0 N/mm, von Mises 74.8 MPa
}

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

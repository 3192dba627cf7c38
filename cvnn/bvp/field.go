package bvp

import (
	"fmt"
	"time"

	"example.com/cvnnlab/cvnn"
)

// Report says how well a solution meets its conditions, at points that it did not train on.
type Report struct {
	// BoundaryError is the largest error of a condition, in the units of u or of stress. If all are
	// Dirichlet conditions, no error inside is larger. docs/bvp.md says how the others count.
	BoundaryError float64
	// RelativeError is that as a share of the data's size, and Worst is where it lies.
	RelativeError float64
	Worst         complex128
	// Reached is set if RelativeError is within Tolerance.
	Tolerance float64
	Reached   bool
	// Points is the number of those that the network was trained on.
	Points, Iterations int
	Elapsed            time.Duration
	// History has the root mean square of the relative errors at those, after each iteration.
	History []Step
}

// Step is an iteration of training.
type Step struct {
	Error   float64
	Elapsed time.Duration
}

// field is what the solutions share.
type field struct {
	Report
	chart
	net  *cvnn.Network
	unit float64 // of the data
}

func (f *field) base() *field { return f }

func (f *field) String() string {
	if f.net == nil {
		return "no solution"
	}
	text := fmt.Sprintf("boundary error %.2g (%.2g of the data's size) after %d iterations on %d points: %v", f.BoundaryError, f.RelativeError, f.Iterations, f.Points, f.net)
	if !f.Reached {
		text += fmt.Sprintf("\nThe tolerance of %.2g was not reached. The error is largest at %.4g.", f.Tolerance, f.Worst)
	}
	return text
}

// Network returns a copy of the network. Its inputs are z, scaled, and any for corners and poles.
func (f *field) Network() *cvnn.Network { return f.net.Clone() }

// Outline returns the vertices of a polygon that follows the boundary, for plots.
func (f *field) Outline() (vertices []complex128) {
	for _, z := range f.outline {
		vertices = append(vertices, f.out(z))
	}
	return vertices
}

// Contains reports whether z lies in the domain, or within a ten-thousandth of its radius from it.
func (f *field) Contains(z complex128) bool {
	_, inside := f.find(z)
	return inside
}

func (f *field) find(z complex128) (place, bool) {
	if z = f.in(z); f.net == nil || !(dot(z, z) < 1e100) {
		return place{}, false
	}
	at, inside := f.outline.locate(z)
	return at, inside || at.distance() <= 2*sag
}

// evaluate returns nil outputs outside the domain.
func (f *field) evaluate(z complex128) (place, []cvnn.Jet) {
	at, inside := f.find(z)
	if !inside {
		return at, nil
	}
	return at, f.outputsAt(at)
}

func (f *field) outputsAt(p place) []cvnn.Jet {
	y, _ := f.net.Differentiate(f.jets(p)...) // the network fits the inputs, which are finite in the domain
	return y
}

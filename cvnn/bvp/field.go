package bvp

import (
	"fmt"
	"math/cmplx"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn"
)

// Report says how good a solution is. docs/bvp.md says how each error is found.
type Report struct {
	// BoundaryError is the largest error of a condition, at points that were not fitted, in the units
	// of u or of stress. If all are Dirichlet conditions, no error inside is larger. The others count
	// by how much the domain's shape may magnify them.
	BoundaryError float64
	// RelativeError estimates the largest error of u, or of the displacement and the stress, as a
	// share of that quantity's size. Worst is where the conditions are met least well.
	RelativeError float64
	Worst         complex128
	// Reached is set if RelativeError is within Tolerance.
	Tolerance float64
	Reached   bool
	// Points is the number of those that were fitted. Iterations counts rounds of least squares, or
	// iterations of training.
	Points, Iterations int
	Elapsed            time.Duration
	// History has the root mean square of the relative errors at those points, after each iteration.
	History []Step
}

// Step is a round of least squares, or an iteration of training.
type Step struct {
	Error   float64
	Elapsed time.Duration
}

// field is what the solutions share. Its state is the sum of the series' and the trained network's.
type field struct {
	Report
	frame
	domain
	series  series
	trained trained
	unit    float64 // of the data
	width   int     // the number of potentials
	stopped stop
}

func (f *field) base() *field { return f }

func (f *field) solved() bool { return f.series.weights != nil || f.trained.net != nil }

func (f *field) String() string {
	if !f.solved() {
		return "no solution"
	}
	rounds := fmt.Sprint(f.Iterations, " rounds")
	if f.Iterations == 1 {
		rounds = "1 round"
	}
	how := fmt.Sprintf("%s of least squares on %d points, with %d inputs", rounds, f.Points, len(f.series.inputs))
	if f.trained.net != nil {
		how = fmt.Sprintf("%d iterations on %d points: %v", f.Iterations, f.Points, f.trained.net)
	}
	text := fmt.Sprintf("relative error about %.2g (boundary error %.2g) after %s", f.RelativeError, f.BoundaryError, how)
	if f.Reached {
		return text + fmt.Sprintf("\nThe tolerance of %.2g was reached.", f.Tolerance)
	}
	text += fmt.Sprintf("\nThe tolerance of %.2g was not reached. The error is largest at %.4g.", f.Tolerance, f.Worst)
	if f.stopped != "" {
		text += "\nSolve stopped because " + string(f.stopped)
	}
	if hole := slices.IndexFunc(f.domain[1:], outline.thin); hole >= 0 {
		text += fmt.Sprintf("\nHole %d (counting from 0) is thin, which may be the cause. A cut along it, with Symmetry, makes it a part of the outer boundary.", hole)
	}
	return text
}

// Warning is empty if the tolerance was reached, and otherwise says so in a few words, for plots.
func (f *field) Warning() string {
	if f.Reached {
		return ""
	}
	return fmt.Sprintf("tolerance not reached: error about %.2g", f.RelativeError)
}

// Network returns a copy of the network, which after least squares is one linear layer. Its inputs are
// functions of z, scaled: polynomials, poles and the powers of corners.
func (f *field) Network() *cvnn.Network {
	if f.trained.net != nil {
		return f.trained.net.Clone()
	}
	return f.series.network(f.width)
}

// Outline returns the vertices of a polygon that follows the outer boundary, for plots.
func (f *field) Outline() (vertices []complex128) {
	if len(f.domain) == 0 {
		return nil
	}
	return f.unscaled(f.domain[0])
}

// Holes returns such a polygon for each hole.
func (f *field) Holes() (holes [][]complex128) {
	for loop := 1; loop < len(f.domain); loop++ {
		holes = append(holes, f.unscaled(f.domain[loop]))
	}
	return holes
}

func (f *field) unscaled(o outline) (vertices []complex128) {
	for _, z := range o {
		vertices = append(vertices, f.out(z))
	}
	return vertices
}

// Contains reports whether z lies in the domain, or just outside it: by at most a ten-thousandth of its
// radius and, beside a straight side, a hundredth of the thickness of the body or of a gap in it.
func (f *field) Contains(z complex128) bool {
	_, inside := f.find(z)
	return inside
}

func (f *field) find(z complex128) (place, bool) {
	if z = f.in(z); !f.solved() || !(dot(z, z) < 1e100) {
		return place{}, false
	}
	at, inside := f.locate(z)
	if inside {
		return at, true
	}
	o, off := f.domain[at.loop], at.distance()
	a, b := o[at.edge], o.vertex(at.edge+1)
	// Poles crowd outside a corner. A point there, further out than a curve can bulge, is moved to the boundary.
	if f.trained.net == nil && off > 0.1*min(cmplx.Abs(at.foot-a), cmplx.Abs(at.foot-b)) {
		at.z = at.foot
	}
	return at, off <= 2*sag && (off <= 2e-8+50*f.rounding() || off <= f.margin(at.loop, at.edge))
}

func (f *field) stateAt(p place) state {
	y := f.series.at(f.domain, p)
	if f.trained.net != nil {
		for i, part := range f.trained.at(f.domain, p) {
			y[i] += part
		}
	}
	return y
}

// Package bvp solves boundary-value problems in the plane with holomorphic networks. The real part of
// such a network satisfies Laplace's equation exactly, and two outputs those of plane elasticity, so
// only the boundary is trained. The domain must have no holes.
package bvp

import (
	"context"
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Problem describes one whose solution is an S. It needs no settings. Each method changes the problem
// and returns it, and every mistake surfaces in Solve.
type Problem[S Potential | Deformation] struct {
	pieces []Piece
	blank  S
	settings
	errs []error
}

type settings struct {
	tolerance     float64
	maxIterations int
	seed          uint64
	method        cvnn.Method
	steplength    cvnn.Steplength
	// The solver chooses those below that are zero or nil.
	scale              frame
	points             int
	hidden             []int
	cornersAt, polesAt []complex128
}

// DefaultTolerance is the relative boundary error that Solve aims for.
const DefaultTolerance = 1e-7

func newProblem[S Potential | Deformation](pieces []Piece, blank S, kinds ...kind) *Problem[S] {
	p := &Problem[S]{pieces: slices.Clone(pieces), blank: blank, settings: settings{tolerance: DefaultTolerance, maxIterations: 2000}}
	for i, piece := range pieces {
		err := piece.check()
		p.require(err == nil, "piece %d (counting from 0) %v", i, err)
		p.require(err != nil || slices.Contains(kinds, piece.kind), "piece %d (counting from 0) has a %s condition, but this problem takes %v", i, piece.kind, kinds)
	}
	return p.require(len(pieces) > 0, "there are no pieces")
}

func (p *Problem[S]) require(ok bool, format string, args ...any) *Problem[S] {
	if !ok {
		p.errs = append(p.errs, fmt.Errorf("bvp: "+format, args...))
	}
	return p
}

// Tolerance sets the boundary error to aim for, as a share of the data's size.
func (p *Problem[S]) Tolerance(relative float64) *Problem[S] {
	p.tolerance = relative
	return p.require(relative > 0 && linalg.Finite(relative), "Tolerance must be positive and finite, not %g", relative)
}

// MaxIterations bounds all the training together. The default is 2,000.
func (p *Problem[S]) MaxIterations(n int) *Problem[S] {
	p.maxIterations = n
	return p.require(n > 0, "MaxIterations must be at least 1, not %d", n)
}

// Seed fixes the starting weights. The default is 0.
func (p *Problem[S]) Seed(seed uint64) *Problem[S] {
	p.seed = seed
	return p
}

// Method replaces Levenberg-Marquardt. The first network then trains until the tolerance or
// MaxIterations, and does not grow. For Adam, a batch counts conditions.
func (p *Problem[S]) Method(m cvnn.Method) *Problem[S] {
	p.method = m
	return p.require(m != nil, "Method was given nil")
}

// Steplength replaces the method's own, such as Adam's learning rate.
func (p *Problem[S]) Steplength(s cvnn.Steplength) *Problem[S] {
	p.steplength = s
	return p.require(s != nil, "Steplength was given nil")
}

// Hidden fixes the widths of the hidden layers.
func (p *Problem[S]) Hidden(widths ...int) *Problem[S] {
	p.hidden = slices.Clone(widths)
	return p.require(len(widths) > 0 && slices.Min(widths) > 0, "Hidden needs widths of 1 or more, not %v", widths)
}

// Points fixes about how many boundary points the network trains on.
func (p *Problem[S]) Points(n int) *Problem[S] {
	p.points = n
	return p.require(n > 0 && n <= 1e6, "Points must be from 1 to a million, not %d", n)
}

// Corners gives the network singular inputs at these corners, and at no others. With none it has none.
func (p *Problem[S]) Corners(at ...complex128) *Problem[S] {
	p.cornersAt = append([]complex128{}, at...)
	return p
}

// Poles gives the network the inputs 1/(z - p) and log(z - p) for these points outside the domain, and for no others.
func (p *Problem[S]) Poles(at ...complex128) *Problem[S] {
	p.polesAt = append([]complex128{}, at...)
	return p.require(linalg.FirstNonFinite(at) < 0, "Poles must be finite, not %v", at)
}

// Scale makes the network's input (z - centre)/radius. By default the domain just fits that unit disc.
func (p *Problem[S]) Scale(centre complex128, radius float64) *Problem[S] {
	p.scale = frame{centre, radius}
	return p.require(radius > 0 && linalg.Finite(radius+cmplx.Abs(centre)), "Scale needs a finite centre and a positive radius, not %g and %g", centre, radius)
}

// Solve trains a network on the boundary. Missing the tolerance is no error: the solution's Report
// and its String say so. If ctx ends first, it returns the best solution so far, with the context's error.
func (p *Problem[S]) Solve(ctx context.Context) (_ *S, err error) {
	defer guard.Recover(&err, "bvp: a function of the boundary")
	if p == nil || ctx == nil || len(p.pieces)+len(p.errs) == 0 {
		return nil, errors.New("bvp: Solve needs a context, and a problem from Laplace or Elasticity")
	}
	if err := errors.Join(p.errs...); err != nil {
		return nil, err
	}
	solution := p.blank
	eq := any(&solution).(equation)
	s, err := newSolver(eq, p.pieces, p.settings)
	if err == nil {
		err = s.solve(ctx)
	}
	if err != nil {
		return nil, err
	}
	return &solution, ctx.Err()
}

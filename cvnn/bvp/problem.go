// Package bvp solves boundary-value problems in the plane with holomorphic functions. The real part of
// one satisfies Laplace's equation exactly, and two satisfy those of plane elasticity, so only the
// boundary is fitted: by linear least squares, or on request by training a network.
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
	loops [][]Piece // the outer one, and then the holes
	kinds []kind    // of the conditions that it takes
	blank S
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
	morePoles          []complex128 // join those that the solver chooses
}

// DefaultTolerance is the relative error that Solve aims for.
const DefaultTolerance = 1e-7

func newProblem[S Potential | Deformation](pieces []Piece, blank S, kinds ...kind) *Problem[S] {
	p := &Problem[S]{kinds: kinds, blank: blank, settings: settings{tolerance: DefaultTolerance, maxIterations: 2000}}
	return p.addLoop(pieces, "").require(len(pieces) > 0, "there are no pieces")
}

// Hole cuts one out of the domain. Its pieces run clockwise, so that the domain stays on their left,
// and its normals point into the hole. A net flux or force may pass through it.
func (p *Problem[S]) Hole(pieces ...Piece) *Problem[S] {
	if len(p.loops) == 0 {
		return p // Solve refuses it
	}
	hole := len(p.loops) - 1
	return p.addLoop(pieces, fmt.Sprintf(" of hole %d", hole)).require(len(pieces) > 0, "hole %d (counting from 0) has no pieces", hole)
}

func (p *Problem[S]) addLoop(pieces []Piece, of string) *Problem[S] {
	var loop []Piece
	for i, whole := range pieces {
		for k, piece := range whole.Sides() {
			if piece.name = fmt.Sprintf("piece %d%s", i, of); piece.shape != whole.shape {
				piece.name = fmt.Sprintf("side %d of %s", k, piece.name)
			}
			err := piece.check()
			p.require(err == nil, "%s (counting from 0) %v", piece.name, err)
			p.require(err != nil || slices.Contains(p.kinds, piece.kind), "%s (counting from 0) has a %s condition, but this problem takes %v", piece.name, piece.kind, p.kinds)
			loop = append(loop, piece)
		}
	}
	p.loops = append(p.loops, loop)
	return p
}

func (p *Problem[S]) require(ok bool, format string, args ...any) *Problem[S] {
	if !ok {
		p.errs = append(p.errs, fmt.Errorf("bvp: "+format, args...))
	}
	return p
}

// Tolerance sets the error to aim for, as a share of the solution's size.
func (p *Problem[S]) Tolerance(relative float64) *Problem[S] {
	p.tolerance = relative
	return p.require(relative > 0 && linalg.Finite(relative), "Tolerance must be positive and finite, not %g", relative)
}

// MaxIterations bounds the rounds of least squares, or all the iterations of training together. The default is 2,000.
func (p *Problem[S]) MaxIterations(n int) *Problem[S] {
	p.maxIterations = n
	return p.require(n > 0, "MaxIterations must be at least 1, not %d", n)
}

// Seed fixes the starting weights of a trained network. The default is 0.
func (p *Problem[S]) Seed(seed uint64) *Problem[S] {
	p.seed = seed
	return p
}

// Method trains a network by m, in place of least squares. It trains until the tolerance or
// MaxIterations, and gains no inputs on the way. For Adam, a batch counts conditions.
func (p *Problem[S]) Method(m cvnn.Method) *Problem[S] {
	p.method = m
	return p.require(m != nil, "Method was given nil")
}

// Steplength trains a network with s in place of the method's own steplength, such as Adam's learning rate.
func (p *Problem[S]) Steplength(s cvnn.Steplength) *Problem[S] {
	p.steplength = s
	return p.require(s != nil, "Steplength was given nil")
}

// Hidden trains a network with hidden layers of these widths, in place of least squares.
func (p *Problem[S]) Hidden(widths ...int) *Problem[S] {
	p.hidden = slices.Clone(widths)
	return p.require(len(widths) > 0 && slices.Min(widths) > 0, "Hidden needs widths of 1 or more, not %v", widths)
}

// Points fixes about how many boundary points are fitted.
func (p *Problem[S]) Points(n int) *Problem[S] {
	p.points = n
	return p.require(n > 0 && n <= 1e6, "Points must be from 1 to a million, not %d", n)
}

// Corners gives singular inputs to these corners, and to no others. With none there are none. Here and with
// Poles and Points, Solve also solves without the restriction, to tell the error, unless all conditions are Dirichlet's.
func (p *Problem[S]) Corners(at ...complex128) *Problem[S] {
	p.cornersAt = append([]complex128{}, at...)
	return p
}

// Poles places poles at these points outside the domain. Solve then adds only those of corners and holes.
func (p *Problem[S]) Poles(at ...complex128) *Problem[S] {
	p.polesAt = append([]complex128{}, at...)
	return p.require(linalg.FirstNonFinite(at) < 0, "Poles must be finite, not %v", at)
}

// Scale makes a trained network's input (z - centre)/radius. By default the domain just fits that unit disc.
func (p *Problem[S]) Scale(centre complex128, radius float64) *Problem[S] {
	p.scale = frame{centre, radius}
	return p.require(radius > 0 && linalg.Finite(radius+cmplx.Abs(centre)), "Scale needs a finite centre and a positive radius, not %g and %g", centre, radius)
}

// Solve fits the conditions on the boundary. Missing the tolerance is no error: the solution's Report
// and its String say so. If ctx ends before the tolerance is reached, it returns the best solution so
// far, with the context's error.
func (p *Problem[S]) Solve(ctx context.Context) (_ *S, err error) {
	defer guard.Recover(&err, "bvp: a function of the boundary")
	if p == nil || ctx == nil || len(p.loops) == 0 {
		return nil, errors.New("bvp: Solve needs a context, and a problem from Laplace or Elasticity")
	}
	if err := errors.Join(p.errs...); err != nil {
		return nil, err
	}
	solution, reference := p.blank, p.blank
	if p.hidden != nil || p.method != nil || p.steplength != nil {
		err = train(ctx, any(&solution).(equation), any(&reference).(equation), p.loops, p.settings)
	} else {
		set := p.settings
		set.scale = frame{}
		_, err = fit(ctx, any(&solution).(equation), any(&reference).(equation), p.loops, set)
	}
	if err != nil {
		return nil, err
	}
	if any(&solution).(equation).base().Reached {
		return &solution, nil
	}
	return &solution, ctx.Err()
}

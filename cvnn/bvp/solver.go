package bvp

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn"
)

// solver trains in rounds. After each it measures the error between the points, and adds what that
// calls for: points, inputs or units.
type solver struct {
	settings
	*boundary
	eq      equation
	field   *field
	corners []corner
	widths  []int
	// knots has each side's points, as shares of the way along. They include the extra ones.
	knots, extra [][]float64
	began        time.Time
}

func newSolver(eq equation, pieces []Piece, set settings) (*solver, error) {
	s := &solver{settings: set, eq: eq, field: eq.base(), widths: set.hidden, began: time.Now()}
	var err error
	if s.boundary, err = newBoundary(pieces, set.scale); err != nil {
		return nil, err
	}
	s.field.chart, s.corners, s.extra = chart{frame: s.frame, outline: s.outline}, s.boundary.corners(), make([][]float64, len(s.sides))
	if err = eq.prepare(s.boundary, s.corners); s.err != nil || err != nil {
		return nil, cmp.Or(s.err, err)
	}
	if s.widths == nil {
		s.widths = []int{firstWidth}
	}
	return s, s.firstInputs()
}

const (
	// idleRounds is how many in a row may fail to halve the error.
	idleRounds = 3
	// A round ends when so many iterations leave this share of the error.
	stallWindow, stallShare = 15, 0.7
)

func (s *solver) solve(ctx context.Context) (err error) {
	f := s.field
	best, least, idle := *f, math.Inf(1), 0
	bestKnots, bestCorners := s.knots, s.corners
	for round := uint64(0); ; round++ {
		if round == 1 { // weights that strained without the corners' inputs are a poor start
			f.net = nil
		}
		if f.net, err = build(f.net, 1+len(f.inputs), s.widths, s.eq.outputs(), s.seed+round<<32); err != nil {
			return err
		}
		s.spread(cmp.Or(s.points, max(120, 2*len(f.net.Weights())/s.eq.outputs())))
		fitted, err := s.train(ctx)
		if err != nil {
			return err
		}
		misses, worst := s.check(3)
		if idle++; worst.size < least/2 {
			idle = 0
		}
		if worst.size < least || best.net == nil {
			best, least, bestKnots, bestCorners = *f, worst.size, s.knots, slices.Clone(s.corners)
		}
		if ctx.Err() != nil || least <= 0.8*s.tolerance || f.Iterations >= s.maxIterations || s.method != nil || idle == idleRounds || !s.grow(misses, worst, fitted) {
			break
		}
	}
	f.net, f.chart, s.knots, s.corners = best.net, best.chart, bestKnots, bestCorners
	s.report()
	return s.err
}

// report measures on other points than those that chose the round.
func (s *solver) report() {
	f := s.field
	_, worst := s.check(8)
	s.eq.finish(s.boundary)
	f.RelativeError, f.BoundaryError, f.Worst = worst.size, worst.size*f.unit, s.sides[worst.side].point(worst.share)
	f.Tolerance, f.Reached = s.tolerance, worst.size <= s.tolerance
	f.Points, f.Elapsed = len(slices.Concat(s.knots...)), time.Since(s.began)
}

// train returns the root mean square of the errors at the points. The end of ctx is no error here.
func (s *solver) train(ctx context.Context) (float64, error) {
	data, err := s.conditions()
	if err != nil {
		return 0, err
	}
	f, goal := s.field, s.tolerance/8
	t := f.net.Train(data).Tolerance(goal * goal).MaxIterations(s.maxIterations - f.Iterations).DiscardHistory()
	if s.method != nil {
		t.Method(s.method)
	}
	if s.steplength != nil {
		t.Steplength(s.steplength)
	}
	round, stall := context.WithCancel(ctx)
	defer stall()
	res, err := t.OnIteration(func(r cvnn.Record) {
		f.History = append(f.History, Step{math.Sqrt(r.Loss), time.Since(s.began)})
		if s.method == nil && r.Iteration > stallWindow && math.Sqrt(r.Loss) > stallShare*f.History[len(f.History)-1-stallWindow].Error {
			stall()
		}
	}).Run(round)
	if res == nil {
		return 0, err
	}
	f.Iterations += res.Iterations
	return math.Sqrt(res.Loss), nil
}

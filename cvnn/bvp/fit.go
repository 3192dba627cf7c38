package bvp

import (
	"context"
	"math"
	"time"
)

// fitter solves by least squares, in rounds. After each it checks between the points, and adds inputs
// where the error is large.
type fitter struct {
	*solver
	reference  *solver // judges the rounds, if they are restricted
	degree     int
	fans       []fan // by corner
	multipoles []multipole
	patches    map[*side][]patch
	poles      []complex128 // of the patches
	spines     []complex128 // the poles of thin holes
}

// round is the outcome of one.
type round struct {
	solution equation
	sizes    sizes
	cells    []cell
	points   int
	// boundary is the largest error there, and inside the estimate from the round before.
	boundary, inside float64
}

func (r *round) error() float64 { return max(r.boundary, r.inside) }

const (
	// idleRounds is how many in a row may fail to halve the boundary error.
	idleRounds = 3
	// mostUnknowns are real ones. Past this a round costs many seconds.
	mostUnknowns = 3000
	// Below fewUnknowns a round takes milliseconds, and they are spent on a margin of safety.
	fewUnknowns = 160
)

// fit leaves the best round's solution in eq. If the settings are restricted, it may solve into blank too.
func fit(ctx context.Context, eq, blank equation, loops [][]Piece, set settings) (*solver, error) {
	s, err := newSolver(eq, loops, set)
	if err != nil {
		return nil, err
	}
	f := newFitter(s)
	if set.restricted() && !s.bounded() {
		if f.reference, err = s.solveReference(ctx, blank, loops, frame{}); err != nil {
			return nil, err
		}
	}
	var best, last round
	var stopped stop
	for idle, least := 0, math.Inf(1); stopped == ""; {
		b := f.basis()
		unknowns, goal := 2*s.field.width*len(b.inputs), 0.7*s.tolerance
		if best.solution != nil && unknowns > mostUnknowns {
			stopped = tooManyUnknowns
			break
		} else if best.solution != nil && s.points > 0 && 3*len(b.inputs) > s.points {
			stopped = tooFewPoints
			break
		} else if unknowns < fewUnknowns {
			goal = s.tolerance / 30
		}
		now, c, fitted := f.round(ctx, b, &last)
		if s.err != nil {
			return nil, s.err
		}
		if best.solution == nil || ctx.Err() == nil && now.error() <= best.error() {
			best = now
		}
		if idle++; now.boundary < least/2 {
			idle, least = 0, now.boundary
		}
		if stopped = s.stop(ctx, best.error() <= goal, idle >= idleRounds); stopped == "" {
			f.grow(c, fitted, c.worst.size > last.boundary/8 && last.solution != nil)
		}
		last = now
	}
	history := s.field.Report
	eq.assign(best.solution)
	s.field.Report, s.sizes = history, best.sizes
	between := 4
	if s.points > 0 { // they may be few
		between = 12
	}
	s.report(s.check(s.probes(best.cells, between)), best.inside, best.points, stopped)
	return s, s.err
}

// round fits a basis. It also returns the check, and the largest error at the fitted points.
func (f *fitter) round(ctx context.Context, b *basis, last *round) (now round, c check, fitted float64) {
	now.cells = f.cells(b.sources)
	spots := f.spots(now.cells)
	f.field.series = f.leastSquares(ctx, b.inputs, spots)
	f.eq.finish(f.quadrature)
	c = f.check(f.probes(now.cells, 1))
	now.solution, now.sizes, now.points, now.boundary = f.eq.clone(), f.sizes, len(spots), c.worst.size
	switch {
	case ctx.Err() != nil:
		now.inside = 1
		return now, c, 0
	case f.bounded():
	case f.reference != nil:
		now.inside = max(f.against(f.reference, c), f.imbalance(c))
	case last.solution == nil:
		now.inside = max(min(1000*now.boundary, 1), f.imbalance(c))
	default:
		// The change is about the last round's error, which has since fallen as that on the boundary has.
		// The factors are margins: with them the oracle's true errors stay below the estimate.
		fall := now.boundary / (last.boundary + 1e-300)
		now.inside = max(c.difference(f.sizes, reader(last.solution))*min(15*fall, 2), 10*now.boundary, f.imbalance(c))
	}
	squares := 0.0
	for i, y := range f.field.statesAt(spots) {
		size := f.missAt(&spots[i], &y).size
		squares, fitted = squares+size*size, max(fitted, size)
	}
	f.field.Iterations++
	f.field.History = append(f.field.History, Step{math.Sqrt(squares / float64(len(spots))), time.Since(f.began)})
	return now, c, fitted
}

func reader(eq equation) func(spot) reading {
	return func(at spot) reading { return eq.read(at, eq.base().stateAt(at.place)) }
}

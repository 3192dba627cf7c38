package bvp

import (
	"context"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// fitter solves by least squares, in rounds. After each it checks between the points, and adds inputs
// where the error is large.
type fitter struct {
	*solver
	degree     int
	fans       []fan // by corner
	multipoles []multipole
	patches    map[*side][]patch
	poles      []complex128 // of the patches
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
	// idleRounds is how many in a row may fail to halve the error.
	idleRounds = 3
	// mostUnknowns are real ones. Past this a round costs many seconds.
	mostUnknowns = 3000
	// Below fewUnknowns a round takes milliseconds, and they are spent on a margin of safety.
	fewUnknowns = 160
)

// fit leaves the best round's solution in eq.
func fit(ctx context.Context, eq equation, loops [][]Piece, set settings) (*solver, error) {
	s, err := newSolver(eq, loops, set)
	if err != nil {
		return nil, err
	}
	f := newFitter(s)
	var best, last round
	for idle, least := 0, math.Inf(1); s.field.Iterations < s.maxIterations && idle < idleRounds; {
		b := f.basis()
		unknowns, goal := 2*s.field.width*len(b.inputs), 0.7*s.tolerance
		if best.solution != nil && (unknowns > mostUnknowns || s.points > 0 && 3*len(b.inputs) > s.points) {
			break
		} else if unknowns < fewUnknowns {
			goal = s.tolerance / 30
		}
		now, c, fitted := f.round(ctx, b, &last)
		if debug {
			fmt.Printf("  in %d pts %d fit %.1e bd %.1e inside %.1e at %.4g %.0fms deg %d poles %d sz %.2g lv", len(b.inputs), now.points, fitted, now.boundary, now.inside, s.out(c.worst.z), time.Since(s.began).Seconds()*1e3, f.degree, len(f.poles), s.sizes)
			for _, x := range f.fans {
				fmt.Print(" ", x.level)
			}
			fmt.Println()
		}
		if s.err != nil {
			return nil, s.err
		}
		if best.solution == nil || ctx.Err() == nil && now.error() < best.error() {
			best = now
		}
		if idle++; now.error() < least/2 || now.boundary < last.boundary/4 && now.boundary > 1e-3 {
			idle, least = 0, min(least, now.error())
		}
		if ctx.Err() != nil || best.error() <= goal {
			break
		}
		f.grow(c, fitted, c.worst.size > last.boundary/K[8] && last.solution != nil)
		last = now
	}
	history := s.field.Report
	eq.assign(best.solution)
	s.field.Report, s.sizes = history, best.sizes
	s.report(s.check(s.probes(best.cells, 4)), best.inside, best.points)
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
	case last.solution == nil:
		now.inside = min(1000*now.boundary, 1)
	default:
		// The change is about the last round's error, which has since fallen as that on the boundary has.
		now.inside = f.difference(c, reader(last.solution)) * min(5*now.boundary/(last.boundary+1e-300), 2)
	}
	squares := 0.0
	for i, y := range f.field.statesAt(spots) {
		size := f.errorAt(&spots[i], &y)
		squares, fitted = squares+size*size, max(fitted, size)
	}
	f.field.Iterations++
	f.field.History = append(f.field.History, Step{math.Sqrt(squares / float64(len(spots))), time.Since(f.began)})
	return now, c, fitted
}

func reader(eq equation) func(spot) reading {
	return func(at spot) reading { return eq.read(at, eq.base().stateAt(at.place)) }
}

// leastSquares returns the series that fits the spots best, which is 0 if ctx ends first.
func (s *solver) leastSquares(ctx context.Context, inputs []input, spots []spot) series {
	out := series{inputs, make([]weights, len(inputs)+1)}
	directions, rows, firstRow, unknowns := make([][]weights, len(out.weights)), make([][]row, len(spots)), make([]int, len(spots)+1), 0
	for i := range directions {
		if directions[i] = s.eq.directions(&input{exponent: 1}); i < len(inputs) {
			directions[i] = s.eq.directions(&inputs[i])
		}
		unknowns += len(directions[i])
	}
	for k, at := range spots {
		rows[k] = s.eq.rows(at, s.sizes)
		firstRow[k+1] = firstRow[k] + len(rows[k])
	}
	problem := linalg.NewLeastSquares(firstRow[len(spots)], unknowns)
	Work += 2e-9 * float64(firstRow[len(spots)]*unknowns*unknowns)
	const strip = 16 // spots, whose rows fill whole cache lines of each column
	linalg.Parallel((len(spots)+strip-1)/strip, func(_, part int) {
		first, end := part*strip, min(part*strip+strip, len(spots))
		terms := make([]cvnn.Jet, 0, strip*len(directions))
		for k := first; k < end; k++ {
			terms = out.appendTerms(terms, s.domain, spots[k].place)
			for r, row := range rows[k] {
				problem.Column(unknowns)[firstRow[k]+r] = row.weight * row.target
			}
		}
		j := 0
		for i := range directions {
			for k := first; k < end; k++ {
				f, lever := &terms[(k-first)*len(directions)+i], out.lever(i, spots[k].z)
				for r := range rows[k] {
					by := rows[k][r].byWeights(f, lever)
					for d, w := range directions[i] {
						problem.Column(j + d)[firstRow[k]+r] = real(by[0]*w[0] + by[1]*w[1])
					}
				}
			}
			j += len(directions[i])
		}
	})
	// An input's columns share one scale, so that one of mere rounding errors stays small.
	scales, j := make([]float64, len(directions)), 0
	for i := range directions {
		norm := 0.0
		for d := range directions[i] {
			norm = max(norm, math.Sqrt(floats.Dot(problem.Column(j+d), problem.Column(j+d))))
		}
		if norm == 0 {
			norm = math.Inf(1)
		}
		for range directions[i] {
			floats.Scale(1/norm, problem.Column(j))
			scales[i], j = 1/norm, j+1
		}
	}
	x := problem.Solve(K[10], ctx.Done())
	for i := 0; len(x) > 0; i++ {
		for _, w := range directions[i] {
			out.weights[i][0] += times(scales[i]*x[0], w[0])
			out.weights[i][1] += times(scales[i]*x[0], w[1])
			x = x[1:]
		}
	}
	return out
}

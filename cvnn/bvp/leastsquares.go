package bvp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// damping keeps the weights of nearly dependent inputs bounded. It is a little above rounding, for columns of norm 1.
const damping = 1e-14

// system is the linear one for a series' weights.
type system struct {
	*linalg.LeastSquares
	series
	// Each term has a column for each of its directions, and each spot a row for each of its conditions.
	directions            [][]weights
	rows                  [][]row
	firstColumn, firstRow []int
}

// leastSquares returns the series that fits the spots best, which is 0 if ctx ends first.
func (s *solver) leastSquares(ctx context.Context, inputs []input, spots []spot) series {
	sys := system{series: series{inputs, make([]weights, len(inputs)+1)}, firstColumn: []int{0}, firstRow: []int{0}}
	for i := range sys.weights {
		in := &input{exponent: 1} // the constant is as free as a polynomial
		if i < len(inputs) {
			in = &inputs[i]
		}
		sys.directions = append(sys.directions, s.eq.directions(in))
		sys.firstColumn = append(sys.firstColumn, sys.firstColumn[i]+len(sys.directions[i]))
	}
	for k, at := range spots {
		sys.rows = append(sys.rows, s.eq.rows(at, s.sizes))
		sys.firstRow = append(sys.firstRow, sys.firstRow[k]+len(sys.rows[k]))
	}
	sys.LeastSquares = linalg.NewLeastSquares(sys.firstRow[len(spots)], sys.firstColumn[len(sys.weights)])
	const strip = 16 // spots, whose rows fill whole cache lines of each column
	linalg.Parallel((len(spots)+strip-1)/strip, func(_, part int) {
		sys.fill(s.domain, spots[part*strip:min(part*strip+strip, len(spots))], part*strip)
	})
	scales := sys.normalise()
	if x := sys.Solve(damping, ctx.Done()); x != nil {
		for i, directions := range sys.directions {
			for d, w := range directions {
				amount := scales[i] * x[sys.firstColumn[i]+d]
				sys.weights[i][0] += times(amount, w[0])
				sys.weights[i][1] += times(amount, w[1])
			}
		}
	}
	return sys.series
}

// fill sets the rows of some spots, from the given one on.
func (s *system) fill(d domain, spots []spot, first int) {
	count := len(s.weights)
	terms, targets := make([]cvnn.Jet, 0, len(spots)*count), s.Column(s.firstColumn[count])
	for k := range spots {
		terms = s.appendTerms(terms, d, spots[k].place)
		for r, row := range s.rows[first+k] {
			targets[s.firstRow[first+k]+r] = row.weight * row.target
		}
	}
	for i, directions := range s.directions {
		for k := range spots {
			rows, lever := s.rows[first+k], s.lever(i, spots[k].z)
			for r := range rows {
				by := rows[r].byWeights(&terms[k*count+i], lever)
				for j, w := range directions {
					s.Column(s.firstColumn[i] + j)[s.firstRow[first+k]+r] = real(by[0]*w[0] + by[1]*w[1])
				}
			}
		}
	}
}

// normalise scales each term's largest column to norm 1, and returns the factors. Its columns share one,
// so that a column of mere rounding errors stays small.
func (s *system) normalise() []float64 {
	scales := make([]float64, len(s.weights))
	for i := range scales {
		squared := 0.0
		for j := s.firstColumn[i]; j < s.firstColumn[i+1]; j++ {
			squared = max(squared, floats.Dot(s.Column(j), s.Column(j)))
		}
		if squared > 0 {
			scales[i] = 1 / math.Sqrt(squared)
		}
		for j := s.firstColumn[i]; j < s.firstColumn[i+1]; j++ {
			floats.Scale(scales[i], s.Column(j))
		}
	}
	return scales
}

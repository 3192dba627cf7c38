package iq

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// surgeon removes groups of weights at the least cost to a quadratic model of the loss, and moves the
// others to make up for them (Hassibi and Stork's Optimal Brain Surgeon). It works on real forms.
type surgeon struct {
	w       []float64
	inverse *mat.Dense // of the Gauss-Newton matrix
}

func (m model) surgeon() (*surgeon, error) {
	f, err := m.net.Objective(m.data)
	if err != nil {
		return nil, err
	}
	w := m.net.Weights()
	n := len(w)
	hww, form := make([]complex128, n*n), linalg.NewSquare(2*n)
	f.Derivatives(w, make([]complex128, n), hww, nil)
	linalg.RealForm(form, hww, nil)
	h := mat.NewSymDense(2*n, nil)
	for i := range 2 * n {
		copy(h.RawSymmetric().Data[2*n*i:], form.Row(i))
	}
	damping := m.decay() + 1e-7*h.Trace()/float64(2*n) // keeps the moves within the model's reach
	for i := range 2 * n {
		h.SetSym(i, i, h.At(i, i)+damping)
	}
	var factor mat.Cholesky
	if !factor.Factorize(h) || factor.InverseTo(h) != nil {
		return nil, errors.New("iq: the predistorter's Hessian is not finite")
	}
	s := &surgeon{make([]float64, 2*n), mat.DenseCopyOf(h)}
	linalg.Split(s.w, 1, w)
	return s, nil
}

// group is some weights. The first so many go to 0, and the others must stay as they are.
type group struct {
	weights []int
	zeroed  int
}

// plan returns what removing a group costs, the inverse's columns for it, their block's factor and the move's multipliers.
func (s *surgeon) plan(g group) (cost float64, columns *mat.Dense, block *mat.Cholesky, pull *mat.VecDense) {
	k := 2 * len(g.weights)
	part, move := mat.NewSymDense(k, nil), mat.NewVecDense(k, nil)
	columns, block, pull = mat.NewDense(len(s.w), k, nil), new(mat.Cholesky), new(mat.VecDense)
	for a := range k {
		i := 2*g.weights[a/2] + a%2
		if columns.SetCol(a, s.inverse.RawRowView(i)); a < 2*g.zeroed {
			move.SetVec(a, -s.w[i])
		}
		for b := range a + 1 {
			part.SetSym(a, b, s.inverse.At(i, 2*g.weights[b/2]+b%2))
		}
	}
	if !block.Factorize(part) || block.SolveVecTo(pull, move) != nil {
		return math.Inf(1), nil, nil, nil
	}
	return mat.Dot(move, pull), columns, block, pull
}

// cut removes the cheapest count of the groups, one by one, and returns the weights that are left, their
// moves, and which groups went.
func (s *surgeon) cut(groups []group, count int) (left, moves []complex128, gone []bool) {
	start := slices.Clone(s.w)
	gone, removed := make([]bool, len(groups)), make([]bool, len(s.w)/2)
	for range count {
		cheapest, least := slices.Index(gone, false), math.Inf(1)
		for i, g := range groups {
			if !gone[i] {
				if cost, _, _, _ := s.plan(g); cost < least {
					cheapest, least = i, cost
				}
			}
		}
		if _, columns, block, pull := s.plan(groups[cheapest]); columns != nil {
			var move mat.VecDense
			var solved, change mat.Dense
			move.MulVec(columns, pull)
			linalg.Add(s.w, move.RawVector().Data)
			_ = block.SolveTo(&solved, columns.T()) // plan has solved with it
			change.Mul(columns, &solved)
			s.inverse.Sub(s.inverse, &change)
		}
		gone[cheapest] = true
		for _, i := range groups[cheapest].weights {
			removed[i] = true
		}
	}
	for i := range removed {
		if !removed[i] {
			left = append(left, complex(start[2*i], start[2*i+1]))
			moves = append(moves, complex(s.w[2*i]-start[2*i], s.w[2*i+1]-start[2*i+1]))
		}
	}
	return left, moves, gone
}

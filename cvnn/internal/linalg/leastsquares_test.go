package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestLeastSquaresAgreesWithGonum(t *testing.T) {
	const damping = 0.3
	random := rand.New(rand.NewPCG(1, 2))
	for _, shape := range [][2]int{{1, 1}, {7, 3}, {3, 7}, {65, 32}, {130, 33}, {50, 99}, {701, 203}} {
		rows, cols := shape[0], shape[1]
		ours, stacked := NewLeastSquares(rows, cols), mat.NewDense(rows+cols, cols+1, nil)
		for j := range cols + 1 {
			for i := range rows {
				ours.Column(j)[i] = random.NormFloat64()
				stacked.Set(i, j, ours.Column(j)[i])
			}
			if j < cols {
				stacked.Set(rows+j, j, damping)
			}
		}
		var want mat.VecDense
		if err := want.SolveVec(stacked.Slice(0, rows+cols, 0, cols), stacked.ColView(cols)); err != nil {
			t.Fatal(err)
		}
		if got := ours.Solve(damping, nil); !floats.EqualApprox(got, want.RawVector().Data, 1e-13) {
			t.Errorf("%d×%d is off by %g", rows, cols, floats.Distance(got, want.RawVector().Data, 2))
		}
	}
}

func BenchmarkLeastSquares(b *testing.B) {
	const rows, cols = 2000, 600
	a := make([]complex128, rows*cols)
	for i := range a {
		a[i] = complex(rand.NormFloat64(), 0)
	}
	b.Run("real", func(b *testing.B) {
		for b.Loop() {
			l := NewLeastSquares(rows, cols)
			for i, z := range a {
				l.Column(i / rows)[i%rows] = real(z)
			}
			l.Solve(1e-14, nil)
		}
	})
	b.Run("complex", func(b *testing.B) {
		for b.Loop() {
			NewQR(a, rows, cols)
		}
	})
}

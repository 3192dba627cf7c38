package linalg

import (
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// symmetric returns a random matrix of the given rank with `negative` negative eigenvalues,
// and a right-hand side.
func symmetric(rng *rand.Rand, n, rank, negative int) (Matrix, []float64) {
	a, v := NewSquare(n), make([]float64, n)
	for k := 0; ; k++ {
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		if k == rank {
			return a, v
		}
		sign := 1.0
		if k < negative {
			sign = -1
		}
		for i := range n {
			for j := range n {
				a.Row(i)[j] += sign * v[i] * v[j]
			}
		}
	}
}

func dense(a Matrix) *mat.Dense {
	d := mat.NewDense(a.Rows, a.Cols, nil)
	for i := range a.Rows {
		d.SetRow(i, a.Row(i))
	}
	return d
}

func TestMinNormMatchesSVD(t *testing.T) {
	eachKernelSet(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(6, 6))
		for _, n := range []int{2, 6, 16, 42} {
			solver := NewMinNorm(n)
			for _, rank := range []int{n, 1, n / 2, n - 1} {
				a, b := symmetric(rng, n, rank, rank/2)
				var svd mat.SVD
				var want mat.VecDense
				svd.Factorize(dense(a), mat.SVDFull)
				svd.SolveVecTo(&want, mat.NewVecDense(n, slices.Clone(b)), rank)
				if got := solver.Solve(a, b, nil); got != rank {
					t.Fatalf("n=%d: rank %d, want %d", n, got, rank)
				}
				near(t, "solution", b, want.RawVector().Data, 1e-7)
			}
			if rank := solver.Solve(NewSquare(n), make([]float64, n), nil); rank != 0 {
				t.Errorf("a zero matrix has rank %d", rank)
			}
		}
	})
}

func TestCholesky(t *testing.T) {
	eachKernelSet(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(7, 7))
		for _, n := range []int{1, 7, 24, 25, 75, 410} {
			a, b := symmetric(rng, n, min(n, 20), 0)
			x, c := slices.Clone(b), NewCholesky(n)
			if c.Factorize(a, -1e6, nil) {
				t.Fatalf("n=%d: factored an indefinite matrix", n)
			}
			if !c.Factorize(a, 0.5, nil) {
				t.Fatalf("n=%d: refused a definite matrix", n)
			}
			c.Solve(x)
			got := make([]float64, n)
			for i := range got {
				got[i] = dot(a.Row(i), x) + 0.5*x[i]
			}
			near(t, "a·x", got, b, 1e-10)
		}
	})
}

func TestLU(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	a, want, b := randomVector(rng, 36), randomVector(rng, 6), make([]complex128, 6)
	for i, v := range a {
		b[i/6] += v * want[i%6]
	}
	if !SolveLU(a, b, nil) {
		t.Fatal("refused a regular matrix")
	}
	for i := range b {
		if !(cmplx.Abs(b[i]-want[i]) < 1e-12) {
			t.Errorf("x[%d] = %v, want %v", i, b[i], want[i])
		}
	}
	if SolveLU([]complex128{1, 2, 2, 4}, []complex128{1, 1}, nil) {
		t.Error("solved a singular matrix")
	}
}

func TestHermitian(t *testing.T) {
	eachKernelSet(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(9, 9))
		for _, n := range []int{1, 3, 16, 17, 48, 49, 75, 330} {
			h, b := gramOf(randomVector(rng, 20*n), n), randomVector(rng, n)
			a, solver := NewSquareRows(n), NewHermitian(n)
			for i, v := range h {
				a.Set(i/n, i%n, v)
			}
			solve := func(cores int) []complex128 {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
				if solver.Factorize(a, -1e6, nil) || !solver.Factorize(a, 0.5, nil) {
					t.Fatalf("n=%d: wrong about which matrix is definite", n)
				}
				x := slices.Clone(b)
				solver.Solve(x)
				return x
			}
			x, got := solve(1), make([]complex128, n)
			Quadratic(got, h, nil, x)
			for i := range got {
				if off := cmplx.Abs(got[i] + 0.5*x[i] - b[i]); !(off < 1e-10) {
					t.Fatalf("n=%d: equation %d is off by %g", n, i, off)
				}
			}
			if !slices.Equal(solve(5), x) {
				t.Errorf("n=%d: five cores differ from one", n)
			}
		}
	})
}

package linalg

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// randomMatrix has spare columns, and ends with its last entry so that a kernel cannot pass it unseen.
func randomMatrix(rng *rand.Rand, rows, cols int) Matrix {
	stride := cols + rng.IntN(3)
	m := Matrix{make([]float64, max((rows-1)*stride+cols, 0)), rows, cols, stride}
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

// plainProduct returns the data of c + a·b, where b(t, j) is an entry of b.
func plainProduct(c, a Matrix, b func(t, j int) float64) []float64 {
	want := slices.Clone(c.Data)
	for i := range c.Rows {
		for j := range c.Cols {
			for t := range a.Cols {
				want[i*c.Stride+j] += a.Data[i*a.Stride+t] * b(t, j)
			}
		}
	}
	return want
}

func TestProductsMatchTheirDefinition(t *testing.T) {
	eachKernelSet(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(2, 2))
		for trial := range 120 {
			most := [...]int{9, 45, 45, 45, 150, 150}[trial%6]
			m, n, k := 1+rng.IntN(most), 1+rng.IntN(most), rng.IntN(2*most)
			what := fmt.Sprintf("%d×%d×%d", m, n, k)
			c, a, b := randomMatrix(rng, m, n), randomMatrix(rng, m, k), randomMatrix(rng, k, n)
			want := plainProduct(c, a, func(t, j int) float64 { return b.Data[t*b.Stride+j] })
			MatMul(c, a, b)
			near(t, "MatMul "+what, c.Data, want, 1e-12)

			k = RoundUp(k+1, 4)
			a, b = randomMatrix(rng, m, k), randomMatrix(rng, n, k)
			transposed := func(t, j int) float64 { return b.Row(j)[t] }
			want = plainProduct(c, a, transposed)
			AddProducts(c.Data, c.Stride, a, b)
			near(t, "AddProducts "+what, c.Data, want, 1e-12)

			var p Packed
			want = plainProduct(c, a, transposed)
			p.Set(b)
			p.AddProducts(c.Data, c.Stride, a)
			near(t, "Packed "+what, c.Data, want, 1e-12)
		}
	})
}

func TestMatMulIsTheSameOnAnyNumberOfCores(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	a, b := randomMatrix(rng, 601, 270), randomMatrix(rng, 270, 133)
	product := func(cores int) Matrix {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		c := Matrix{make([]float64, a.Rows*b.Cols), a.Rows, b.Cols, b.Cols}
		MatMul(c, a, b)
		return c
	}
	one := product(1)
	zero := Matrix{make([]float64, len(one.Data)), one.Rows, one.Cols, one.Stride}
	near(t, "MatMul", one.Data, plainProduct(zero, a, func(t, j int) float64 { return b.Row(t)[j] }), 1e-12)
	for _, cores := range []int{2, 7} {
		if !slices.Equal(product(cores).Data, one.Data) {
			t.Errorf("%d cores differ from one", cores)
		}
	}
}

// BenchmarkProducts gives the GFLOP/s of both kernels on a block of 256 samples.
func BenchmarkProducts(b *testing.B) {
	for _, shape := range [][2]int{{1122, 64}, {594, 16}, {16, 66}, {66, 16}, {32, 34}, {24, 24}, {48, 24}, {256, 256}, {272, 1024}} {
		x, y, c := NewRows(shape[0]/2, 256).Real(), NewRows(shape[1]/2, 256).Real(), make([]float64, shape[0]*shape[1])
		for name, add := range map[string]func(){
			"packed": func() { addPacked(c, y.Rows, x, y, false) },
			"dots":   func() { addDots(c, y.Rows, &x, &y, false) },
		} {
			b.Run(fmt.Sprintf("%dx%d/%s", x.Rows, y.Rows, name), func(b *testing.B) {
				for b.Loop() {
					add()
				}
				b.ReportMetric(float64(2*256*len(c)*b.N)/float64(b.Elapsed()), "GFLOP/s")
			})
		}
	}
}

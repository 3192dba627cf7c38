package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

// eachKernelSet runs test on every kernel set, and skips those this processor lacks.
func eachKernelSet(t *testing.T, test func(t *testing.T)) {
	defer func() { active = detect() }()
	for active = portable; active <= neon; active++ {
		t.Run(Kernels(), func(t *testing.T) {
			if active > detect() || active != portable && (active == neon) != (detect() == neon) {
				t.Skip("not on this processor")
			}
			test(t)
		})
	}
}

func randomVector(rng *rand.Rand, n int) []complex128 {
	v := make([]complex128, n)
	for i := range v {
		v[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	return v
}

func randomRows(rng *rand.Rand, count, n int) Rows {
	r := NewRows(count, n)
	r.Load(randomVector(rng, count*n))
	return r
}

func near(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tol*(1+math.Abs(want[i]))) {
			t.Fatalf("%s: entry %d is %g, want %g", what, i, got[i], want[i])
		}
	}
}

func TestRowKernelsMatchPortable(t *testing.T) {
	eachKernelSet(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 1))
		for _, n := range []int{4, 8, 16, 28, 52, 64, 136} {
			a, b := randomRows(rng, 3, n), randomRows(rng, 7, n).Every(1, 2, 3)
			src, w := randomRows(rng, 5, n), randomVector(rng, 25)
			for name, op := range map[string]func(Rows){
				"Mul":        func(r Rows) { r.Mul(a, b) },
				"MulConj":    func(r Rows) { r.MulConj(a, r) },
				"AddMul":     func(r Rows) { r.AddMul(a.Every(2, 0, 3), b) },
				"AddMulConj": func(r Rows) { r.AddMulConj(a, b) },
				"AddScaled":  func(r Rows) { r.AddScaled(-0.3, b) },
				"Polynomial": func(r Rows) { r.Polynomial(w[:4], b) },
				"Combine":    func(r Rows) { r.Combine(NewWeights(w, 5), src) },
				"AddCombine": func(r Rows) { r.AddCombine(NewWeights(w, 5).H(), src) },
			} {
				got := randomRows(rng, 5, n) // the outer rows must stay as they are
				want := got
				want.data = slices.Clone(got.data)
				op(got.Slice(1, 3))
				set := active
				active = portable
				op(want.Slice(1, 3))
				active = set
				near(t, name, got.data, want.data, 1e-13)
			}
		}
	})
}

func gramOf(a []complex128, n int) []complex128 {
	return Gram(n, len(a)/n, func(_ []complex128, first, end int) []complex128 { return a[first*n : end*n] })
}

func TestGramMatchesZherk(t *testing.T) {
	eachKernelSet(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 3))
		for _, shape := range [][2]int{{1, 1}, {5, 3}, {17, 700}, {110, 250}, {150, 40}} {
			n, samples := shape[0], shape[1]
			a, want := randomVector(rng, n*samples), make([]complex128, n*n)
			gonum.Implementation{}.Zherk(blas.Upper, blas.ConjTrans, n, samples, 1, a, n, 0, want, n)
			Mirror(want, n, true)
			for i, v := range gramOf(a, n) {
				if !(cmplx.Abs(v-want[i]) < 1e-13*float64(samples)) {
					t.Fatalf("%v: entry %d is %v, want %v", shape, i, v, want[i])
				}
			}
		}
	})
}

func TestSumIsTheSameOnAnyNumberOfCores(t *testing.T) {
	a := randomVector(rand.New(rand.NewPCG(4, 4)), 9*5000)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := gramOf(a, 9)
	for _, cores := range []int{2, 7} {
		runtime.GOMAXPROCS(cores)
		if !slices.Equal(gramOf(a, 9), want) {
			t.Errorf("%d cores differ from one", cores)
		}
	}
}

func TestSumCarriesAPanicToItsCaller(t *testing.T) {
	defer func() {
		if r := recover(); r != "block 5" {
			t.Errorf("recovered %v", r)
		}
	}()
	new(Sum).Run(make([]float64, 1), 20, 3, nil, func(_, block int, _ []float64) {
		if block == 5 {
			panic("block 5")
		}
	})
}

// BenchmarkGram sets Gram beside gonum's Zherk at 256 weights × 4,096 samples.
func BenchmarkGram(b *testing.B) {
	const n, samples = 256, 4096
	a, h := randomVector(rand.New(rand.NewPCG(5, 5)), n*samples), make([]complex128, n*n)
	b.Run("linalg", func(b *testing.B) {
		for b.Loop() {
			gramOf(a, n)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			gonum.Implementation{}.Zherk(blas.Upper, blas.ConjTrans, n, samples, 1, a, n, 0, h, n)
		}
	})
}

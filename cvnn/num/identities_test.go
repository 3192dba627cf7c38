package num

import (
	"flag"
	"fmt"
	"iter"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	. "example.com/cvnnlab/internal/testkit"
)

var rounds = flag.Int("rounds", 30, "generated matrices of each kind")

type source struct{ *rand.Rand }

func newSource() source { return source{rand.New(rand.NewPCG(1, 2))} }

func (s source) fill(rows, cols int, entry func(i, j int) complex128) dense {
	d := zeros(rows, cols)
	for at := range d.data {
		d.data[at] = entry(at/cols, at%cols)
	}
	return d
}

func (s source) gauss() complex128 { return complex(s.NormFloat64(), s.NormFloat64()) }

func (s source) normal(rows, cols int) dense {
	return s.fill(rows, cols, func(int, int) complex128 { return s.gauss() })
}

func (s source) decades(n int, most float64) []float64 {
	return Map(make([]float64, n), func(float64) float64 { return math.Pow(10, most*(2*s.Float64()-1)) })
}

func when(holds bool, z complex128) complex128 {
	if holds {
		return z
	}
	return 0
}

// product is the definition, and shares no code with MatMul.
func product(a, b dense) dense {
	c := zeros(a.rows, b.cols)
	for at := range c.data {
		for t, z := range a.row(at / c.cols) {
			c.data[at] += z * b.row(t)[at%c.cols]
		}
	}
	return c
}

// awkward yields matrices of many kinds, with their names.
func awkward(square bool) iter.Seq2[string, dense] {
	s := newSource()
	jordan := func(m, n int) dense {
		return s.fill(m, n, func(i, j int) complex128 { return when(i == j, 2i) + when(i+1 == j, 1) })
	}
	kinds := []struct {
		name string
		make func(m, n int) dense
	}{
		{"normal", s.normal},
		{"real", func(m, n int) dense { return dense{widen(Real(s.normal(m, n).data)), m, n} }},
		{"zero", zeros},
		{"ones", func(m, n int) dense { return s.fill(m, n, func(int, int) complex128 { return 1 + 1i }) }},
		{"short rank", func(m, n int) dense { k := 1 + min(m, n)/2; return product(s.normal(m, k), s.normal(k, n)) }},
		{"sparse", func(m, n int) dense {
			return s.fill(m, n, func(int, int) complex128 {
				return when(s.IntN(n) == 0, complex(float64(s.IntN(3)-1), float64(s.IntN(2))))
			})
		}},
		{"triangular", func(m, n int) dense {
			return s.fill(m, n, func(i, j int) complex128 { return when(i >= j, s.gauss()) })
		}},
		{"cyclic", func(m, n int) dense { return s.fill(m, n, func(i, j int) complex128 { return when(i == (j+1)%n, 1i) }) }},
		{"nilpotent", func(m, n int) dense { return s.fill(m, n, func(i, j int) complex128 { return when(i == j+1, 1i) }) }},
		{"Jordan", jordan},
		{"hidden Jordan", func(m, n int) dense {
			q, _ := thinQR(s.normal(m, m))
			return product(product(q, jordan(m, m)), dense{q.adjoint().data, m, m}).times(s.fill(m, n, func(i, j int) complex128 { return when(i == j, 1) }))
		}},
		{"Hermitian", func(m, n int) dense {
			b := s.normal(max(m, n), 3)
			return product(dense{b.data[:3*m], m, 3}, dense{b.data[:3*n], n, 3}.adjoint())
		}},
		{"graded", func(m, n int) dense {
			return scaleRows(s.decades(m, 40), scaleRows(s.decades(n, 40), s.normal(n, m)).adjoint())
		}},
		{"nearly triangular", func(m, n int) dense {
			return s.fill(m, n, func(i, j int) complex128 { return when(i <= j, s.gauss()) + when(i == m-1 && j == 0, 1e-30) })
		}},
		{"huge", func(m, n int) dense { return s.normal(m, n).scaled(1e300) }},
		{"minute", func(m, n int) dense { return s.normal(m, n).scaled(1e-300) }},
	}
	return func(yield func(string, dense) bool) {
		for round := range *rounds {
			for _, kind := range kinds {
				most := []int{3, 8, 20, 8, 3, 70}[round%6]
				m, n := 1+s.IntN(most), 1+s.IntN(most)
				if square {
					n = m
				}
				if !yield(fmt.Sprintf("%s, %d × %d", kind.name, m, n), kind.make(m, n)) {
					return
				}
			}
		}
	}
}

func norm(d dense) float64 { return RMS(d.data) * math.Sqrt(float64(len(d.data))) }

// bound holds errors to so many epsilons of a size, and logs the worst.
func bound(t *testing.T, what string, epsilons float64) func(name string, got, want dense, size float64) {
	worst := 0.0
	t.Cleanup(func() { t.Logf("%s: at worst %.1f ε", what, worst) })
	return func(name string, got, want dense, size float64) {
		t.Helper()
		off := norm(dense{data: Sub(got.data, want.data)})
		if off == 0 {
			return
		}
		if worst = max(worst, off/size/epsilon); !(off/size <= epsilons*epsilon) {
			t.Errorf("%s: %s is off by %.3g ε", name, what, off/size/epsilon)
		}
	}
}

func orthonormal(t *testing.T, epsilons float64) func(name string, q *mat.CDense) {
	near := bound(t, "qᴴq = I", epsilons)
	return func(name string, q *mat.CDense) {
		t.Helper()
		d := view(q)
		near(name, product(d.adjoint(), d), view(Eye(d.cols)), math.Sqrt(float64(d.cols)))
	}
}

func TestMatMul(t *testing.T) {
	s, near := newSource(), bound(t, "the product", 2)
	for _, shape := range [][3]int{{1, 1, 1}, {3, 1, 5}, {7, 300, 1}, {1100, 9, 70}, {130, 257, 131}} {
		a, b := s.normal(shape[0], shape[1]), s.normal(shape[1], shape[2])
		near(fmt.Sprint(shape), view(MatMul(a.matrix(), b.matrix())), product(a, b), norm(a)*norm(b))
		near("views", view(MatMul(b.matrix().H(), a.matrix().H()).H()), product(a, b), norm(a)*norm(b))
	}
	whole := s.normal(5, 5).matrix()
	if corner := whole.Slice(1, 3, 2, 5); !mat.CEqual(MatMul(Eye(3), corner.T()), corner.T()) {
		t.Error("a slice of a matrix is misread")
	}
}

func TestQR(t *testing.T) {
	near, unitary := bound(t, "qr = a, column by column", 30), orthonormal(t, 25) // 25 ε on a matrix of ones, with the portable kernels
	for name, a := range awkward(false) {
		q, r, err := QR(a.matrix())
		Check(t, err)
		unitary(name, q)
		back := product(view(q), view(r))
		for j := range a.cols {
			column := dense{data: a.col(j)}
			if near(name, dense{data: back.col(j)}, column, norm(column)); j < min(a.rows, a.cols) && (imag(r.At(j, j)) != 0 || Sum(Abs(Col(r, j)[j+1:])) != 0) {
				t.Errorf("%s: r is not triangular with a real diagonal", name)
			}
		}
	}
}

func TestSVD(t *testing.T) {
	near, unitary := bound(t, "usvᴴ = a", 60), orthonormal(t, 30)
	for name, a := range awkward(false) {
		u, s, v, err := SVD(a.matrix())
		Check(t, err)
		unitary(name, u)
		unitary(name, v)
		if near(name, product(view(u), scaleRows(s, view(v.H()))), a, norm(a)); !slices.IsSorted(Scale(-1, s)) || s[len(s)-1] < 0 || len(s) != min(a.rows, a.cols) {
			t.Errorf("%s: the values are %v", name, s)
		}
	}
}

func TestEigen(t *testing.T) {
	near, trace, unitary := bound(t, "av = λv", 60), bound(t, "the trace", 30), orthonormal(t, 30)
	for name, a := range awkward(true) {
		values, vectors, err := Eigen(a.matrix())
		if err != nil {
			t.Fatal(name, err)
		}
		v, sum := view(vectors), zeros(1, 1)
		near(name, product(a, v), product(v, view(Diag(values))), norm(a)*norm(v))
		for i := range values {
			if sum.data[0] += a.row(i)[i]; math.Abs(cmplxs.Norm(v.col(i), 2)-1) > 1e-14 {
				t.Errorf("%s: vector %d is not of unit length", name, i)
			}
		}
		if trace(name, dense{data: []complex128{Sum(values)}}, sum, norm(a)*norm(v)); !slices.IsSorted(Scale(-1, Abs(values))) {
			t.Errorf("%s: %v do not fall", name, values)
		}
		if strings.HasPrefix(name, "Hermitian") {
			if unitary(name, vectors); RMS(Imag(values)) != 0 {
				t.Errorf("%s: %v are not real", name, values)
			}
		}
	}
}

func TestEigenvaluesSurviveAChangeOfUnits(t *testing.T) {
	s, near := newSource(), bound(t, "the eigenvalues", 100)
	for range *rounds {
		a, units := s.normal(8, 8), s.decades(8, 12)
		b := s.fill(8, 8, func(i, j int) complex128 { return a.row(i)[j] * complex(units[i]/units[j], 0) })
		want, _, err := Eigen(a.matrix())
		Check(t, err)
		got, _, err := Eigen(b.matrix())
		Check(t, err)
		near("8 × 8", dense{data: got}, dense{data: want}, norm(a))
	}
}

func TestSolve(t *testing.T) {
	s, exact, least := newSource(), bound(t, "ax = b", 10), bound(t, "aᴴ(ax - b) = 0", 10)
	for name, a := range awkward(false) {
		b := s.normal(a.rows, 1+s.IntN(3))
		_, values, v, err := SVD(a.matrix())
		Check(t, err)
		solution, err := Solve(a.matrix(), b.matrix())
		if smallest := values[len(values)-1] / values[0]; err != nil {
			if WantError(t, err, "rank below"); smallest > 1e-12 {
				t.Errorf("%s is refused at a condition of %g", name, 1/smallest)
			}
			continue
		}
		x := view(solution)
		if a.rows <= a.cols {
			exact(name, product(a, x), b, norm(a)*norm(x))
		} else {
			unit := a.scaled(1 / norm(a)).adjoint()
			least(name, product(unit, product(a, x)), product(unit, b), norm(a)*norm(x)+norm(b))
		}
		if spanned := product(view(v), product(view(v.H()), x)); values[len(values)-1] > 1e-3*values[0] && RMS(Sub(spanned.data, x.data)) > 1e-11*RMS(x.data) {
			t.Errorf("%s: x is not of least norm", name)
		}
	}
}

func TestSolveRefusesShortRank(t *testing.T) {
	s := newSource()
	for round := range 20 * *rounds {
		most := []int{2, 5, 40, 3}[round%4]
		m, n := 2+s.IntN(most)+round%7/6*600, 2+s.IntN(most)
		k := min(m, n) - 1
		WantError(t, ErrorOf(Solve(product(s.normal(m, k), s.normal(k, n)).matrix(), s.normal(m, 1).matrix())), "rank below")
	}
}

func TestSolveIsAccurateWhereTheNormalEquationsFail(t *testing.T) {
	// The columns span 120 decades, and in their best units have a condition number near 1e9.
	a, want := Vander(Linspace(0, 1e10, 2100), 13), Map(Logspace(0, -120, 13), func(x float64) complex128 { return complex(x, x) })
	got := Col(Must(Solve(a, product(view(a), view(Stack(want))).matrix())), 0)
	if worst := slices.Max(Abs(Shift(-1, Div(got, want)))); worst > 1e-6 {
		t.Errorf("a coefficient is off by %g", worst)
	}
	s := newSource()
	rows, cols, x := s.decades(9, 100), s.decades(9, 100), s.normal(9, 1)
	square := scaleRows(rows, s.normal(9, 9))
	got = Col(Must(Solve(scaleRows(cols, square.adjoint()).adjoint().matrix(), product(square, x).matrix())), 0)
	if !cmplxs.EqualApprox(Mul(got, widen(cols)), x.data, 1e-12) {
		t.Error("the units of a square system matter")
	}
}

func TestResultsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	s := newSource()
	a, b := s.normal(1500, 140).matrix(), s.normal(1500, 2).matrix()
	before := Flatten(a)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	x, gram := Must(Solve(a, b)), MatMul(a.H(), a)
	if runtime.GOMAXPROCS(5); !mat.CEqual(x, Must(Solve(a, b))) || !mat.CEqual(gram, MatMul(a.H(), a)) || !slices.Equal(before, Flatten(a)) {
		t.Error("they differ")
	}
	if !mat.CEqualApprox(MatMul(gram, x), MatMul(a.H(), b), 1e-11) {
		t.Error("the solution is wrong")
	}
}

func TestBadMatricesAreErrors(t *testing.T) {
	for want, m := range map[string]mat.CMatrix{
		"nil or empty": nil, "is nil or": (*mat.CDense)(nil), "empty": &mat.CDense{},
		"NaNi) at row 1, column 1": Diag([]complex128{1, cmplx.NaN()}), "Inf": Diag([]float64{math.Inf(1), 1}),
	} {
		_, _, qr := QR(m)
		_, _, eigen := Eigen(m)
		_, _, _, svd := SVD(m)
		for _, err := range []error{qr, eigen, svd, ErrorOf(Solve(m, Eye(2))), ErrorOf(Solve(Eye(2), m))} {
			WantError(t, err, want)
		}
	}
	WantError(t, ErrorOf(Solve(Diag([]float64{1e-300}), Diag([]float64{1e300}))), "beyond floating point")
	if !MatMul(nil, Stack[float64]()).IsEmpty() || !cmplx.IsNaN(MatMul(Diag([]float64{math.NaN()}), Eye(1)).At(0, 0)) {
		t.Error("MatMul of nothing, or of NaN, is something else")
	}
}

func TestShapesThatDoNotFitPanic(t *testing.T) {
	tall := zeros(3, 2).matrix()
	for want, use := range map[string]func(){
		"3 × 2 by 3 × 2":            func() { MatMul(tall, tall) },
		"a is 3 × 2 and b is 2 × 2": func() { _, _ = Solve(tall, Eye(2)) },
		"square matrix, not 3 × 2":  func() { _, _, _ = Eigen(tall) },
		"3 × 2 matrix has no col":   func() { Col(tall, 2) },
		"has no row -1":             func() { Row(tall, -1) },
		"not 1 and 2":               func() { Add([]float64{1}, []float64{1, 2}) },
		"Stack needs":               func() { Stack([]float64{1}, nil) },
		"takes exponents":           func() { Logspace(1e6, 1e9, 4) },
		"from 0 to 1, not 95":       func() { Quantile([]float64{1}, 95) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %s, want %s", got, want)
				}
			}()
			use()
		}()
	}
}

func BenchmarkMatMul(b *testing.B) {
	a := newSource().normal(512, 512).matrix()
	for b.Loop() {
		MatMul(a, a)
	}
}

func BenchmarkSolve(b *testing.B) {
	a, y := newSource().normal(4000, 300).matrix(), newSource().normal(4000, 1).matrix()
	for b.Loop() {
		Must(Solve(a, y))
	}
}

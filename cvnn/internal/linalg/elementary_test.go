package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

var functionNames = map[Function]string{Exp: "exp", Sin: "sin", Sinh: "sinh", Tanh: "tanh", Sech: "sech", Sigmoid: "sigmoid", SplitTanh: "split tanh"}

// arguments are of every size, near the first poles and zeros on either axis, at the edges of the
// kernels' reach, and not finite.
func arguments() (all []complex128) {
	rng := rand.New(rand.NewPCG(9, 9))
	sized := func(low, high float64) float64 {
		return math.Copysign(math.Pow(10, low+(high-low)*rng.Float64()), rng.NormFloat64())
	}
	for range 4000 {
		near := float64(rng.IntN(13)-6)*math.Pi/2 + sized(-12, 0)
		all = append(all, complex(3*rng.NormFloat64(), 3*rng.NormFloat64()), complex(sized(-20, 3), sized(-20, 3)),
			complex(sized(-1, 2.9), sized(0, 12)), complex(sized(0, 12), sized(-1, 2.9)), complex(sized(-12, 0), near), complex(near, sized(-12, 0)))
	}
	edges := []float64{0, 1e-310, 1, 349.9, 350, 350.1, 700, 700.1, 709.9, 746, 1 << 28, 1<<28 + 1, 1 << 29, 1<<29 + 1, 1e300, math.Inf(1), math.NaN()}
	for _, x := range edges {
		for _, y := range edges {
			all = append(all, complex(x, y), complex(-x, y), complex(x, -y), complex(-x, -y))
		}
	}
	return all
}

// errorUnits returns what each result's error is measured against: its own size, or that of the
// terms of a factor that has a zero.
func errorUnits(f Function, z complex128) [3]float64 {
	g, d1, d2 := f.At(z)
	a := cmplx.Abs(g)
	switch f {
	case Tanh:
		return [3]float64{a, 1 + a*a, 2 * a * (1 + a*a)}
	case Sech:
		return [3]float64{a, cmplx.Abs(d1), cmplx.Abs(d2) + 2*a}
	case Sigmoid:
		return [3]float64{a, cmplx.Abs(d1), cmplx.Abs(d1) * (a + cmplx.Abs(1-g))}
	case SplitTanh:
		return [3]float64{a, 1, 1}
	}
	return [3]float64{a, cmplx.Abs(d1), cmplx.Abs(d2)}
}

// The limits, in units of 2⁻⁵², are those that docs/architecture.md states.
func TestElementaryKernelsMatchScalar(t *testing.T) {
	limits, all := [3]float64{6, 10, 10}, arguments()
	eachKernelSet(t, func(t *testing.T) {
		for f, name := range functionNames {
			var worst [3]float64
			for _, n := range []int{4, 12, 72} {
				z, out := NewRows(2, n), []Rows{NewRows(2, n), NewRows(2, n), NewRows(2, n)}
				for first := 0; first < len(all); first += 2 * n {
					z.Load(all[first:min(first+2*n, len(all))])
					count := 1 + first/(2*n)%3
					out[2].Fill(0, 7)
					f.Apply(out[:count], z)
					for i := range 2 * n {
						x := z.At(i%2, i/2)
						var want [3]complex128
						want[0], want[1], want[2] = f.At(x)
						for k, unit := range errorUnits(f, x) {
							got := out[k].At(i%2, i/2)
							if k >= count {
								if k == 2 && got != 7 {
									t.Fatalf("%s wrote a result that was not asked for", name)
								}
							} else if off := cmplx.Abs(got-want[k]) / (0x1p-52*unit + 1e-320); off <= limits[k] {
								worst[k] = max(worst[k], off)
							} else if !same(real(got), real(want[k])) || !same(imag(got), imag(want[k])) {
								t.Fatalf("%s(%v), result %d: %v, want %v (%.1f units off)", name, x, k, got, want[k], off)
							}
						}
					}
				}
			}
			t.Logf("%s: %.1f units", name, worst)
		}
	})
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// At a distance d from a simple pole, a function is its residue over d.
func TestFunctionsAreAccurateAtPoles(t *testing.T) {
	const gap = 1.2246467991473532e-16 // π less its float64
	for _, c := range []struct {
		f             Function
		pole, residue complex128
	}{{Tanh, 0.5i, 1}, {Sech, 0.5i, -1i}, {Sigmoid, 1i, 1}} {
		g, _, _ := c.f.At(1e-13 + c.pole*complex(math.Pi, 0))
		if off := cmplx.Abs(g*(1e-13-c.pole*gap) - c.residue); !(off < 1e-12) {
			t.Errorf("%s is off by %g", functionNames[c.f], off)
		}
	}
}

func BenchmarkElementary(b *testing.B) {
	z, out := randomRows(rand.New(rand.NewPCG(1, 1)), 4, 256), []Rows{NewRows(4, 256), NewRows(4, 256)}
	for f, name := range functionNames {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f.Apply(out, z)
			}
		})
	}
}

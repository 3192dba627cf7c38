package newton

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// randomUnit returns a vector of length 1 that is the same for the same seed.
func randomUnit(n int, seed uint64) []complex128 {
	rng, v := rand.New(rand.NewPCG(seed, 0x736164646c65)), make([]complex128, n)
	for i := range v {
		v[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	linalg.Scale(v, 1/linalg.Norm(v), v)
	return v
}

// leastCurved returns the direction of least curvature that Lanczos's method finds, or nil if f
// clearly curves upward in all. It sees every direction of up to 30 variables.
func leastCurved(f Objective, x []complex128, done <-chan struct{}) []complex128 {
	steps := min(2*len(x), 60, max(1<<22/len(x), 10))
	basis, projected := [][]complex128{randomUnit(len(x), 0)}, mat.NewSymDense(steps, nil)
	for k := 0; k < len(basis) && !linalg.Closed(done); k++ {
		next := make([]complex128, len(x))
		f.Product(next, x, basis[k], true)
		before := linalg.Norm(next)
		for pass := range 2 {
			for j, q := range basis {
				along := linalg.Dot(q, next)
				if linalg.Move(next, next, -along, q); pass == 0 {
					projected.SetSym(j, k, along)
				}
			}
		}
		if size := linalg.Norm(next); len(basis) < steps && size > 1e-10*before {
			linalg.Scale(next, 1/size, next)
			basis = append(basis, next)
		}
	}
	var eigen mat.EigenSym
	if small := projected.SliceSym(0, len(basis)); !linalg.Finite(mat.Norm(small, 1)) || !eigen.Factorize(small, true) {
		return basis[0]
	}
	if values := eigen.Values(nil); values[0] > 1e-4*values[len(values)-1] {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	v := make([]complex128, len(x))
	for j, q := range basis {
		linalg.Move(v, v, vectors.At(j, 0), q)
	}
	return v
}

// descent returns a point where f lies lower than its slope at x accounts for, or nil. It also
// turns the direction, for saddles such as that of Re z⁴ whose curvature is zero.
func descent(f Objective, x []complex128, done <-chan struct{}) (lowest []complex128) {
	v := leastCurved(f, x, done)
	if v == nil {
		return nil
	}
	grad, at := make([]complex128, len(x)), make([]complex128, len(x))
	value := f.Derivatives(x, grad, nil, nil)
	least := value
	for _, turn := range []complex128{1, -1, 1i, -1i, cmplx.Rect(1, math.Pi/4)} {
		for length := 0.5; length > 1e-5 && !linalg.Closed(done); length /= 4 {
			for i := range at {
				at[i] = times(turn*v[i], length)
			}
			slope := 2 * linalg.Dot(grad, at)
			linalg.Move(at, x, 1, at)
			if next := f.Value(at); next < least && next < value-2*math.Abs(slope)-1e-12*math.Abs(value) && linalg.Finite(next) {
				least, lowest = next, slices.Clone(at)
			}
		}
		if lowest != nil && turn != 1 {
			break
		}
	}
	return lowest
}

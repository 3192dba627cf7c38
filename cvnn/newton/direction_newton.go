package newton

import (
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/cmat"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Solver is how Newton and PseudoNewton solve their linear system.
type Solver int

const (
	// MinimumNorm takes the shortest solution, counting pivots below 1e-13 of the largest as
	// zero. Only a zero matrix is Singular.
	MinimumNorm Solver = iota
	// LU is Gaussian elimination with partial pivoting. A pivot of exactly zero is Singular;
	// one that should have been zero steers the step by rounding noise.
	LU
)

// Newton is the direction that solves Hww Δ + Hwbarw conj(Δ) = -g (Theorem 4.1). It heads for
// the nearest stationary point, saddles included. Its own steplength is OneStepNewton(0.5).
func Newton(solver Solver) Direction { return undamped{true, solver} }

// PseudoNewton is the direction that solves Hww Δ = -g. Its own steplength is OneStepNewton(0.5).
func PseudoNewton(solver Solver) Direction { return undamped{false, solver} }

type undamped struct {
	exact  bool
	solver Solver
}

func (undamped) Steplength() Steplength { return OneStepNewton(0.5) }

func (u undamped) needs() directionNeeds {
	needs := directionNeeds{hessians: 1, exact: true, saddles: true}
	if u.exact {
		needs.hessians = 2
	}
	return needs
}

func (u undamped) String() string {
	name := "pseudo-Newton"
	if u.exact {
		name = "Newton"
	}
	if u.solver == LU {
		name += " (LU)"
	}
	return name
}

func (u undamped) newFinder(f form) finder {
	n := f.n
	if u.solver == LU {
		n *= u.needs().hessians
		return &luFinder{u.exact, make([]complex128, n*n), make([]complex128, n)}
	}
	return &minNormFinder{newRealSystem(n, u.exact), linalg.NewMinNorm(2 * n)}
}

// realSystem is the Newton or pseudo-Newton system over real and imaginary parts, where it is symmetric.
type realSystem struct {
	exact  bool
	matrix linalg.Matrix
	x      []float64
}

func newRealSystem(n int, exact bool) realSystem {
	matrix := linalg.NewSquare(2 * n)
	linalg.Resident(matrix.Data) // now, since load cannot be interrupted
	return realSystem{exact, matrix, make([]float64, 2*n)}
}

func (s *realSystem) load(l *line) {
	if s.exact {
		linalg.RealForm(s.matrix, l.hww, l.hwbarw)
	} else {
		linalg.RealForm(s.matrix, l.hww, nil)
	}
}

type minNormFinder struct {
	realSystem
	solver *linalg.MinNorm
}

func (f *minNormFinder) find(l *line) Outcome {
	f.load(l)
	linalg.Split(f.x, -1, l.grad)
	if f.solver.Solve(f.matrix, f.x, l.done) == 0 {
		return Singular
	}
	linalg.Join(l.delta, f.x)
	return Running
}

// luFinder solves the complex system; for Newton, [[Hww, Hwbarw], [conj Hwbarw, conj Hww]].
type luFinder struct {
	exact bool
	a, b  []complex128
}

func (f *luFinder) find(l *line) Outcome {
	n, m := len(l.grad), len(f.b)
	for r, g := range l.grad {
		f.b[r] = -g
		copy(f.a[r*m:], l.hww[r*n:][:n])
		if f.exact {
			f.b[n+r] = -cmplx.Conj(g)
			copy(f.a[r*m+n:], l.hwbarw[r*n:][:n])
			for c, v := range f.a[r*m:][:m] {
				f.a[(n+r)*m+(c+n)%m] = cmplx.Conj(v)
			}
		}
	}
	if !linalg.SolveLU(f.a, f.b, l.done) {
		return Singular
	}
	copy(l.delta, f.b)
	return Running
}

// Solve returns x such that hww·x + hwbarw·conj(x) = b, or nil if the system is Singular. A nil
// hwbarw is zero. It is for directions of your own, and like gonum it panics on a wrong shape.
func (s Solver) Solve(hww, hwbarw *mat.CDense, b []complex128) []complex128 {
	n := len(b)
	l := &line{grad: make([]complex128, n), delta: make([]complex128, n)}
	linalg.Scale(l.grad, -1, b)
	l.hww, _ = cmat.Values(hww)
	if hwbarw != nil {
		l.hwbarw, _ = cmat.Values(hwbarw)
	}
	if len(l.hww) != n*n || hwbarw != nil && len(l.hwbarw) != n*n {
		panic(fmt.Sprintf("Solve needs %d×%[1]d matrices", n))
	}
	if linalg.FirstNonFinite(slices.Concat(l.hww, l.hwbarw)) >= 0 || (undamped{hwbarw != nil, s}).newFinder(form{n: n}).find(l) != Running {
		return nil
	}
	return l.delta
}

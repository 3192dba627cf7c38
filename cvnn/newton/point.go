package newton

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Point is what a rule of your own sees of the objective. Its slices and matrices are copies.
// It is valid only during the call.
type Point struct {
	// Z holds the variables; in a layer sweep, that layer's weights. Gradient is ∂f/∂z̄.
	Z, Gradient []complex128
	Value       float64
	// Hww and Hwbarw are nil unless the direction asked for them.
	Hww, Hwbarw *mat.CDense

	line   *line
	memory *memory
}

// State returns the kth of the rule's own vectors, of Z's length and zero at first. They last from
// step to step and through checkpoints. Each run, and each layer of a sweep, has its own, which
// variables outside the rule would not: an experiment's trials run at the same time.
func (p Point) State(k int) []complex128 {
	const most = 1 << 16
	if k < 0 || k >= most {
		panic(fmt.Sprintf("State(%d) is not among 0 to %d", k, most-1))
	}
	for len(*p.memory) <= k {
		*p.memory = append(*p.memory, make([]complex128, len(p.line.z)))
	}
	return (*p.memory)[k]
}

// Product returns Hww·v + Hwbarw·conj(v), the change of the gradient along v, and forms no Hessian.
func (p Point) Product(v []complex128) []complex128 {
	if approximate(p.line.f) {
		panic(inexact("Product", "GaussNewtonProduct"))
	}
	return p.product(v, true)
}

// GaussNewtonProduct is Product for the Gauss-Newton matrix, which for holomorphic least squares is Hww.
func (p Point) GaussNewtonProduct(v []complex128) []complex128 { return p.product(v, false) }

func (p Point) product(v []complex128, exact bool) []complex128 {
	if p.line.heed(); len(v) != len(p.line.z) {
		panic(fmt.Sprintf("a product needs a vector of %d values, not %d", len(p.line.z), len(v)))
	}
	dst := make([]complex128, len(v))
	p.line.f.Product(dst, p.line.z, v, exact)
	return dst
}

// memory is a rule's own vectors.
type memory [][]complex128

func (l *line) pointFor(m *memory) Point {
	return Point{Z: slices.Clone(l.z), Gradient: slices.Clone(l.grad), Value: l.value, line: l, memory: m}
}

// heed takes a rule out of any loop of its own once the search is cancelled.
func (l *line) heed() {
	if linalg.Closed(l.done) {
		panic(cancelled{})
	}
}

// blame, when deferred, adds a rule's name to its panic.
func blame(kind, name string) {
	if cause := recover(); cause == (cancelled{}) {
		panic(cause)
	} else if cause != nil {
		panic(fmt.Sprintf("in the %s %q: %v", kind, name, cause))
	}
}

// IsCustom tells whether a direction or a steplength is a rule of your own. Either may be nil.
func IsCustom(d Direction, s Steplength) bool {
	_, direction := d.(*customDirection)
	_, steplength := s.(*customSteplength)
	return direction || steplength
}

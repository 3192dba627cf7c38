package main

import (
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/num"
)

// linearAlgebra times package num against NumPy, on a product and on a least-squares problem.
func (s *session) linearAlgebra() {
	product := func(a, b mat.CMatrix) (*mat.CDense, error) { return num.MatMul(a, b), nil }
	for _, w := range []struct {
		name, peer        string
		rows, inner, cols int // a is rows × inner, and b is rows × cols
		ours              func(a, b mat.CMatrix) (*mat.CDense, error)
	}{
		{"MatMul, 512 × 512", "matmul", 512, 512, 512, product},
		{"Solve, 4,000 × 300", "lstsq", 4000, 300, 1, num.Solve},
	} {
		both := random(w.rows, w.inner+w.cols)
		a := mat.NewCDense(w.rows, w.inner, num.Flatten(both.Slice(0, w.rows, 0, w.inner)))
		b := mat.NewCDense(w.rows, w.cols, num.Flatten(both.Slice(0, w.rows, w.inner, w.inner+w.cols)))
		s.give("a", a)
		s.give("b", b)
		var timings []timing
		for _, env := range openBLASSettings() {
			timings = append(timings, s.agree(s.run(env, "num.py", w.peer), num.Flatten(must(w.ours(a, b))))...)
		}
		s.duel("num."+w.name, 5, func() float64 { return timed(func() { must(w.ours(a, b)) }) }, timings)
	}
}

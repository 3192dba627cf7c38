package main

import (
	"fmt"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// gram times AᴴA from the same row-major A that zherk gets, our repacking included.
func (s *session) gram() {
	const samples = 4096
	sizes := []int{64, 256, 1024}
	if *quick {
		sizes = []int{256}
	}
	for _, n := range sizes {
		a := random(samples, n)
		sum := func() []complex128 {
			return linalg.Gram(n, samples, func(_ []complex128, first, end int) []complex128 { return a.RawCMatrix().Data[first*n : end*n] })
		}
		ours := func() float64 { return timed(func() { sum() }) }
		h := sum()
		for i := range n { // zherk fills one triangle
			clear(h[i*n+i+1 : (i+1)*n])
		}
		s.give("a", a)
		var timings []timing
		for _, env := range openBLASSettings() {
			timings = append(timings, s.agree(s.run(env, "gram.py", ""), h)...)
		}
		work := fmt.Sprintf("a Hermitian sum, %d weights × 4,096 samples", n)
		if s.duel(work, 15, ours, timings); n == 256 && !*alone {
			s.openBLAS = fastest(timings).env
			c := cblas128.Hermitian{N: n, Stride: n, Data: make([]complex128, n*n), Uplo: blas.Upper}
			s.duel(work, 3, ours, []timing{{Name: "gonum Zherk", again: func() timing {
				return timing{Seconds: timed(func() { cblas128.Herk(blas.ConjTrans, 1, a.RawCMatrix(), 0, c) })}
			}}})
		}
	}
}

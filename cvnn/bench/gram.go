package main

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/floats"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// gram times AᴴA from the same row-major A that zherk gets, our repacking included.
func (s *session) gram() {
	const samples = 4096
	sizes := []int{64, 128, 256, 512, 1024}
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
		work := fmt.Sprintf("Hermitian sum, %d × 4,096", n)
		s.sharePeak(work, linalg.Workers(), 3*n*n*samples/2, func() { sum() })
		if s.duel(work, "0.9", 15, ours, timings); n == 256 && !*alone {
			s.openBLAS = fastest(timings).env
			c := cblas128.Hermitian{N: n, Stride: n, Data: make([]complex128, n*n), Uplo: blas.Upper}
			s.duel(work, "5", 3, ours, []timing{{Name: "gonum Zherk", again: func() timing {
				return timing{Seconds: timed(func() { cblas128.Herk(blas.ConjTrans, 1, a.RawCMatrix(), 0, c) })}
			}}})
		}
	}
}

// sharePeak adds a row for work of so many multiply-adds. It alternates with measuring the peak of so
// many cores at once.
func (s *session) sharePeak(name string, cores, multiplyAdds int, work func()) {
	var shares, peaks []float64
	for range 15 {
		each := make([]float64, cores)
		linalg.Parallel(cores, func(_, core int) { each[core] = linalg.Peak() })
		began := time.Now()
		work()
		peaks = append(peaks, floats.Sum(each))
		shares = append(shares, float64(multiplyAdds)/time.Since(began).Seconds()/floats.Sum(each))
	}
	s.scale.Add("share of the peak: "+name, fmt.Sprintf("%.0f %% of %.0f GFLOP/s", 100*median(shares), 2e-9*median(peaks)), "")
}

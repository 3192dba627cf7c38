package main

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// product times the matrix kernel against dgemm on one core, packing included. The shapes are those
// of a block of 256 samples: the Kronecker sums of 32-8-1 and of the middle layer of 8-16-16-2, and
// a plain sum over 256 weights.
func (s *session) product() {
	const samples, repeats = 256, 20
	for _, shape := range [][2]int{{1122, 64}, {306, 256}, {256, 256}} {
		m, n := shape[0], shape[1]
		left, right := random(m, samples), random(n, samples)
		a, b, c := realParts(left), realParts(right), make([]float64, m*n)
		add := func() {
			clear(c)
			for range repeats {
				linalg.AddProducts(c, n, a, b)
			}
		}
		add()
		sums := make([]complex128, len(c))
		for i, v := range c {
			sums[i] = complex(v, 0)
		}
		s.give("a", left)
		s.give("b", right)
		var timings []timing
		for _, env := range openBLASSettings() {
			timings = append(timings, s.agree(s.run(env, "gemm.py", ""), sums)...)
		}
		work := fmt.Sprintf("%d real matrix products on one core, %d × %d × %d", repeats, m, n, samples)
		s.duel(work, 15, func() float64 { return timed(add) }, timings)
		if m == n {
			s.sharePeak(repeats*m*n*samples, add)
		}
	}
}

// sharePeak adds a row for work of so many multiply-adds. It alternates with measuring a core's peak.
func (s *session) sharePeak(multiplyAdds int, work func()) {
	var shares, peaks []float64
	for range 15 {
		peak := linalg.Peak()
		began := time.Now()
		work()
		peaks = append(peaks, peak)
		shares = append(shares, float64(multiplyAdds)/time.Since(began).Seconds()/peak)
	}
	s.report("their share of the core's peak", fmt.Sprintf("%.0f %% of %.0f GFLOP/s", 100*median(shares), 2e-9*median(peaks)))
}

// realParts returns those of m, laid out as the rows of a block are.
func realParts(m *mat.CDense) linalg.Matrix {
	rows, cols := m.Dims()
	parts := linalg.NewRows(rows/2, cols).Real()
	for i := range rows * cols {
		parts.Row(i / cols)[i%cols] = real(m.At(i/cols, i%cols))
	}
	return parts
}

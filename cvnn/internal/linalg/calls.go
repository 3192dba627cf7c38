//go:build (amd64 || arm64) && !purego

package linalg

import "math"

// What the calls of the kernels share, on either architecture.

// signBit is what the kernels XOR into an imaginary part.
func signBit(conj bool) float64 {
	if conj {
		return math.Float64frombits(1 << 63)
	}
	return 0
}

type combineKernel func(chunks, im int, dst *float64, dstStep, dstRows int, src *float64, srcStep, srcRows int, w *complex128, wRow, wCol int, sign float64, add int)

// run does the whole chunks of a width from sample t on, and returns how many samples that was.
func (kernel combineKernel) run(dst *Rows, w *Weights, src *Rows, t, width int, add bool) int {
	flag, chunks := 0, (dst.n-t)/width
	if add {
		flag = 1
	}
	kernel(chunks, 8*dst.im, &dst.data[t], 8*dst.step, dst.count, &src.data[t], 8*src.step, src.count,
		&w.data[0], 16*w.rowStep, 16*w.colStep, signBit(w.conj), flag)
	return chunks * width
}

type elementaryKernel func(vectors, im, rows, step, order int, z, g0, g1, g2 *float64) int

func (kernel elementaryKernel) run(out []Rows, z *Rows, lanes int) bool {
	last := len(out) - 1
	return kernel(z.n/lanes, 8*z.im, z.count, 8*z.step, last, &z.data[0], &out[0].data[0], &out[min(1, last)].data[0], &out[last].data[0]) == 0
}

type outerKernel func(k int, a *float64, lda int, b, c *float64, ldc, tiles int)

// outer adds the products of 1, 2, 4 or 6 rows of a and a run of packed panels to c. It takes cols
// columns of each panel, a multiple of the grain; a run of several takes all of them.
func outer(rows, cols, tiles, k int, a []float64, lda int, b, c []float64, ldc int) {
	if active == portable {
		outerGo(rows, cols, tiles, k, a, lda, b, c, ldc)
		return
	}
	width, grain := panelShape()
	_, _, _ = a[(rows-1)*lda+k-1], b[tiles*k*width-1], c[(rows-1)*ldc+cols*tiles-1]
	outerKernels[active][rows][cols/grain-1](k, &a[0], 8*lda, &b[0], &c[0], 8*ldc, tiles)
}

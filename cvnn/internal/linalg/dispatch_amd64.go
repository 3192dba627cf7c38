//go:build !purego

package linalg

import "golang.org/x/sys/cpu"

// detect honours GODEBUG=cpu.avx512f=off and cpu.avx2=off, through package cpu.
func detect() kernelSet {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return avx512
	}
	return avx2
}

// dots adds a run of tiles of dot products of length k, a multiple of 4, to c.
// A tile is 1, 3, 4 or 6 rows of a by 1, 2 or 4 rows of b.
func dots(rows, cols, tiles, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	if active == portable {
		dotsGo(rows, cols*tiles, k, a, lda, b, ldb, c, ldc)
		return
	}
	_, _, _ = a[(rows-1)*lda+k-1], b[(cols*tiles-1)*ldb+k-1], c[(rows-1)*ldc+cols*tiles-1]
	pa, pb, pc := &a[0], &b[0], &c[0]
	lda, ldb, ldc = 8*lda, 8*ldb, 8*ldc
	switch wide := cols == 4 && active == avx512 && k%8 == 0; {
	case wide && rows == 6:
		dots6x4AVX512(k/8, pa, lda, pb, ldb, pc, ldc, tiles)
	case wide && rows == 4:
		dots4x4AVX512(k/8, pa, lda, pb, ldb, pc, ldc, tiles)
	case wide && rows == 3:
		dots3x4AVX512(k/8, pa, lda, pb, ldb, pc, ldc, tiles)
	case wide:
		dots1x4AVX512(k/8, pa, lda, pb, ldb, pc, ldc, tiles)
	case rows > 3:
		dots(3, cols, tiles, k, a, lda/8, b, ldb/8, c, ldc/8)
		dots(rows-3, cols, tiles, k, a[3*lda/8:], lda/8, b, ldb/8, c[3*ldc/8:], ldc/8)
	case rows == 3 && cols == 4:
		dots3x4AVX2(k/4, pa, lda, pb, ldb, pc, ldc, tiles)
	case rows == 3 && cols == 2:
		dots3x2AVX2(k/4, pa, lda, pb, ldb, pc, ldc, tiles)
	case rows == 3:
		dots3x1AVX2(k/4, pa, lda, pb, ldb, pc, ldc, tiles)
	case cols == 4:
		dots1x4AVX2(k/4, pa, lda, pb, ldb, pc, ldc, tiles)
	case cols == 2:
		dots1x2AVX2(k/4, pa, lda, pb, ldb, pc, ldc, tiles)
	default:
		dots1x1AVX2(k/4, pa, lda, pb, ldb, pc, ldc, tiles)
	}
}

// outerKernels holds each set's tiles, by their rows and then their width.
var outerKernels = [...][7][]outerKernel{
	avx2: {
		1: {outer1x1AVX2, outer1x2AVX2},
		2: {outer2x1AVX2, outer2x2AVX2},
		4: {outer4x1AVX2, outer4x2AVX2},
		6: {outer6x1AVX2, outer6x2AVX2},
	},
	avx512: {
		1: {outer1x1AVX512, outer1x2AVX512, outer1x3AVX512, outer1x4AVX512},
		2: {outer2x1AVX512, outer2x2AVX512, outer2x3AVX512, outer2x4AVX512},
		4: {outer4x1AVX512, outer4x2AVX512, outer4x3AVX512, outer4x4AVX512},
		6: {outer6x1AVX512, outer6x2AVX512, outer6x3AVX512, outer6x4AVX512},
	},
}

// packFour transposes four rows of b, from row first on, and returns how many samples it did.
func packFour(dst []float64, width int, b *Matrix, first int) int {
	k := b.Cols &^ 3
	if active == portable || k == 0 {
		return 0
	}
	_, _ = dst[(k-1)*width+3], b.Data[(first+3)*b.Stride+k-1]
	packAVX2(k/4, &dst[0], 8*width, &b.Data[first*b.Stride], 8*b.Stride)
	return k
}

// axpy adds alpha[i] times row i of x to row i of dst; n is a multiple of 4.
func axpy(n, rows int, dst []float64, dstStep int, x []float64, xStep int, alpha []float64, alphaStep int) {
	if active == portable || n == 0 || rows == 0 {
		axpyGo(n, rows, dst, dstStep, x, xStep, alpha, alphaStep)
		return
	}
	_, _, _ = dst[(rows-1)*dstStep+n-1], x[(rows-1)*xStep+n-1], alpha[(rows-1)*alphaStep]
	axpyAVX2(n/4, rows, &dst[0], 8*dstStep, &x[0], 8*xStep, &alpha[0], 8*alphaStep)
}

func multiply(dst, a, b *Rows, conj, add bool) {
	n, im := dst.n/4, 8*dst.im
	switch {
	case active == portable:
		multiplyGo(dst, a, b, conj, add)
	case add:
		addMulAVX2(n, im, dst.count, &dst.data[0], 8*dst.step, &a.data[0], 8*a.step, &b.data[0], 8*b.step, signBit(conj))
	case active == avx512 && n%2 == 0:
		mulAVX512(n/2, im, dst.count, &dst.data[0], 8*dst.step, &a.data[0], 8*a.step, &b.data[0], 8*b.step, signBit(conj))
	default:
		mulAVX2(n, im, dst.count, &dst.data[0], 8*dst.step, &a.data[0], 8*a.step, &b.data[0], 8*b.step, signBit(conj))
	}
}

func horner(dst, z *Rows, c []complex128) {
	if active == portable {
		hornerGo(dst, z, c)
		return
	}
	leading, degree, t := &c[len(c)-1], len(c)-1, 0
	if active == avx512 && dst.n >= 32 {
		horner4AVX512(dst.n/32, 8*dst.im, dst.count, &dst.data[0], 8*dst.step, &z.data[0], 8*z.step, leading, degree)
		t = dst.n &^ 31
	}
	if left := dst.n - t; left%8 != 0 {
		horner1AVX2(left/4, 8*dst.im, dst.count, &dst.data[t], 8*dst.step, &z.data[t], 8*z.step, leading, degree)
	} else if left > 0 {
		horner2AVX2(left/8, 8*dst.im, dst.count, &dst.data[t], 8*dst.step, &z.data[t], 8*z.step, leading, degree)
	}
}

// combine gives a sample the same result in chunks of any width.
func combine(dst *Rows, w *Weights, src *Rows, add bool) {
	if active == portable {
		combineGo(dst, w, src, add)
		return
	}
	for t := 0; t < dst.n; {
		kernel, width := combineKernel(combine1AVX2), 4
		switch left := dst.n - t; {
		case left >= 32 && active == avx512:
			kernel, width = combine4AVX512, 32
		case left >= 16:
			kernel, width = combine4AVX2, 16
		case left >= 8:
			kernel, width = combine2AVX2, 8
		}
		t += kernel.run(dst, w, src, t, width, add)
	}
}

var (
	elementaryAVX2   = [...]elementaryKernel{Exp: expAVX2, sinAVX2, sinhAVX2, tanhAVX2, sechAVX2, sigmoidAVX2, splitTanhAVX2}
	elementaryAVX512 = [...]elementaryKernel{Exp: expAVX512, sinAVX512, sinhAVX512, tanhAVX512, sechAVX512, sigmoidAVX512, splitTanhAVX512}
)

// elementary applies f to all arguments within the kernels' reach, and reports whether there were no others.
func elementary(f Function, out []Rows, z *Rows) bool {
	if active == avx512 && z.n%8 == 0 {
		return elementaryAVX512[f].run(out, z, 8)
	}
	return elementaryAVX2[f].run(out, z, 4)
}

// burn does nothing but multiply-adds, and returns their number.
func burn(rounds int) int {
	switch active {
	case avx512:
		burnAVX512(rounds)
		return 12 * 8 * rounds
	case avx2:
		burnAVX2(rounds)
		return 12 * 4 * rounds
	}
	return burnGo(rounds)
}

// transpose loads whole groups of 8 samples, and returns how many samples that was.
func transpose(dst *Rows, src []complex128) (t int) {
	for ; active != portable && (t+8)*dst.count <= len(src) && t+8 <= dst.n; t += 8 {
		transposeAVX2(dst.count, &dst.data[t], 8*dst.im, 8*dst.step, &src[t*dst.count], 16*dst.count, 16*8*dst.count)
	}
	return t
}

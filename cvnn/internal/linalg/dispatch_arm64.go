//go:build !purego

package linalg

// The functions here are described in dispatch_amd64.go. Every arm64 processor has NEON.

func detect() kernelSet { return neon }

func dots(rows, cols, tiles, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	if active == portable {
		dotsGo(rows, cols*tiles, k, a, lda, b, ldb, c, ldc)
		return
	}
	_, _, _ = a[(rows-1)*lda+k-1], b[(cols*tiles-1)*ldb+k-1], c[(rows-1)*ldc+cols*tiles-1]
	pa, pb, pc := &a[0], &b[0], &c[0]
	k, lda, ldb, ldc = k/2, 8*lda, 8*ldb, 8*ldc
	switch 10*rows + cols { // a table of functions would move the operands to the heap
	case 64:
		dots6x4NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 62:
		dots6x2NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 61:
		dots6x1NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 44:
		dots4x4NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 42:
		dots4x2NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 41:
		dots4x1NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 34:
		dots3x4NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 32:
		dots3x2NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 31:
		dots3x1NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 14:
		dots1x4NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	case 12:
		dots1x2NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	default:
		dots1x1NEON(k, pa, lda, pb, ldb, pc, ldc, tiles)
	}
}

var outerKernels = [...][7][]outerKernel{
	neon: {
		1: {outer1x2NEON, outer1x4NEON},
		2: {outer2x2NEON, outer2x4NEON},
		4: {outer4x2NEON, outer4x4NEON},
		6: {outer6x2NEON, outer6x4NEON},
	},
}

func packFour(dst []float64, width int, b *Matrix, first int) int {
	k := b.Cols &^ 3
	if active == portable || k == 0 {
		return 0
	}
	_, _ = dst[(k-1)*width+3], b.Data[(first+3)*b.Stride+k-1]
	packNEON(k/4, &dst[0], 8*width, &b.Data[first*b.Stride], 8*b.Stride)
	return k
}

func axpy(n, rows int, dst []float64, dstStep int, x []float64, xStep int, alpha []float64, alphaStep int) {
	if active == portable || n == 0 || rows == 0 {
		axpyGo(n, rows, dst, dstStep, x, xStep, alpha, alphaStep)
		return
	}
	_, _, _ = dst[(rows-1)*dstStep+n-1], x[(rows-1)*xStep+n-1], alpha[(rows-1)*alphaStep]
	axpyNEON(n/4, rows, &dst[0], 8*dstStep, &x[0], 8*xStep, &alpha[0], 8*alphaStep)
}

func multiply(dst, a, b *Rows, conj, add bool) {
	switch n, im := dst.n/4, 8*dst.im; {
	case active == portable:
		multiplyGo(dst, a, b, conj, add)
	case add:
		addMulNEON(n, im, dst.count, &dst.data[0], 8*dst.step, &a.data[0], 8*a.step, &b.data[0], 8*b.step, signBit(conj))
	default:
		mulNEON(n, im, dst.count, &dst.data[0], 8*dst.step, &a.data[0], 8*a.step, &b.data[0], 8*b.step, signBit(conj))
	}
}

func horner(dst, z *Rows, c []complex128) {
	if active == portable {
		hornerGo(dst, z, c)
		return
	}
	hornerNEON(dst.n/4, 8*dst.im, dst.count, &dst.data[0], 8*dst.step, &z.data[0], 8*z.step, &c[len(c)-1], len(c)-1)
}

func combine(dst *Rows, w *Weights, src *Rows, add bool) {
	if active == portable {
		combineGo(dst, w, src, add)
		return
	}
	t := 0
	if dst.n >= 16 {
		t = combineKernel(combine8NEON).run(dst, w, src, 0, 16, add)
	}
	if t < dst.n {
		combineKernel(combine2NEON).run(dst, w, src, t, 4, add)
	}
}

var elementaryNEON = [...]elementaryKernel{Exp: expNEON, sinNEON, sinhNEON, tanhNEON, sechNEON, sigmoidNEON, splitTanhNEON}

func elementary(f Function, out []Rows, z *Rows) bool { return elementaryNEON[f].run(out, z, 2) }

func transpose(*Rows, []complex128) int { return 0 }

func burn(rounds int) int {
	if active == portable {
		return burnGo(rounds)
	}
	burnNEON(rounds)
	return 24 * 2 * rounds
}

//go:build !(amd64 || arm64) || purego

package linalg

func detect() kernelSet { return portable }

func combine(dst *Rows, w *Weights, src *Rows, add bool) {
	combineGo(dst, w, src, add)
}

func elementary(Function, []Rows, *Rows) bool { return false }
func burn(rounds int) int                     { return burnGo(rounds) }

func dots(rows, cols, tiles, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	dotsGo(rows, cols*tiles, k, a, lda, b, ldb, c, ldc)
}

func axpy(n, rows int, dst []float64, dstStep int, x []float64, xStep int, alpha []float64, alphaStep int) {
	axpyGo(n, rows, dst, dstStep, x, xStep, alpha, alphaStep)
}

func multiply(dst, a, b *Rows, conj, add bool)  { multiplyGo(dst, a, b, conj, add) }
func horner(dst, z *Rows, c []complex128)       { hornerGo(dst, z, c) }
func transpose(*Rows, []complex128) int         { return 0 }
func packFour([]float64, int, *Matrix, int) int { return 0 }

func outer(rows, cols, tiles, k int, a []float64, lda int, b, c []float64, ldc int) {
	outerGo(rows, cols, tiles, k, a, lda, b, c, ldc)
}

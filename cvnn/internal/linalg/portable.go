package linalg

// The kernels in plain Go: the fallback, and the reference for the assembly.

func dotsGo(rows, cols, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	for i := range rows {
		x, out := a[i*lda:][:k], c[i*ldc:][:cols]
		j := 0
		for ; j+4 <= cols; j += 4 {
			b0, b1, b2, b3 := b[j*ldb:][:k], b[(j+1)*ldb:][:k], b[(j+2)*ldb:][:k], b[(j+3)*ldb:][:k]
			var s0, s1, s2, s3 float64
			for t, v := range x {
				s0 += v * b0[t]
				s1 += v * b1[t]
				s2 += v * b2[t]
				s3 += v * b3[t]
			}
			out[j] += s0
			out[j+1] += s1
			out[j+2] += s2
			out[j+3] += s3
		}
		for ; j < cols; j++ {
			out[j] += dot(x, b[j*ldb:])
		}
	}
}

func outerGo(rows, cols, tiles, k int, a []float64, lda int, b, c []float64, ldc int) {
	for i := range rows {
		for tile := range tiles {
			var s0, s1, s2, s3 float64
			panel := b[4*tile*k:][:4*k]
			for t, v := range a[i*lda:][:k] {
				row := panel[4*t:][:4]
				s0, s1, s2, s3 = s0+v*row[0], s1+v*row[1], s2+v*row[2], s3+v*row[3]
			}
			out := c[i*ldc+tile*cols:][:4]
			out[0], out[1], out[2], out[3] = out[0]+s0, out[1]+s1, out[2]+s2, out[3]+s3
		}
	}
}

func dot(x, y []float64) float64 {
	y = y[:len(x)]
	sum := 0.0
	for t, v := range x {
		sum += v * y[t]
	}
	return sum
}

func axpyGo(n, rows int, dst []float64, dstStep int, x []float64, xStep int, alpha []float64, alphaStep int) {
	for i := range rows {
		d, a := dst[i*dstStep:][:n], alpha[i*alphaStep]
		for t, v := range x[i*xStep:][:n] {
			d[t] += a * v
		}
	}
}

func multiplyGo(dst, a, b *Rows, conj, add bool) {
	for i := range dst.count {
		dr, di := dst.Parts(i)
		ar, ai := a.Parts(i)
		br, bi := b.Parts(i)
		for t := range dr {
			x := complex(ar[t], ai[t])
			if conj {
				x = complex(ar[t], -ai[t])
			}
			x *= complex(br[t], bi[t])
			if add {
				x += complex(dr[t], di[t])
			}
			dr[t], di[t] = real(x), imag(x)
		}
	}
}

func hornerGo(dst, z *Rows, c []complex128) {
	for i := range dst.count {
		dr, di := dst.Parts(i)
		zr, zi := z.Parts(i)
		for t := range dr {
			v := Horner(c, complex(zr[t], zi[t]))
			dr[t], di[t] = real(v), imag(v)
		}
	}
}

// Derivative returns the coefficients of a polynomial's derivative.
func Derivative(c []complex128) (d []complex128) {
	for k := 1; k < len(c); k++ {
		d = append(d, complex(float64(k), 0)*c[k])
	}
	return d
}

// Horner returns Σ c[k] z^k.
func Horner(c []complex128, z complex128) complex128 {
	if len(c) == 0 {
		return 0
	}
	v := c[len(c)-1]
	for k := len(c) - 2; k >= 0; k-- {
		v = v*z + c[k]
	}
	return v
}

func combineGo(dst *Rows, w *Weights, src *Rows, add bool) {
	if !add {
		dst.Fill(0, 0)
	}
	for j := range dst.count {
		dr, di := dst.Parts(j)
		for i := range src.count {
			v := w.data[j*w.rowStep+i*w.colStep]
			wr, wi := real(v), imag(v)
			if w.conj {
				wi = -wi
			}
			xr, xi := src.Parts(i)
			for t := range dr {
				dr[t] += wr*xr[t] - wi*xi[t]
				di[t] += wi*xr[t] + wr*xi[t]
			}
		}
	}
}

// burnGo has the innermost loop of dotsGo, on numbers that stay in the level 1 cache.
func burnGo(rounds int) int {
	var x [256]float64
	var sums [4]float64
	for range rounds / 64 {
		dotsGo(1, 4, len(x), x[:], 0, x[:], 0, sums[:], 0)
	}
	return rounds / 64 * 4 * len(x)
}

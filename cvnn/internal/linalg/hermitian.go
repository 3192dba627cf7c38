package linalg

import "math/cmplx"

// Hermitian solves shifted Hermitian positive definite systems of one size, in half the operations
// and memory that [Cholesky] takes on their real form. It is Cholesky's method without the square
// roots: A = Vᴴ D⁻¹ V, where V is upper triangular and D is its diagonal.
type Hermitian struct {
	v, x    Rows
	inverse []float64 // of D
	factors []complex128
}

// panelRows is how many rows share one reading of those before them.
const panelRows = 16

// NewSquareRows returns room for an n×n matrix, whose entry (i, j) is sample j of row i.
func NewSquareRows(n int) Rows { return NewRows(n, RowLength(n)) }

// RowLength returns the length of rows that hold n samples.
func RowLength(n int) int { return BlockSize(n, n) }

// NewHermitian returns a solver for n×n systems.
func NewHermitian(n int) *Hermitian {
	return &Hermitian{NewSquareRows(n), NewRows(1, RowLength(n)), make([]float64, n), make([]complex128, n*min(n, panelRows))}
}

// Factorize factors a + shift·I from the upper triangle of a, which must be finite throughout. It
// returns false if that matrix is not positive definite, or once done is closed.
func (h *Hermitian) Factorize(a Rows, shift float64, done <-chan struct{}) bool {
	n, v := a.count, &h.v
	for j0 := 0; j0 < n; j0 += panelRows {
		j1 := min(j0+panelRows, n)
		for j := j0; j < j1; j++ {
			copy(v.data[j*v.step+j0:][:v.n-j0], a.data[j*a.step+j0:])
			copy(v.data[j*v.step+v.im+j0:][:v.n-j0], a.data[j*a.step+a.im+j0:])
		}
		h.eliminate(j0, j1, 0, j0)
		for j := j0; j < j1; j++ {
			h.eliminate(j, j+1, j0, j)
			pivot := real(v.At(j, j)) + shift
			if !(pivot > 0 && Finite(pivot)) {
				return false
			}
			h.inverse[j] = 1 / pivot
			for t := j &^ 7; t <= j; t++ { // the kernels read these too
				v.Set(j, t, 0)
			}
		}
		if Closed(done) {
			return false
		}
	}
	return true
}

// eliminate takes what the finished rows k0:k1 contribute from the rows j0:j1.
func (h *Hermitian) eliminate(j0, j1, k0, k1 int) {
	depth, v := k1-k0, &h.v
	if depth == 0 {
		return
	}
	for k := range depth {
		re, im, scale := v.data[(k0+k)*v.step+j0:][:j1-j0], v.data[(k0+k)*v.step+v.im+j0:], h.inverse[k0+k]
		for j, x := range re {
			h.factors[j*depth+k] = complex(-scale*x, scale*im[j])
		}
	}
	from := j0 &^ 7
	dst, src := Rows{v.data[j0*v.step+from:], j1 - j0, v.n - from, v.im, v.step}, Rows{v.data[k0*v.step+from:], depth, v.n - from, v.im, v.step}
	if dst.count*dst.n*depth < worthSharing {
		addCombineDeep(&dst, h.factors, &src)
		return
	}
	h.share(dst, src)
}

func (h *Hermitian) share(dst, src Rows) {
	width := RoundUp(dst.n/Workers()+1, 32)
	Parallel((dst.n+width-1)/width, func(_, part int) {
		from, end := part*width, min((part+1)*width, dst.n)
		d, s := dst.window(from, end), src.window(from, end)
		addCombineDeep(&d, h.factors, &s)
	})
}

// addCombineDeep is AddCombine with row-major weights, on as many rows of src at a time as stay in
// the level 1 cache.
func addCombineDeep(dst *Rows, w []complex128, src *Rows) {
	const most = 40
	for k, part := 0, *src; k < src.count; k += most {
		part.data, part.count = src.data[k*src.step:], min(most, src.count-k)
		combine(dst, &Weights{w[k:], src.count, 1, false}, &part, true)
	}
}

// Solve overwrites b with the solution for the last matrix factored.
func (h *Hermitian) Solve(b []complex128) {
	if len(b) <= 48 {
		h.solveShort(b)
		return
	}
	v, x, factor := &h.v, &h.x, h.factors[:1]
	for j, z := range b { // the conjugates, so that the rows of V serve as they are
		x.Set(0, j, cmplx.Conj(z))
	}
	for j := range b {
		z, from := x.At(0, j), j&^7
		b[j], factor[0] = cmplx.Conj(z), complex(-h.inverse[j]*real(z), -h.inverse[j]*imag(z))
		dst, src := Rows{x.data[from:], 1, v.n - from, v.im, v.step}, Rows{v.data[j*v.step+from:], 1, v.n - from, v.im, v.step}
		combine(&dst, &Weights{data: factor}, &src, true)
	}
	clear(x.data)
	for j := len(b) - 1; j >= 0; j-- {
		var sums [4]float64
		from := j &^ 7
		for part := range 2 {
			dots(1, 2, 1, v.n-from, v.data[j*v.step+part*v.im+from:], 0, x.data[from:], x.im, sums[2*part:], 0)
		}
		b[j] = complex(h.inverse[j]*(real(b[j])-sums[0]+sums[3]), h.inverse[j]*(imag(b[j])-sums[1]-sums[2]))
		x.Set(0, j, b[j])
	}
}

// solveShort is for rows that do not repay a call of a kernel.
func (h *Hermitian) solveShort(b []complex128) {
	row := func(j int) (re, im []float64, rest []complex128) {
		rest = b[j+1:]
		return h.v.data[j*h.v.step+j+1:][:len(rest)], h.v.data[j*h.v.step+h.v.im+j+1:][:len(rest)], rest
	}
	for j := range b {
		re, im, rest := row(j)
		y := complex(h.inverse[j]*real(b[j]), h.inverse[j]*imag(b[j]))
		for t := range rest {
			rest[t] -= complex(re[t], -im[t]) * y
		}
	}
	for j := len(b) - 1; j >= 0; j-- {
		re, im, rest := row(j)
		sum := b[j]
		for t := len(rest) - 1; t >= 0; t-- { // the newest unknown last, so that rows overlap
			sum -= complex(re[t], im[t]) * rest[t]
		}
		b[j] = complex(h.inverse[j]*real(sum), h.inverse[j]*imag(sum))
	}
}

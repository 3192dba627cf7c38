package linalg

// Rows is a view of complex rows of equal length. Operands of one operation must have
// been made with the same length.
type Rows struct {
	data  []float64
	count int
	n     int // samples in a row, a multiple of 4
	im    int // from a real part to its imaginary part
	step  int // from one row to the next
}

// pitch is the distance from a row's real part to its imaginary part. The extra cache
// line keeps long rows from sharing cache sets.
func pitch(n int) int {
	if n < 64 {
		return n
	}
	return n + 8
}

// NewRows returns count rows of n zeros; n must be a positive multiple of 4.
func NewRows(count, n int) Rows {
	if n <= 0 || n%4 != 0 {
		panic("linalg: row length is not a positive multiple of 4")
	}
	return Rows{make([]float64, 2*count*pitch(n)), count, n, pitch(n), 2 * pitch(n)}
}

// Count returns the number of rows.
func (r Rows) Count() int { return r.count }

// Len returns the number of samples in a row.
func (r Rows) Len() int { return r.n }

// Parts returns the real and imaginary parts of row i.
func (r *Rows) Parts(i int) (re, im []float64) {
	row := r.data[i*r.step:]
	return row[:r.n], row[r.im:][:r.n]
}

// At returns sample t of row i.
func (r *Rows) At(i, t int) complex128 {
	return complex(r.data[i*r.step+t], r.data[i*r.step+r.im+t])
}

// Set sets sample t of row i.
func (r *Rows) Set(i, t int, v complex128) {
	r.data[i*r.step+t], r.data[i*r.step+r.im+t] = real(v), imag(v)
}

// Every returns count rows, from row first on, stride rows apart.
func (r Rows) Every(first, stride, count int) Rows {
	if first+(count-1)*stride >= r.count {
		panic("linalg: row out of range")
	}
	return Rows{r.data[first*r.step:], count, r.n, r.im, stride * r.step}
}

// Slice returns count adjacent rows from row first on.
func (r Rows) Slice(first, count int) Rows { return r.Every(first, 1, count) }

// window returns the samples from one multiple of 4 up to another.
func (r Rows) window(from, end int) Rows {
	return Rows{r.data[from:], r.count, end - from, r.im, r.step}
}

// Repeat returns count rows, for reading: r if it has that many, or else its only row over and over.
func (r Rows) Repeat(count int) Rows {
	if r.count == count {
		return r
	}
	return r.Every(0, 0, count)
}

// Real views adjacent rows as twice as many real ones: real part, imaginary part, and so on.
func (r Rows) Real() Matrix {
	if r.count > 1 && r.step != 2*r.im {
		panic("linalg: rows are not adjacent")
	}
	return Matrix{r.data, 2 * r.count, r.n, r.im}
}

// RealParts views the real parts as a matrix.
func (r Rows) RealParts() Matrix { return Matrix{r.data, r.count, r.n, r.step} }

func (r Rows) imaginaryParts() Matrix { return Matrix{r.data[r.im:], r.count, r.n, r.step} }

// Fill sets the samples of every row from index from on to v.
func (r Rows) Fill(from int, v complex128) {
	for i := range r.count {
		re, im := r.Parts(i)
		fill(re[from:], real(v))
		fill(im[from:], imag(v))
	}
}

func fill(x []float64, v float64) {
	const seed = 16
	for t := range x[:min(seed, len(x))] {
		x[t] = v
	}
	for t := seed; t < len(x); t *= 2 {
		copy(x[t:], x[:t])
	}
}

// Load fills the rows with the transpose of src, which holds at most Len samples of Count
// values each. It repeats the last sample to fill the rows.
func (r Rows) Load(src []complex128) {
	samples := len(src) / r.count
	const tile = 16 // samples that stay in cache while each row takes its share
	for t0 := transpose(&r, src); t0 < samples; t0 += tile {
		t1 := min(t0+tile, samples)
		for i := range r.count {
			re, im := r.Parts(i)
			re, im = re[t0:t1], im[t0:t1]
			at := t0*r.count + i
			for t := range re {
				v := src[at]
				re[t], im[t] = real(v), imag(v)
				at += r.count
			}
		}
	}
	if samples < r.n {
		for i, v := range src[len(src)-r.count:] {
			r.Slice(i, 1).Fill(samples, v)
		}
	}
}

// Store is the inverse of Load.
func (r Rows) Store(dst []complex128) {
	for i := range r.count {
		re, im := r.Parts(i)
		for t := range len(dst) / r.count {
			dst[t*r.count+i] = complex(re[t], im[t])
		}
	}
}

// Copy sets r to src.
func (r Rows) Copy(src Rows) {
	r.match(&src)
	for i := range r.count {
		copy(r.data[i*r.step:][:r.im+r.n], src.data[i*src.step:])
	}
}

// Place copies the first samples of src to r, from sample at on. Their lengths may differ.
func (r Rows) Place(at int, src Rows, samples int) {
	for i := range r.count {
		copy(r.data[i*r.step+at:][:samples], src.data[i*src.step:])
		copy(r.data[i*r.step+r.im+at:][:samples], src.data[i*src.step+src.im:])
	}
}

// Conj conjugates r in place.
func (r Rows) Conj() {
	for i := range r.count {
		_, im := r.Parts(i)
		for t := range im {
			im[t] = -im[t]
		}
	}
}

// AddScaled adds alpha times src to r.
func (r Rows) AddScaled(alpha float64, src Rows) {
	r.match(&src)
	a := [1]float64{alpha}
	axpy(r.im+r.n, r.count, r.data, r.step, src.data, src.step, a[:], 0)
}

// Mul sets r to a·b, sample by sample. Here and in its variants r may be a or b.
func (r Rows) Mul(a, b Rows) { r.match(&a); r.match(&b); multiply(&r, &a, &b, false, false) }

// MulConj sets r to conj(a)·b.
func (r Rows) MulConj(a, b Rows) { r.match(&a); r.match(&b); multiply(&r, &a, &b, true, false) }

// AddMul adds a·b to r.
func (r Rows) AddMul(a, b Rows) { r.match(&a); r.match(&b); multiply(&r, &a, &b, false, true) }

// AddMulConj adds conj(a)·b to r.
func (r Rows) AddMulConj(a, b Rows) { r.match(&a); r.match(&b); multiply(&r, &a, &b, true, true) }

// Polynomial sets r to Σ c[k] z^k; r may be z.
func (r Rows) Polynomial(c []complex128, z Rows) {
	r.match(&z)
	switch len(c) {
	case 0:
		r.Fill(0, 0)
	case 1:
		r.Fill(0, c[0])
	default:
		horner(&r, &z, c)
	}
}

// Dot returns the real part of Σ conj(r)·b over all rows and samples.
func (r Rows) Dot(b Rows) float64 {
	r.match(&b)
	var sum [1]float64
	for i := range 2 * r.count {
		dots(1, 1, 1, r.n, r.data[i/2*r.step+i%2*r.im:], 0, b.data[i/2*b.step+i%2*b.im:], 0, sum[:], 0)
	}
	return sum[0]
}

func (r *Rows) match(s *Rows) {
	if r.count != s.count || r.n != s.n || r.im != s.im {
		panic("linalg: rows differ in shape")
	}
}

// Weights is a view of a complex matrix that multiplies Rows. Its shape comes from them.
type Weights struct {
	data             []complex128
	rowStep, colStep int
	conj             bool
}

// NewWeights views data as a row-major matrix with the given stride.
func NewWeights(data []complex128, stride int) Weights { return Weights{data, stride, 1, false} }

// T returns the transpose.
func (w Weights) T() Weights { return Weights{w.data, w.colStep, w.rowStep, w.conj} }

// H returns the conjugate transpose.
func (w Weights) H() Weights { return Weights{w.data, w.colStep, w.rowStep, !w.conj} }

// Combine sets row j of r to Σ_i w[j,i] src[i]; r and src must not overlap.
func (r Rows) Combine(w Weights, src Rows) { w.check(&r, &src); combine(&r, &w, &src, false) }

// AddCombine adds Σ_i w[j,i] src[i] to row j of r.
func (r Rows) AddCombine(w Weights, src Rows) { w.check(&r, &src); combine(&r, &w, &src, true) }

func (w *Weights) check(dst, src *Rows) {
	if dst.n != src.n || dst.im != src.im || (dst.count-1)*w.rowStep+(src.count-1)*w.colStep >= len(w.data) {
		panic("linalg: weights do not fit the rows")
	}
}

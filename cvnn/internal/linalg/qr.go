package linalg

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// QR is the Householder factorisation A·diag(Scale) = Q·R of a finite complex matrix.
//
// Q is a product of blocks I - V·T·Vᴴ. Each block's panel is itself factorised by halves, after
// Elmroth and Gustavson, so nearly all the work is real matrix products.
type QR struct {
	// R is row-major, with min(rows, cols) rows and a real diagonal.
	R []complex128
	// Scale holds the powers of two that bring each column's largest part near 1.
	Scale []float64

	rows, cols int
	v          columns
	blocks     []reflectors
}

// columns holds each column of a complex matrix as two rows: its real parts, then its imaginary parts.
type columns struct{ Matrix }

// reflectors is I - V·T·Vᴴ, where V is count columns from first on, and T is upper triangular.
type reflectors struct {
	first, count int
	t            []complex128
}

const (
	panelColumns = 32
	shardRows    = 512 // of the matrix, for one part of a sum over them
)

// Normaliser returns the power of two that brings the largest part of the values near 1.
func Normaliser(zs []complex128) float64 { return normaliser(interleaved(zs, 1, len(zs)).Data) }

func normaliser(xs []float64) float64 {
	size := 0.0
	for _, x := range xs {
		if x = math.Abs(x); x > size {
			size = x
		}
	}
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(max(-exponent, -1022), 1022))
}

// NewQR factorises a row-major matrix, which it leaves as it is.
func NewQR(a []complex128, rows, cols int) *QR {
	k := min(rows, cols)
	q := &QR{R: make([]complex128, k*cols), Scale: make([]float64, cols), rows: rows, cols: cols, v: toColumns(a, rows, cols)}
	shareIf(rows*cols >= worthSharing/4, cols, func(_, j int) {
		both := q.v.Data[2*j*q.v.Stride:][:2*q.v.Stride]
		q.Scale[j] = normaliser(both)
		floats.Scale(q.Scale[j], both)
	})
	for first := 0; first < k; first += panelColumns {
		block := q.factorise(first, min(panelColumns, k-first))
		q.blocks = append(q.blocks, block)
		if next := first + block.count; next < cols {
			q.reflect(block, q.v.slice(next, cols-next), true)
		}
	}
	for j := k; j < cols; j++ {
		q.retire(j, k)
	}
	return q
}

// Apply returns Q·b, or Qᴴ·b, for the square Q and a row-major b with as many rows.
func (q *QR) Apply(b []complex128, adjoint bool) []complex128 {
	cols := len(b) / q.rows
	c := toColumns(b, q.rows, cols)
	for i := range q.blocks {
		if !adjoint {
			i = len(q.blocks) - 1 - i
		}
		q.reflect(q.blocks[i], c, adjoint)
	}
	out := make([]complex128, len(b))
	transposing(q.rows, cols, func(j, from, end int) {
		re, im := c.Row(2*j), c.Row(2*j+1)
		for i := from; i < end; i++ {
			out[i*cols+j] = complex(re[i], im[i])
		}
	})
	return out
}

func toColumns(a []complex128, rows, cols int) columns {
	length := RoundUp(rows, 4)
	stride := RoundUp(length, 16) + 8 // an odd number of cache lines
	c := columns{Matrix{make([]float64, 2*cols*stride), 2 * cols, length, stride}}
	transposing(rows, cols, func(j, from, end int) {
		re, im := c.Row(2*j), c.Row(2*j+1)
		for i := from; i < end; i++ {
			re[i], im[i] = real(a[i*cols+j]), imag(a[i*cols+j])
		}
	})
	return c
}

// transposing visits each column's rows, in strips that stay in cache.
func transposing(rows, cols int, visit func(j, from, end int)) {
	const strip = 64
	shareIf(rows*cols >= worthSharing/4, (rows+strip-1)/strip, func(_, part int) {
		for j := range cols {
			visit(j, part*strip, min(part*strip+strip, rows))
		}
	})
}

func (c columns) slice(first, count int) columns { return columns{c.View(2*first, 0, 2*count, c.Cols)} }

// from leaves out most of the entries above a row.
func (c columns) from(row int) columns { return columns{c.View(0, row&^3, c.Rows, c.Cols-row&^3)} }

// retire moves the top of column j to R, and leaves zeros.
func (q *QR) retire(j, rows int) {
	re, im := q.v.Row(2*j), q.v.Row(2*j+1)
	for i := range rows {
		q.R[i*q.cols+j], re[i], im[i] = complex(re[i], im[i]), 0, 0
	}
}

// factorise turns columns into their reflectors.
func (q *QR) factorise(first, count int) reflectors {
	if count == 1 {
		return reflectors{first, 1, []complex128{q.householder(first)}}
	}
	m := count / 2
	n := count - m
	left := q.factorise(first, m)
	q.reflect(left, q.v.slice(first+m, n), true)
	right := q.factorise(first+m, n)
	// The corner of T is -T₁·(V₁ᴴV₂)·T₂.
	overlap := innerProducts(q.v.slice(first, m).from(first+m), q.v.slice(first+m, n).from(first+m))
	corner := ComplexProduct(ComplexProduct(left.t, overlap, m, m, n), right.t, m, n, n)
	t := make([]complex128, count*count)
	for i := range m {
		copy(t[i*count:], left.t[i*m:][:m])
		Scale(t[i*count+m:], -1, corner[i*n:][:n])
	}
	for i := range n {
		copy(t[(m+i)*count+m:], right.t[i*n:][:n])
	}
	return reflectors{first, count, t}
}

// householder replaces column j by v, and returns τ, such that (I - τvvᴴ)ᴴ clears the column below
// the diagonal and leaves a real number on it.
func (q *QR) householder(j int) (tau complex128) {
	const negligible = 1e-290 // beside a column whose size was 1
	q.retire(j, j)
	re, im := q.v.Row(2 * j)[j:], q.v.Row(2*j + 1)[j:]
	norm := math.Sqrt(floats.Dot(re, re) + floats.Dot(im, im))
	if norm < 1e-140 { // the squares may have underflowed
		norm = math.Hypot(floats.Norm(re, 2), floats.Norm(im, 2))
	}
	if norm < negligible {
		return 0
	}
	alpha, beta := complex(re[0], im[0]), complex(-math.Copysign(norm, re[0]), 0)
	s := 1 / (alpha - beta)
	for i, x := range re {
		z := s * complex(x, im[i])
		re[i], im[i] = real(z), imag(z)
	}
	re[0], im[0], q.R[j*q.cols+j] = 1, 0, beta
	return (beta - alpha) / beta
}

// reflect multiplies c by a block, or by its adjoint.
func (q *QR) reflect(block reflectors, c columns, adjoint bool) {
	v, k, n := q.v.slice(block.first, block.count).from(block.first), block.count, c.Rows/2
	c = c.from(block.first)
	t := block.t
	if adjoint {
		t = make([]complex128, k*k)
		for i, z := range block.t {
			t[i%k*k+i/k] = cmplx.Conj(z)
		}
	}
	// Column j of c loses Σ w[i,j]·v_i, which for the parts apart is a real product.
	weights := Matrix{make([]float64, 4*n*k), 2 * n, 2 * k, 2 * k}
	for at, w := range ComplexProduct(t, innerProducts(v, c), k, k, n) {
		re, im := weights.Row(at % n * 2)[at/n*2:], weights.Row(at%n*2 + 1)[at/n*2:]
		re[0], re[1], im[0], im[1] = -real(w), imag(w), -imag(w), -real(w)
	}
	MatMul(c.Matrix, weights, v.Matrix)
}

// innerProducts returns the row-major aᴴ·b. Its shards depend on the shape alone, so the result is
// the same to the bit on any number of cores.
func innerProducts(a, b columns) []complex128 {
	const mostShards, group = 8, 192 // group is in rows of b
	length := RoundUp(max(shardRows, (a.Cols+mostShards-1)/mostShards), 4)
	shards, groups, size := (a.Cols+length-1)/length, (b.Rows+group-1)/group, a.Rows*b.Rows
	sums := make([]float64, shards*size)
	shareIf(size*a.Cols >= 8*worthSharing, shards*groups, func(_, part int) {
		shard, row := part/groups, part%groups*group
		n := min(length, a.Cols-shard*length)
		AddProducts(sums[shard*size+row*a.Rows:], a.Rows, b.View(row, shard*length, min(group, b.Rows-row), n), a.View(0, shard*length, a.Rows, n))
	})
	for shard := 1; shard < shards; shard++ {
		Add(sums[:size], sums[shard*size:][:size])
	}
	k, n := a.Rows/2, b.Rows/2
	products := make([]complex128, k*n)
	for j := range n {
		re, im := sums[2*j*a.Rows:], sums[(2*j+1)*a.Rows:]
		for i := range k {
			products[i*n+j] = complex(re[2*i]+im[2*i+1], im[2*i]-re[2*i+1])
		}
	}
	return products
}

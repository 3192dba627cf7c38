package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// LeastSquares finds the real x that minimises ‖A·x - b‖² + damping²·‖x‖². It is the real form of QR's
// factorisation, at a quarter of the work, and keeps neither factor.
type LeastSquares struct {
	rows, cols int
	// a holds each column of A as a row, and then b. The damping's equations follow those of A.
	a Matrix
}

// NewLeastSquares returns a problem whose A and b are zero.
func NewLeastSquares(rows, cols int) *LeastSquares {
	length := RoundUp(rows+cols, 4)
	stride := RoundUp(length, 16) + 8 // an odd number of cache lines
	return &LeastSquares{rows, cols, Matrix{make([]float64, (cols+1)*stride), cols + 1, length, stride}}
}

// Column returns column j of A to be filled in, or b if j is the number of columns.
func (l *LeastSquares) Column(j int) []float64 { return l.a.Row(j)[:l.rows] }

// Solve returns x, and destroys A and b. The damping must be positive. It returns nil once done is closed.
func (l *LeastSquares) Solve(damping float64, done <-chan struct{}) []float64 {
	n := l.cols
	for j := range n {
		l.a.Row(j)[l.rows+j] = damping
	}
	for first := 0; first < n; first += panelColumns {
		if Closed(done) {
			return nil
		}
		// The panel is zero below its own equations of the damping.
		count := min(panelColumns, n-first)
		rest := l.a.View(first, first, n+1-first, RoundUp(l.rows+count, 4))
		v, t := Matrix{make([]float64, count*rest.Cols), count, rest.Cols, rest.Cols}, NewSquare(count)
		factoriseReal(rest.View(0, 0, count, rest.Cols), v, t, 0)
		reflectReal(v, t, rest.View(count, 0, rest.Rows-count, rest.Cols))
	}
	x := l.a.Row(n)[:n:n]
	for j := n - 1; j >= 0; j-- {
		r := l.a.Row(j)
		x[j] /= r[j]
		floats.AddScaled(x[:j], -x[j], r[:j])
	}
	return append([]float64{}, x...)
}

// factoriseReal turns the columns a into those of R, whose diagonal starts in the given equation. It
// sets v and the upper triangular t, such that Q = I - V·T·Vᵀ.
func factoriseReal(a, v, t Matrix, diagonal int) {
	if a.Rows == 1 {
		x, u := a.Row(0)[diagonal:], v.Row(0)[diagonal:]
		beta := -math.Copysign(math.Sqrt(floats.Dot(x, x)), x[0])
		floats.ScaleTo(u, 1/(x[0]-beta), x)
		u[0], t.Data[0], x[0] = 1, (beta-x[0])/beta, beta
		return
	}
	m, n := a.Rows/2, a.Rows-a.Rows/2
	v1, v2, t1, t2 := v.View(0, 0, m, v.Cols), v.View(m, 0, n, v.Cols), t.View(0, 0, m, m), t.View(m, m, n, n)
	factoriseReal(a.View(0, 0, m, a.Cols), v1, t1, diagonal)
	reflectReal(v1, t1, a.View(m, 0, n, a.Cols))
	factoriseReal(a.View(m, 0, n, a.Cols), v2, t2, diagonal+m)
	MatMul(t.View(0, m, m, n), t1, negatedProducts(v1, v2, t2))
}

// reflectReal multiplies the columns c by the transpose of I - V·T·Vᵀ.
func reflectReal(v, t, c Matrix) { MatMul(c, negatedProducts(c, v, t.View(0, 0, v.Rows, v.Rows)), v) }

// negatedProducts returns -a·bᵀ·t.
func negatedProducts(a, b, t Matrix) Matrix {
	const group = 96 // rows of a
	m, n := a.Rows, b.Rows
	inner, out := Matrix{make([]float64, m*n), m, n, n}, Matrix{make([]float64, m*n), m, n, n}
	shareIf(m*n*a.Cols >= 8*worthSharing, (m+group-1)/group, func(_, part int) {
		AddProducts(inner.Data[part*group*n:], n, a.View(part*group, 0, min(group, m-part*group), a.Cols), b)
	})
	floats.Scale(-1, inner.Data)
	MatMul(out, inner, t)
	return out
}

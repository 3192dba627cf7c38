package linalg

import "math"

// NewMatrix returns a matrix of zeros with no padding.
func NewMatrix(rows, cols int) Matrix { return Matrix{make([]float64, rows*cols), rows, cols, cols} }

// LogDet returns the logarithm of the determinant of the last matrix factored.
func (c *Cholesky) LogDet() (sum float64) {
	for i := range c.l.Rows {
		sum -= 2 * math.Log(c.l.Row(i)[i])
	}
	return sum
}

// InverseRoot returns the upper triangular T for which T·Tᵀ is the inverse of the last matrix factored.
func (c *Cholesky) InverseRoot() Matrix {
	n := c.l.Rows
	t := NewMatrix(n, n)
	for i := range n {
		for j, v := range c.l.Row(i)[:i+1] {
			t.Data[j*n+i] = v
		}
	}
	invertUpper(t)
	return t
}

// invertUpper inverts a triangular matrix whose diagonal is inverted already, by halves.
func invertUpper(t Matrix) {
	n := t.Rows
	if n <= 16 {
		for j := range n {
			for i := range j {
				row, sum := t.Row(i), 0.0
				for k := i; k < j; k++ {
					sum += row[k] * t.Row(k)[j]
				}
				row[j] = -sum * t.Row(j)[j]
			}
		}
		return
	}
	h := n / 2
	first, corner, second := t.View(0, 0, h, h), t.View(0, h, h, n-h), t.View(h, h, n-h, n-h)
	invertUpper(first)
	invertUpper(second)
	left := NewMatrix(h, n-h)
	MatMul(left, first, corner)
	for i := range h {
		clear(corner.Row(i))
		for j, v := range left.Row(i) {
			left.Row(i)[j] = -v
		}
	}
	MatMul(corner, left, second)
}

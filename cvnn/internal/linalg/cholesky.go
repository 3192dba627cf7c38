package linalg

import "math"

// Cholesky solves shifted symmetric positive definite systems of one size.
type Cholesky struct {
	l     Matrix
	panel []float64
}

const panelWidth = 24

// NewCholesky returns a solver for n×n systems.
func NewCholesky(n int) *Cholesky {
	return &Cholesky{NewSquare(n), make([]float64, n*panelWidth)}
}

// Factorize factors a + shift·I from the lower triangle of a. It returns false if that
// matrix is not positive definite, or once done is closed.
func (c *Cholesky) Factorize(a Matrix, shift float64, done <-chan struct{}) bool {
	n := a.Rows
	for j0 := 0; j0 < n; j0 += panelWidth {
		j1 := min(j0+panelWidth, n)
		c.update(j0, j1, j0, j1)
		for i := j0; i < j1; i++ {
			c.substitute(a, i, j0, i)
			row := c.l.Row(i)
			pivot := a.Row(i)[i] + shift - c.panel[i*panelWidth+i-j0] - dot(row[j0:i], row[j0:i])
			if !(pivot > 0 && Finite(pivot)) {
				return false
			}
			row[i] = 1 / math.Sqrt(pivot) // the diagonal is kept inverted
		}
		if (n-j1)*(j0+4*panelWidth) < 1<<15 {
			c.below(a, j1, n, j0, j1)
		} else {
			c.belowInParallel(a, j0, j1)
		}
		if Closed(done) {
			return false
		}
	}
	return true
}

// update puts what the finished columns contribute to columns j0:j1 of rows i0:i1 in the panel.
func (c *Cholesky) update(i0, i1, j0, j1 int) {
	panel := c.panel[i0*panelWidth : i1*panelWidth]
	clear(panel)
	for k := 0; k < j0; k += 256 {
		depth := min(256, j0-k)
		AddProducts(panel, panelWidth, c.l.View(i0, k, i1-i0, depth), c.l.View(j0, k, j1-j0, depth))
	}
}

// substitute finishes columns j0:j1 of row i.
func (c *Cholesky) substitute(a Matrix, i, j0, j1 int) {
	row, src, panel := c.l.Row(i)[j0:j1], a.Row(i)[j0:j1], c.panel[i*panelWidth:]
	for j := range row {
		pivot := c.l.Row(j0 + j)[j0:]
		row[j] = (src[j] - panel[j] - dot(row[:j], pivot)) * pivot[j]
	}
}

// below finishes a full panel for rows i0:i1. It works on the transpose of a group of rows,
// so that substitution too runs on the vector kernels.
func (c *Cholesky) below(a Matrix, i0, i1, j0, j1 int) {
	const group = 48
	var t [panelWidth * group]float64
	var factors [panelWidth]float64
	for ; i0 < i1; i0 += group {
		rows := min(group, i1-i0)
		c.update(i0, i0+rows, j0, j1)
		for i := range rows {
			panel := c.panel[(i0+i)*panelWidth:]
			for j, v := range a.Row(i0 + i)[j0:j1] {
				t[j*group+i] = v - panel[j]
			}
		}
		for j := range panelWidth {
			inverse := c.l.Row(j0 + j)[j0+j]
			for i := range rows {
				c.l.Data[(i0+i)*c.l.Stride+j0+j] = t[j*group+i] * inverse
			}
			for k := j + 1; k < panelWidth; k++ {
				factors[k] = -inverse * c.l.Row(j0 + k)[j0+j]
			}
			axpy(RoundUp(rows, 4), panelWidth-j-1, t[(j+1)*group:], group, t[j*group:], 0, factors[j+1:], 1)
		}
	}
}

// belowInParallel splits at multiples of the group size, so the kernels meet the same tiles
// on any number of cores.
func (c *Cholesky) belowInParallel(a Matrix, j0, j1 int) {
	share := RoundUp((a.Rows-j1)/Workers()+1, 48)
	Parallel((a.Rows-j1+share-1)/share, func(_, part int) {
		c.below(a, j1+part*share, min(j1+(part+1)*share, a.Rows), j0, j1)
	})
}

// Solve overwrites b with the solution for the last matrix factored.
func (c *Cholesky) Solve(b []float64) {
	for i := range b {
		row := c.l.Row(i)
		b[i] = (b[i] - dot(row[:i], b)) * row[i]
	}
	for i := len(b) - 1; i >= 0; i-- {
		row := c.l.Row(i)
		b[i] *= row[i]
		for j, v := range row[:i] {
			b[j] -= v * b[i]
		}
	}
}

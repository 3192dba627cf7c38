package linalg

// Matrix is a view of a real row-major matrix.
type Matrix struct {
	Data               []float64
	Rows, Cols, Stride int
}

// NewSquare returns an n×n matrix whose rows are padded with zeros to a multiple of 4,
// as the solvers need.
func NewSquare(n int) Matrix {
	stride := RoundUp(n, 4)
	if stride%256 == 0 {
		stride += 8
	}
	return Matrix{make([]float64, n*stride), n, n, stride}
}

// Row returns row i.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// View returns the rows×cols block whose first entry is (i, j).
func (m Matrix) View(i, j, rows, cols int) Matrix {
	return Matrix{m.Data[i*m.Stride+j:], rows, cols, m.Stride}
}

// Add adds x to dst.
func Add(dst, x []float64) {
	one := [1]float64{1}
	n := len(x) &^ 3
	axpy(n, 1, dst, 0, x, 0, one[:], 0)
	for i := n; i < len(x); i++ {
		dst[i] += x[i]
	}
}

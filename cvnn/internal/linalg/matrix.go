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

// AddProducts adds a·bᵀ to the matrix c of row stride ldc: c[i,j] += Σ_t a[i,t] b[j,t].
// The rows' length must be a multiple of 4.
func AddProducts(c []float64, ldc int, a, b Matrix) { addProducts(c, ldc, &a, &b, false) }

// Numbers of a that stay in the level 2 cache, and of b in the level 1 cache.
const (
	level2 = 24 << 10
	level1 = 2 << 10
)

// addProducts leaves out most of the strict upper triangle if lower is set.
func addProducts(c []float64, ldc int, a, b *Matrix, lower bool) {
	k := a.Cols
	if k != b.Cols || k%4 != 0 {
		panic("linalg: bad row length in a product")
	}
	if (a.Rows+b.Rows)*k <= level1 {
		addPanel(c, ldc, a, b, 0, a.Rows, 0, b.Rows)
		return
	}
	height, width := max(level2/k/6, 1)*6, max(level1/k/4, 1)*4
	for i0 := 0; i0 < a.Rows; i0 += height {
		i1 := min(i0+height, a.Rows)
		for j := 0; j < b.Rows; j += width {
			first := i0
			if lower {
				first = max(i0, j/6*6)
			}
			addPanel(c, ldc, a, b, first, i1, j, min(j+width, b.Rows))
		}
	}
}

func addPanel(c []float64, ldc int, a, b *Matrix, i0, i1, j0, j1 int) {
	for i, rows := i0, 6; i < i1; i += rows {
		if i+rows > i1 {
			rows = [...]int{1: 1, 2: 1, 3: 3, 4: 4, 5: 4}[i1-i]
		}
		addStrip(rows, j1-j0, a.Cols, a.Data[i*a.Stride:], a.Stride, b.Data[j0*b.Stride:], b.Stride, c[i*ldc+j0:], ldc)
	}
}

// addStrip is dots for any number of rows of b.
func addStrip(rows, cols, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	for j, shift := 0, 2; j < cols; shift-- {
		if tiles := (cols - j) >> shift; tiles > 0 {
			dots(rows, 1<<shift, tiles, k, a, lda, b[j*ldb:], ldb, c[j:], ldc)
			j += tiles << shift
		}
	}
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

package num

import (
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/cmat"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// dense is a row-major matrix. One that is made by view may share the caller's memory.
type dense struct {
	data       []complex128
	rows, cols int
}

func zeros(rows, cols int) dense { return dense{make([]complex128, rows*cols), rows, cols} }

func view(m mat.CMatrix) dense {
	if conjugate, ok := m.(mat.ConjTranspose); ok {
		return view(conjugate.CMatrix).adjoint()
	}
	data, cols := cmat.Values(m)
	return dense{data, len(data) / max(cols, 1), cols}
}

func (d dense) matrix() *mat.CDense {
	if len(d.data) == 0 {
		return &mat.CDense{}
	}
	return mat.NewCDense(d.rows, d.cols, d.data)
}

func (d dense) row(i int) []complex128 { return d.data[i*d.cols:][:d.cols] }

func (d dense) col(j int) []complex128 {
	column := make([]complex128, d.rows)
	for i := range column {
		column[i] = d.data[i*d.cols+j]
	}
	return column
}

func (d dense) adjoint() dense {
	const strip = 16 // rows that stay in cache
	h := zeros(d.cols, d.rows)
	for first := 0; first < d.rows; first += strip {
		for j := range d.cols {
			for i := first; i < min(first+strip, d.rows); i++ {
				h.data[j*d.rows+i] = cmplx.Conj(d.data[i*d.cols+j])
			}
		}
	}
	return h
}

func (d dense) times(e dense) dense {
	return dense{linalg.ComplexProduct(d.data, e.data, d.rows, d.cols, e.cols), d.rows, e.cols}
}

// scaled returns a copy of d times a real factor.
func (d dense) scaled(factor float64) dense {
	s := zeros(d.rows, d.cols)
	linalg.Scale(s.data, factor, d.data)
	return s
}

// real returns d as a real matrix, or nil if it is not one.
func (d dense) real() *mat.Dense {
	if slices.ContainsFunc(d.data, func(z complex128) bool { return imag(z) != 0 }) {
		return nil
	}
	return mat.NewDense(d.rows, d.cols, Real(d.data))
}

func fromReal(m *mat.Dense) dense {
	rows, cols := m.Dims()
	return dense{widen(mat.DenseCopyOf(m).RawMatrix().Data), rows, cols}
}

// check refuses a matrix that no decomposition can take.
func (d dense) check(function, name string) error {
	if len(d.data) == 0 {
		return fmt.Errorf("num: %s: %s is nil or empty", function, name)
	}
	if i := linalg.FirstNonFinite(d.data); i >= 0 {
		return fmt.Errorf("num: %s: %s holds %v at row %d, column %d (counting from 0)", function, name, d.data[i], i/d.cols, i%d.cols)
	}
	return nil
}

// Col returns column j, counting from 0.
func Col(m mat.CMatrix, j int) []complex128 {
	rows, cols := cmat.Dims(m)
	if j < 0 || j >= cols {
		panic(fmt.Sprintf("num: a %d × %d matrix has no column %d (counting from 0)", rows, cols, j))
	}
	column := make([]complex128, rows)
	for i := range column {
		column[i] = m.At(i, j)
	}
	return column
}

// Row returns row i, counting from 0.
func Row(m mat.CMatrix, i int) []complex128 {
	if rows, cols := cmat.Dims(m); i < 0 || i >= rows {
		panic(fmt.Sprintf("num: a %d × %d matrix has no row %d (counting from 0)", rows, cols, i))
	}
	return Col(m.T(), i)
}

// Flatten returns all the entries, row after row.
func Flatten(m mat.CMatrix) []complex128 { return slices.Clone(view(m).data) }

// Stack returns the matrix with these columns. To mix real and complex ones, pass the real ones
// through Complex.
func Stack[T Number](columns ...[]T) *mat.CDense {
	if len(columns) == 0 {
		return &mat.CDense{}
	}
	d := zeros(len(columns[0]), len(columns))
	for j, column := range columns {
		match("Stack", d.rows, len(column))
		for i, z := range widen(column) {
			d.data[i*d.cols+j] = z
		}
	}
	return d.matrix()
}

// Vander returns the n columns 1, x, x², …, whose least-squares weights are a polynomial's
// coefficients from the constant up.
func Vander[T Number](xs []T, n int) *mat.CDense {
	if n < 0 {
		panic(fmt.Sprintf("num: cannot make %d columns", n))
	}
	d := zeros(len(xs), n)
	for i, x := range widen(xs) {
		for j, power := 0, complex(1, 0); j < n; j, power = j+1, power*x {
			d.row(i)[j] = power
		}
	}
	return d.matrix()
}

// Diag returns the square matrix with this diagonal.
func Diag[T Number](xs []T) *mat.CDense {
	d := zeros(len(xs), len(xs))
	for i, z := range widen(xs) {
		d.row(i)[i] = z
	}
	return d.matrix()
}

// Eye returns the n × n identity, so that Solve(a, Eye(n)) is an inverse.
func Eye(n int) *mat.CDense { return Diag(Linspace(1, 1, n)) }

// MatMul returns the matrix product a·b, on all cores. Either may be a gonum view, such as a.H().
func MatMul(a, b mat.CMatrix) *mat.CDense {
	left, right := view(a), view(b)
	if left.cols != right.rows {
		panic(fmt.Sprintf("num: MatMul cannot multiply %d × %d by %d × %d", left.rows, left.cols, right.rows, right.cols))
	}
	return left.times(right).matrix()
}

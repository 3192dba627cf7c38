package source

import (
	"fmt"
	"slices"
)

// MatrixShape views an array as a matrix: its first axis is the rows, and the others are the
// columns, with the last running fastest.
type MatrixShape struct {
	Rows, Cols  int
	axes        []int
	columnMajor bool
}

// MatrixShape admits an array as a matrix.
func (o *Settings) MatrixShape(shape []int, columnMajor bool) (MatrixShape, error) {
	axes := slices.Clone(shape)
	if len(axes) == 0 {
		axes = []int{1}
	}
	m := MatrixShape{axes[0], 1, axes, columnMajor}
	for _, n := range axes[1:] {
		if err := o.Admit(m.Cols, n); err != nil {
			return m, err
		}
		m.Cols *= n
	}
	if len(axes) > 2 {
		o.Note("the array of shape %v is read as %d rows of %d columns, with the last axis running fastest", shape, m.Rows, m.Cols)
	}
	return m, o.Admit(m.Rows, m.Cols)
}

// stored returns where the file holds value i of the matrix, counted row by row.
func (m MatrixShape) stored(i int) (at int) {
	if !m.columnMajor {
		return i
	}
	for _, n := range slices.Backward(m.axes) {
		at, i = at*n+i%n, i/n
	}
	return at
}

func (m MatrixShape) Grid(value func(at int) complex128) Grid {
	g := Grid{make([]complex128, m.Rows*m.Cols), Numbered(m.Cols)}
	for i := range g.Values {
		g.Values[i] = value(m.stored(i))
	}
	return g
}

// Squeeze drops the axes of length 1 from a MATLAB array of more than two, where they are mostly
// left over from indexing, as in S(2,1,:).
func (o *Settings) Squeeze(shape []int) []int {
	if len(shape) <= 2 {
		return shape
	}
	axes := slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
	if shape[0] == 1 && len(axes) > 1 {
		o.Warn("the array of shape %v was read as one of shape %v; if it is a single sample, reshape it to one row", shape, axes)
	}
	return axes
}

// AdmitSparse refuses to fill in a large array of which the file holds little, unless the user has set the limit.
func (o *Settings) AdmitSparse(m MatrixShape) error {
	const most = 1 << 24
	if !o.LimitGiven && m.Rows*m.Cols > most {
		return fmt.Errorf("it is sparse, and its %d×%d values would take %d MB; MaxValues(%d) allows that", m.Rows, m.Cols, m.Rows*m.Cols*16/1e6, m.Rows*m.Cols)
	}
	return nil
}

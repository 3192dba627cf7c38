// Package cmat reads users' gonum matrices without panicking on nil or empty ones.
package cmat

import (
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// Dims returns the shape of m, which is 0×0 for a nil interface or pointer.
func Dims(m interface{ Dims() (int, int) }) (rows, cols int) {
	if v := reflect.ValueOf(m); m == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return 0, 0
	}
	return m.Dims()
}

// Values returns m's entries in row-major order, in m's own memory where they lie so already.
func Values(m mat.CMatrix) (values []complex128, cols int) {
	rows, cols := Dims(m)
	if rows < 1 || cols < 1 {
		return nil, 0
	}
	if d, ok := m.(*mat.CDense); ok && d.RawCMatrix().Stride == cols {
		return d.RawCMatrix().Data[:rows*cols], cols
	}
	values = make([]complex128, rows*cols)
	for i := range values {
		values[i] = m.At(i/cols, i%cols)
	}
	return values, cols
}

package cvnn

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/cmat"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Dataset holds finite samples, each a row of inputs and a row of targets. It never changes.
type Dataset struct {
	inputs, targets []complex128
	in, out         int
	weights         []float64 // nil if all are equal
	meanWeight      float64
	positive        *Dataset // the samples of positive weight, if there are others
	conditions
}

// Number is what slices of data may hold.
type Number interface {
	int | float32 | float64 | complex64 | complex128
}

// NewDataset copies inputs and targets, one sample a row.
func NewDataset(inputs, targets mat.CMatrix) (*Dataset, error) {
	x, in, errX := finiteValues("inputs", inputs)
	y, out, errY := finiteValues("targets", targets)
	if err := errors.Join(errX, errY); err != nil {
		return nil, err
	}
	if len(x)/in != len(y)/out {
		return nil, fmt.Errorf("cvnn: the inputs have %d rows and the targets %d; a sample is a row of each", len(x)/in, len(y)/out)
	}
	return &Dataset{inputs: slices.Clone(x), targets: slices.Clone(y), in: in, out: out}, nil
}

// FromSlices is NewDataset for real or complex slices, one for each sample.
func FromSlices[X, Y Number](inputs [][]X, targets [][]Y) (*Dataset, error) {
	x, errX := stack("inputs", inputs)
	y, errY := stack("targets", targets)
	if err := errors.Join(errX, errY); err != nil {
		return nil, err
	}
	return NewDataset(x, y)
}

// FromMatrix is NewDataset for one matrix whose last columns are the targets.
func FromMatrix(m mat.CMatrix, targets int) (*Dataset, error) {
	values, cols, err := finiteValues("data", m)
	if err != nil {
		return nil, err
	}
	if targets < 1 || targets >= cols {
		return nil, fmt.Errorf("cvnn: %d columns cannot give inputs and %d targets", cols, targets)
	}
	rows := len(values) / cols
	all := mat.NewCDense(rows, cols, values)
	return NewDataset(all.Slice(0, rows, 0, cols-targets), all.Slice(0, rows, cols-targets, cols))
}

// Column returns a copy of values as a matrix of one column.
func Column[T Number](values []T) *mat.CDense {
	if len(values) == 0 {
		return &mat.CDense{}
	}
	return mat.NewCDense(len(values), 1, appendComplex(nil, values))
}

// Complex returns a complex copy of a real matrix.
func Complex(m mat.Matrix) *mat.CDense {
	rows, cols := cmat.Dims(m)
	if rows < 1 || cols < 1 {
		return &mat.CDense{}
	}
	return mat.NewCDense(rows, cols, appendComplex(nil, mat.DenseCopyOf(m).RawMatrix().Data))
}

// XOR returns the paper's four patterns.
func XOR() *Dataset {
	return &Dataset{inputs: []complex128{0, 0, 1, 0, 0, 1, 1, 1}, targets: []complex128{0, 1, 1, 0}, in: 2, out: 1}
}

// Len returns the number of samples.
func (d *Dataset) Len() int {
	if d.check() != nil {
		return 0
	}
	return len(d.inputs) / d.in
}

// Dims returns the numbers of inputs and of targets in a sample.
func (d *Dataset) Dims() (inputs, targets int) {
	if d == nil {
		return 0, 0
	}
	return d.in, d.out
}

// Inputs returns a copy of the inputs.
func (d *Dataset) Inputs() *mat.CDense {
	if d.check() != nil {
		return &mat.CDense{}
	}
	return mat.NewCDense(d.Len(), d.in, slices.Clone(d.inputs))
}

// Targets returns a copy of the targets.
func (d *Dataset) Targets() *mat.CDense {
	if d.check() != nil {
		return &mat.CDense{}
	}
	return mat.NewCDense(d.Len(), d.out, slices.Clone(d.targets))
}

func (d *Dataset) check() error {
	if d == nil || len(d.inputs) == 0 {
		return errors.New("cvnn: the dataset is nil or empty; check the error from where it was made")
	}
	return nil
}

func finiteValues(what string, m mat.CMatrix) ([]complex128, int, error) {
	values, cols := cmat.Values(m)
	if len(values) == 0 {
		return nil, 0, fmt.Errorf("cvnn: the %s are nil or empty", what)
	}
	if i := linalg.FirstNonFinite(values); i >= 0 {
		return nil, 0, fmt.Errorf("cvnn: the %s hold %v at row %d, column %d (counting from 0)", what, values[i], i/cols, i%cols)
	}
	return values, cols, nil
}

func stack[T Number](what string, rows [][]T) (*mat.CDense, error) {
	var values []complex128
	for r, row := range rows {
		if len(row) != len(rows[0]) {
			return nil, fmt.Errorf("cvnn: row %d of the %s has %d values, but row 0 has %d", r, what, len(row), len(rows[0]))
		}
		values = appendComplex(values, row)
	}
	if len(values) == 0 {
		return &mat.CDense{}, nil
	}
	return mat.NewCDense(len(rows), len(rows[0]), values), nil
}

func appendComplex[T Number](dst []complex128, values []T) []complex128 {
	dst = slices.Grow(dst, len(values))
	for _, value := range values {
		switch v := any(value).(type) {
		case int:
			dst = append(dst, complex(float64(v), 0))
		case float32:
			dst = append(dst, complex(float64(v), 0))
		case float64:
			dst = append(dst, complex(v, 0))
		case complex64:
			dst = append(dst, complex128(v))
		case complex128:
			dst = append(dst, v)
		}
	}
	return dst
}

// String gives the size, as in "4 samples of 2 inputs and 1 target".
func (d *Dataset) String() string {
	count := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return fmt.Sprint(n, " ", noun)
	}
	inputs, targets := d.Dims()
	sample := "sample"
	if d != nil && d.terms != nil {
		return count(d.Len(), "condition") + " on " + count(inputs, "input") + " and " + count(d.outputs, "output")
	} else if d != nil && d.weights != nil {
		sample = "weighted sample"
	}
	return count(d.Len(), sample) + " of " + count(inputs, "input") + " and " + count(targets, "target")
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

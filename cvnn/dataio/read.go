// Package dataio reads complex data from users' files and writes results.
//
// It reads text tables, Excel workbooks, Touchstone, CITI, SPICE, NumPy, MATLAB, HDF5, WAV, raw I/Q,
// SigMF and iq-tar files, compressed or not, and tells them apart by content where it can.
// [Describe] shows what a file holds. What a file leaves ambiguous is an error that names the [Option] to settle it, or a
// warning on standard error. Rows and columns in errors count from 1, as in an editor.
// docs/formats.md has the details.
package dataio

import (
	"errors"
	"fmt"
	"io/fs"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	"example.com/cvnnlab/cvnn/internal/guard"
)

// ReadMatrix reads a matrix. A one-dimensional array becomes one column.
func ReadMatrix(path string, opts ...Option) (*mat.CDense, error) {
	return reading(path, opts, func(c *source.Contents, o *source.Settings) (*mat.CDense, error) {
		g, err := c.Read(o)
		if err != nil {
			return nil, err
		}
		return mat.NewCDense(g.Rows(), len(g.Names), g.Values), nil
	})
}

// ReadSignal reads a file with one column or one row.
func ReadSignal(path string, opts ...Option) ([]complex128, error) {
	return reading(path, opts, func(c *source.Contents, o *source.Settings) ([]complex128, error) {
		g, err := c.Read(o)
		if err != nil {
			return nil, err
		}
		mayBeOnePair := len(g.Values) == 2 && imag(g.Values[0]) == 0 && imag(g.Values[1]) == 0
		if len(g.Names) > 1 && (g.Rows() > 1 || mayBeOnePair || g.Names[0] != "1") {
			return nil, fmt.Errorf("a signal is one column, but there are %d: %s; pick one with Columns, or join two real ones with Pairs or Polar",
				len(g.Names), source.List(g.Names))
		}
		return g.Values, nil
	})
}

// ReadLabels reads one column of a text table or a workbook as text, such as class labels.
func ReadLabels(path, column string, opts ...Option) ([]string, error) {
	return reading(path, append(opts[:len(opts):len(opts)], Columns(column)), (*source.Contents).Labels)
}

// reading opens a file, has take read it, and prints the warnings of a reading that succeeds.
func reading[T any](path string, opts []Option, take func(*source.Contents, *source.Settings) (T, error)) (result T, err error) {
	o, err := gather(opts)
	if err != nil {
		return result, located(path, err)
	}
	defer guard.Recover(&err, "dataio: "+path+": it is damaged: its reader")
	c, err := open(path, o)
	if err == nil {
		result, err = take(c, o)
	}
	if err == nil {
		o.Complain(path)
	}
	return result, located(path, err)
}

func located(path string, err error) error {
	var named *fs.PathError
	switch {
	case err == nil:
		return nil
	case errors.As(err, &named) && named.Path == path:
		err = named.Err
	}
	return fmt.Errorf("dataio: %s: %w", path, err)
}

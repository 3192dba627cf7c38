package source

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Assemble appends one row of the result, given the row's cells in the file. On an error it
// also returns the file's column.
func (p Plan) Assemble(dst, cells []complex128) ([]complex128, int, error) {
	for k := range p.Columns {
		c := &p.Columns[k]
		var parts [2]float64
		for k, i := range [2]int{c.First, c.Second} {
			switch {
			case i < 0:
				continue
			case !p.NaN && (!linalg.Finite(real(cells[i])) || !linalg.Finite(imag(cells[i]))):
				return nil, i, fmt.Errorf("the value is %v; AllowNaN lets it through", cells[i])
			case c.Second >= 0 && imag(cells[i]) != 0:
				return nil, i, fmt.Errorf("%v is already complex, so it cannot be half of a pair; see RealColumns", cells[i])
			case math.Abs(real(cells[i])) == 9.9e37 || real(cells[i]) == 9.91e37:
				p.Warn("column %q holds %v, which was read as a number, but is SCPI's mark of an overload or a missing value", p.Headers[i].Text, real(cells[i]))
			}
			if parts[k] = real(cells[i]); p.Headers[i].Negated {
				parts[k] = -parts[k]
			}
		}
		switch {
		case c.Second < 0:
			dst = append(dst, cells[c.First])
			continue
		case !c.Polar:
			dst = append(dst, complex(parts[0], parts[1]))
			continue
		case p.Headers[c.First].Decibels:
			if parts[0] = FromDecibels(parts[0]); math.IsInf(parts[0], 0) && !p.NaN {
				return nil, c.First, fmt.Errorf("%v dB is beyond floating point", real(cells[c.First]))
			}
		case parts[0] < 0:
			return nil, c.First, fmt.Errorf("the magnitude %v is negative; if it is in decibels, say so with Decibels(true)", parts[0])
		}
		dst = append(dst, cmplx.Rect(parts[0], parts[1]*p.Phase))
	}
	return dst, 0, nil
}

func FromDecibels(level float64) float64 { return math.Pow(10, level/20) }

// Arrange applies the options on columns to an array.
func (o *Settings) Arrange(g Grid, err error) (Grid, error) {
	if err != nil {
		return Grid{}, err
	}
	p, err := o.Plan(ParseHeaders(g.Names, nil))
	if err != nil {
		return Grid{}, err
	}
	return p.Apply(g)
}

func (p Plan) Apply(g Grid) (_ Grid, err error) {
	out := Grid{Values: g.Values[:0], Names: ColumnNames(p.Columns)} // in place, as rows only shrink
	if len(p.Columns) > len(g.Names) {
		out.Values = nil
	}
	cells := make([]complex128, len(g.Names))
	for r := range g.Rows() {
		copy(cells, g.Values[r*len(cells):])
		var c int
		if out.Values, c, err = p.Assemble(out.Values, cells); err != nil {
			return Grid{}, fmt.Errorf("row %d, column %d: %w", r+1, c+1, err)
		}
	}
	return out, nil
}

// Select applies Columns to a grid whose format has said how its numbers pair, so that Pairs and
// Polar have nothing to do. It warns if they may have been meant for two real columns.
func (o *Settings) Select(g Grid) (Grid, error) {
	plain := *o
	plain.Pairs, plain.Phase, plain.Real = false, 0, true
	g, err := plain.Arrange(g, nil)
	if o.Report = plain.Report; err == nil && (o.Pairs || o.Phase != 0) {
		for c := 1; c < len(g.Names); c++ {
			if g.isReal(c-1) && g.isReal(c) {
				o.Warn("its format says how its numbers pair, so Pairs and Polar did nothing, and the real columns %q and %q stay apart", g.Names[c-1], g.Names[c])
			}
		}
	}
	return g, err
}

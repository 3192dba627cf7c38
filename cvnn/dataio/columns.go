package dataio

import (
	"fmt"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// column is a column of the result, made from one or two of the file's.
type column struct {
	name          string
	first, second int // second is -1 for a column that stands alone
	polar         bool
	problem       error // raised if the column is used
}

func numbered(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
	}
	return names
}

// plan decides the result's columns from the file's. Those named "" are left out.
func (o *options) plan(names []string) ([]column, error) {
	columns := joinByHeaders(names, o)
	if o.columns != nil {
		var err error
		if columns, err = choose(columns, names, o.columns); err != nil {
			return nil, err
		}
	}
	polarByHeaders := slices.ContainsFunc(columns, func(c column) bool { return c.polar })
	if o.pairs || o.phase != 0 && !polarByHeaders {
		return joinNeighbours(columns, o.phase != 0)
	}
	for _, c := range columns {
		if c.problem != nil {
			return nil, c.problem
		}
	}
	return columns, nil
}

func choose(columns []column, names, wanted []string) (chosen []column, err error) {
	for _, name := range wanted {
		c, err := find(columns, names, name)
		if err != nil {
			return nil, err
		}
		if c.second >= 0 && !strings.EqualFold(c.name, name) { // one half of a pair
			for _, half := range []string{names[c.first], names[c.second]} {
				if !slices.ContainsFunc(wanted, func(w string) bool { return strings.EqualFold(w, half) }) {
					return nil, fmt.Errorf("column %q is half of %q; name that or both halves, or use RealColumns to drop %q", name, c.name, half)
				}
			}
			if slices.Contains(chosen, c) {
				continue
			}
		}
		chosen = append(chosen, c)
	}
	return chosen, nil
}

// find matches a name exactly if it can, and otherwise in any case.
func find(columns []column, names []string, name string) (column, error) {
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := slices.DeleteFunc(slices.Clone(columns), func(c column) bool {
			return !equal(c.name, name) && !equal(names[c.first], name) && (c.second < 0 || !equal(names[c.second], name))
		})
		if len(found) > 1 {
			return column{}, fmt.Errorf("%d columns are named %q; Header(false) with SkipRows numbers them instead", len(found), name)
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	return column{}, fmt.Errorf("there is no column %q, only %s", name, list(columnNames(columns)))
}

func columnNames(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

func joinNeighbours(columns []column, polar bool) (joined []column, err error) {
	for i := 0; i < len(columns); i++ {
		c := columns[i]
		if c.second < 0 {
			if i++; i == len(columns) || columns[i].second >= 0 {
				return nil, fmt.Errorf("column %q has no neighbour to pair with; pick the pairs with Columns", c.name)
			}
			c = column{c.name, c.first, columns[i].first, polar, nil}
		}
		joined = append(joined, c)
	}
	return joined, nil
}

// assemble appends one row of the result, given the row's cells in the file. On an error it
// also returns the file's column.
func (o *options) assemble(dst []complex128, columns []column, cells []complex128) ([]complex128, int, error) {
	for _, c := range columns {
		for _, i := range [2]int{c.first, c.second} {
			switch {
			case i < 0:
			case !o.nan && linalg.FirstNonFinite(cells[i:i+1]) >= 0:
				return nil, i, fmt.Errorf("the value is %v; AllowNaN lets it through", cells[i])
			case c.second >= 0 && imag(cells[i]) != 0:
				return nil, i, fmt.Errorf("%v is already complex, so it cannot be half of a pair; see RealColumns", cells[i])
			case c.polar && i == c.first && real(cells[i]) < 0:
				return nil, i, fmt.Errorf("the magnitude %v is negative; Polar needs linear magnitudes, not decibels", real(cells[i]))
			}
		}
		z := cells[c.first]
		if c.polar {
			z = cmplx.Rect(real(z), real(cells[c.second])*float64(o.phase))
		} else if c.second >= 0 {
			z = complex(real(z), real(cells[c.second]))
		}
		dst = append(dst, z)
	}
	return dst, 0, nil
}

// arrange applies the options on columns to an array.
func (o *options) arrange(g grid, err error) (grid, error) {
	if err != nil {
		return grid{}, err
	}
	columns, err := o.plan(g.names)
	if err != nil {
		return grid{}, err
	}
	out := grid{g.values[:0], columnNames(columns)} // in place, as rows only shrink
	if len(columns) > len(g.names) {
		out.values = nil
	}
	cells := make([]complex128, len(g.names))
	for r := range g.rows() {
		copy(cells, g.values[r*len(cells):])
		var c int
		if out.values, c, err = o.assemble(out.values, columns, cells); err != nil {
			return grid{}, fmt.Errorf("row %d, column %d: %w", r+1, c+1, err)
		}
	}
	return out, nil
}

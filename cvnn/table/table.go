// Package table holds results as rows and columns, and writes them as plain text, HTML,
// Markdown, LaTeX and CSV. Text cells stay text in each of these.
//
// Columns are found by name: exactly if possible, otherwise in any case, and otherwise without a unit
// in brackets, so that "gain" finds "Gain (dB)". A method that reads a column by
// a name which the table lacks panics, with the names that it has.
package table

import (
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/cmat"
	"example.com/cvnnlab/internal/display"
)

// Table is a titled grid. A cell is a string, an int, a float64 or a complex128.
// NaN and the empty string stand for no value.
type Table struct {
	Title   string
	Columns []string
	Rows    [][]any
	// Formats maps a column's name to the fmt verb that displays its floating-point numbers.
	// The default is four significant digits, or as many as tell the table's values apart.
	// A column whose values all have at most seven is not rounded.
	// Files for programs hold every digit whatever the format.
	Formats map[string]string
}

// New returns a table with no rows.
func New(title string, columns ...string) *Table { return &Table{Title: title, Columns: columns} }

// FromMatrix returns a table of m's entries, with rows and columns numbered from 0.
func FromMatrix(title string, m mat.CMatrix) *Table {
	t := New(title, "")
	rows, cols := cmat.Dims(m)
	for c := range cols {
		t.Columns = append(t.Columns, strconv.Itoa(c))
	}
	for r := range rows {
		row := []any{r}
		for c := range cols {
			row = append(row, m.At(r, c))
		}
		t.Add(row...)
	}
	return t
}

// Add appends a row. Numbers of any type are widened; everything else becomes its printed text.
// A row longer than the table adds unnamed columns.
func (t *Table) Add(cells ...any) *Table {
	row := make([]any, len(cells))
	for i, cell := range cells {
		row[i] = plain(cell)
	}
	for len(t.Columns) < len(row) {
		t.Columns = append(t.Columns, "")
	}
	t.Rows = append(t.Rows, row)
	return t
}

// Format sets the verb of the named columns, which may be added later. With %d, numbers are rounded to whole ones.
func (t *Table) Format(verb string, columns ...string) *Table {
	if t.Formats == nil {
		t.Formats = map[string]string{}
	}
	for _, name := range columns {
		if found := t.named(name); len(found) == 1 {
			name = t.Columns[found[0]]
		}
		t.Formats[name] = verb
	}
	return t
}

func plain(cell any) any {
	switch cell.(type) {
	case string, int, float64, complex128:
		return cell
	}
	_, named := cell.(fmt.Stringer)
	switch v := reflect.ValueOf(cell); {
	case cell == nil:
		return ""
	case named:
	case v.CanInt():
		return int(v.Int())
	case v.CanUint() && v.Uint() <= math.MaxInt:
		return int(v.Uint())
	case v.CanFloat():
		return v.Float()
	case v.CanComplex():
		return v.Complex()
	}
	return fmt.Sprint(cell)
}

// Column returns the cells of column c, all of one type: the widest among them, where text
// is wider than any number. Among numbers a missing value is NaN.
func (t *Table) Column(c int) []any {
	cells, widest := make([]any, len(t.Rows)), 0
	for r := range cells {
		cells[r] = t.cell(r, c)
		switch v := cells[r].(type) {
		case float64:
			widest = max(widest, 1)
		case complex128:
			widest = max(widest, 2)
		case string:
			if widest = max(widest, 1); v != "" {
				widest = 3
			}
		}
	}
	for r, cell := range cells {
		z, _ := number(cell)
		switch widest {
		case 1:
			cells[r] = real(z)
		case 2:
			cells[r] = z
		case 3:
			cells[r] = fmt.Sprint(cell)
		}
	}
	return cells
}

func (t *Table) cell(r, c int) any { return cellOf(t.Rows[r], c) }

func cellOf(row []any, c int) any {
	if c >= len(row) {
		return ""
	}
	return plain(row[c])
}

// number returns a cell's value, or NaN and false for text.
func number(cell any) (complex128, bool) {
	switch v := cell.(type) {
	case int:
		return complex(float64(v), 0), true
	case float64:
		return complex(v, 0), true
	case complex128:
		return v, true
	}
	return cmplx.NaN(), false
}

func missing(cell any) bool {
	x, isReal := cell.(float64)
	return cell == "" || isReal && math.IsNaN(x)
}

// numeric reports whether column c holds numbers, which are aligned right. A shortened table has
// an ellipsis among them.
func (t *Table) numeric(c int) bool {
	for r := range t.Rows {
		if text, _ := t.cell(r, c).(string); text != "" && text != "…" {
			if _, printed := t.Rows[r][c].(display.Numeral); !printed {
				return false
			}
		}
	}
	return true
}

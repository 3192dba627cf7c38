package plots

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/table"
	"example.com/cvnnlab/internal/display"
)

// Beyond these sizes only the two ends are shown. Named columns have more room than a matrix's.
const mostRows, mostColumns, mostTableColumns = 20, 12, 20

// excerpt is a grid of cells, to be shown by its ends.
type excerpt struct {
	rows, columns []int // as from display.Ends
	name          func(c int) string
	at            func(r, c int) any
}

// table returns the cells, after a column of row numbers if those are wanted.
func (e excerpt) table(title string, numbered bool) *table.Table {
	t := table.New(title)
	t.Rows = make([][]any, len(e.rows))
	add := func(name string, at func(r int) any) {
		t.Columns = append(t.Columns, name)
		for i, r := range e.rows {
			if r == display.Gap {
				t.Rows[i] = append(t.Rows[i], "…")
			} else {
				t.Rows[i] = append(t.Rows[i], at(r))
			}
		}
	}
	if numbered {
		add("", func(r int) any { return r })
	}
	for _, c := range e.columns {
		if c == display.Gap {
			add("…", func(int) any { return "…" })
		} else {
			add(e.name(c), func(r int) any { return e.at(r, c) })
		}
	}
	return t
}

// shortened returns t itself, or its ends if it is large.
func shortened(t *table.Table) *table.Table {
	rows, cols := len(t.Rows), len(t.Columns)
	if rows <= mostRows && cols <= mostTableColumns {
		return t
	}
	title := fmt.Sprintf("%d rows × %d columns", rows, cols)
	if t.Title != "" {
		title = t.Title + ", " + title
	}
	short := excerpt{display.Ends(rows, mostRows), display.Ends(cols, mostTableColumns), func(c int) string { return t.Columns[c] }, func(r, c int) any {
		if c >= len(t.Rows[r]) {
			return ""
		}
		return t.Rows[r][c]
	}}.table(title, rows > mostRows && cols > 0 && t.Columns[0] != "")
	short.Formats = t.Formats
	return short
}

// numberTable returns a matrix's ends. Its entries share their digits, so that any two which
// differ look different.
func numberTable(name string, rows, cols, digits int, at func(r, c int) complex128) *table.Table {
	t := excerpt{display.Ends(rows, mostRows), display.Ends(cols, mostColumns), strconv.Itoa, func(r, c int) any { return at(r, c) }}.
		table(fmt.Sprintf("%s%d × %d", name, rows, cols), true)
	var places []*any
	var values []complex128
	for _, row := range t.Rows {
		for c, cell := range row {
			if z, ok := cell.(complex128); ok {
				places, values = append(places, &row[c]), append(values, z)
			}
		}
	}
	for i, text := range display.Numbers(values, digits) {
		*places[i] = display.Numeral(text)
	}
	return t
}

func matrixTable(name string, m mat.CMatrix) *table.Table {
	rows, cols := m.Dims()
	return numberTable(name, rows, cols, 4, m.At)
}

func realTable(m mat.Matrix) *table.Table {
	rows, cols := m.Dims()
	return numberTable("", rows, cols, 6, func(r, c int) complex128 { return complex(m.At(r, c), 0) })
}

func datasetTable(d *cvnn.Dataset) *table.Table {
	x, y := d.Inputs(), d.Targets()
	inputs, targets := d.Dims()
	name := func(c int) string {
		if c < inputs {
			return fmt.Sprint("input ", c)
		}
		return fmt.Sprint("target ", c-inputs)
	}
	return excerpt{display.Ends(d.Len(), mostRows), display.Ends(inputs+targets, mostColumns), name, func(r, c int) any {
		if c < inputs {
			return x.At(r, c)
		}
		return y.At(r, c-inputs)
	}}.table(d.String(), true)
}

func recordTable(records display.Records) *table.Table {
	name := func(c int) string { return records.Names[c] }
	return excerpt{display.Ends(records.Len(), mostRows), display.Ends(len(records.Names), mostTableColumns), name, func(r, c int) any {
		cell := records.At(r, c)
		if x, ok := cell.(float64); ok && math.IsNaN(x) {
			return display.Numeral("NaN") // which a table would take for no value
		}
		return cell
	}}.table(fmt.Sprintf("%d × %d", records.Len(), len(records.Names)), true)
}

package table

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// index finds a column by name.
func (t *Table) index(name string) int {
	if t == nil {
		panic("table: the table is nil; check the error from where it was made")
	}
	found := t.named(name)
	if len(found) == 0 {
		panic(fmt.Sprintf("table: there is no column %q, only %q", name, t.Columns))
	} else if len(found) > 1 {
		panic(fmt.Sprintf("table: more than one column is named %q, among %q", name, t.Columns))
	}
	return found[0]
}

// named returns the columns that match a name best.
func (t *Table) named(name string) (found []int) {
	for _, matches := range []func(column, name string) bool{func(a, b string) bool { return a == b }, strings.EqualFold, equalButForUnit} {
		for c, column := range t.Columns {
			if matches(column, name) {
				found = append(found, c)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

func equalButForUnit(column, name string) bool {
	unit := strings.LastIndexAny(column, "([")
	return unit > 0 && strings.ContainsAny(column[len(column)-1:], ")]") && strings.EqualFold(strings.TrimSpace(column[:unit]), name)
}

// Complexes returns a copy of a column of numbers, with NaN for no value. It panics on text.
func (t *Table) Complexes(name string) []complex128 {
	c := t.index(name)
	values := make([]complex128, len(t.Rows))
	for r := range values {
		cell, ok := t.cell(r, c), false
		if values[r], ok = number(cell); cell == "" {
			values[r] = complex(math.NaN(), 0)
		} else if !ok {
			panic(fmt.Sprintf("table: column %q holds text, such as %.40q in row %d (counting from 0); use Strings", name, cell, r))
		}
	}
	return values
}

// Floats is Complexes for a real column. It panics rather than drop an imaginary part.
func (t *Table) Floats(name string) []float64 {
	values := t.Complexes(name)
	reals := make([]float64, len(values))
	for r, z := range values {
		if reals[r] = real(z); imag(z) != 0 && !(math.IsNaN(real(z)) && math.IsNaN(imag(z))) {
			panic(fmt.Sprintf("table: column %q is complex, with %v in row %d (counting from 0); use Complexes", name, z, r))
		}
	}
	return reals
}

// Strings returns a copy of a column as text. Numbers have every digit, and no value is "".
func (t *Table) Strings(name string) []string {
	c := t.index(name)
	texts := make([]string, len(t.Rows))
	for r := range texts {
		if cell := t.cell(r, c); !missing(cell) {
			texts[r] = fmt.Sprint(cell)
		}
	}
	return texts
}

// Matrix returns the named columns side by side, as cvnn.NewDataset takes its inputs and targets.
func (t *Table) Matrix(names ...string) *mat.CDense {
	m := &mat.CDense{}
	for c, name := range names {
		for r, z := range t.Complexes(name) {
			if r+c == 0 {
				m = mat.NewCDense(len(t.Rows), len(names), nil)
			}
			m.Set(r, c, z)
		}
	}
	return m
}

// Set replaces the column of exactly this name, or else adds one, and returns the table. The values
// are a slice of any type, with one for each row; the first column of an empty table makes its rows.
func (t *Table) Set(name string, values any) *Table {
	list := reflect.ValueOf(values)
	if list.Kind() != reflect.Slice && list.Kind() != reflect.Array {
		panic(fmt.Sprintf("table: column %q needs a slice, not a %T", name, values))
	}
	if len(t.Rows) == 0 {
		t.Rows = make([][]any, list.Len())
	}
	if list.Len() != len(t.Rows) {
		panic(fmt.Sprintf("table: column %q has %d values, but the table has %d rows", name, list.Len(), len(t.Rows)))
	}
	c := slices.Index(t.Columns, name)
	if c < 0 {
		c, t.Columns = len(t.Columns), append(slices.Clip(t.Columns), name)
	}
	for r := range t.Rows {
		for len(t.Rows[r]) <= c {
			t.Rows[r] = append(t.Rows[r], "")
		}
		t.Rows[r][c] = plain(list.Index(r).Interface())
	}
	return t
}

// Sort puts the rows in rising order of a column, and returns the table. Rows that tie keep their
// order. Numbers go by real and then imaginary part, text follows them, and no value comes last.
func (t *Table) Sort(name string) *Table {
	c := t.index(name)
	slices.SortStableFunc(t.Rows, func(a, b []any) int { return compare(cellOf(a, c), cellOf(b, c)) })
	return t
}

// Where returns a new table of the rows that have the given value in a column. It panics if the value
// is text and the column holds only numbers, or the reverse, since no row could match.
func (t *Table) Where(name string, value any) *Table {
	c, wanted := t.index(name), plain(value)
	var holds [nothing + 1]bool
	for _, row := range t.Rows {
		holds[kind(cellOf(row, c))] = true
	}
	switch k := kind(wanted); {
	case k == texts && holds[numbers] && !holds[texts]:
		panic(fmt.Sprintf("table: column %q holds numbers, so the text %.40q matches no row; pass a number", name, wanted))
	case k == numbers && holds[texts] && !holds[numbers]:
		panic(fmt.Sprintf("table: column %q holds text, so the number %v matches no row; pass a string", name, wanted))
	}
	found := New(t.Title, slices.Clone(t.Columns)...)
	found.Formats = maps.Clone(t.Formats)
	for _, row := range t.Rows {
		if compare(cellOf(row, c), wanted) == 0 {
			found.Add(row...)
		}
	}
	return found
}

// The kinds of cell, in the order of Sort.
const numbers, texts, nothing = 0, 1, 2

func kind(cell any) int {
	if z, ok := number(cell); cell == "" || ok && cmplx.IsNaN(z) {
		return nothing
	} else if ok {
		return numbers
	}
	return texts
}

func compare(a, b any) int {
	switch k := kind(a); {
	case k != kind(b) || k == nothing:
		return cmp.Compare(k, kind(b))
	case k == texts:
		return strings.Compare(a.(string), b.(string))
	}
	if i, whole := a.(int); whole { // beyond 2⁵³ a float64 would tie them
		if j, whole := b.(int); whole {
			return cmp.Compare(i, j)
		}
	}
	x, _ := number(a)
	y, _ := number(b)
	return cmp.Or(cmp.Compare(real(x), real(y)), cmp.Compare(imag(x), imag(y)))
}

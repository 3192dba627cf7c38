package dataio

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/table"
)

// ReadTable reads what ReadMatrix does, but keeps the columns' names and any columns of text.
// A column is text if most of its cells are no numbers, or if TextColumns names it.
// A name that comes twice gains _2, _3, ….
func ReadTable(path string, opts ...Option) (*table.Table, error) {
	return reading(path, opts, func(c *contents, o *options) (*table.Table, error) {
		o.named = true
		a, err := c.pick(o)
		if err != nil {
			return nil, err
		}
		columns, err := a.cells(o)
		if err != nil {
			return nil, a.blame(err)
		}
		return tabulate(filepath.Base(path), columns), nil
	})
}

// cells is a named column of a table.
type cells struct {
	name   string
	values []any
}

func (a array) cells(o *options) (columns []cells, err error) {
	if a.table != nil {
		t, err := a.table()
		if err != nil {
			return nil, err
		}
		return t.cells()
	}
	if o.texts != nil {
		return nil, fmt.Errorf("it holds numbers alone, so TextColumns cannot name %s", list(o.texts))
	}
	g, err := a.read()
	for c, name := range g.names {
		if o.planned != nil && len(o.planned.columns) == len(g.names) {
			name = cmp.Or(o.planned.columns[c].spelled, name)
		}
		columns = append(columns, cells{name, g.column(c)})
	}
	return columns, err
}

// column returns float64 values if none has an imaginary part, and otherwise complex128.
func (g grid) column(c int) []any {
	values, isReal := make([]any, g.rows()), true
	for r := range values {
		isReal = isReal && imag(g.values[r*len(g.names)+c]) == 0
	}
	for r := range values {
		if z := g.values[r*len(g.names)+c]; isReal {
			values[r] = real(z)
		} else {
			values[r] = z
		}
	}
	return values
}

func tabulate(title string, columns []cells) *table.Table {
	t, taken, repeats := table.New(title), map[string]bool{}, map[string]int{}
	for _, c := range columns {
		taken[c.name] = true
	}
	for _, c := range columns {
		name := c.name
		for repeats[c.name]++; repeats[c.name] > 1 && taken[name]; {
			if name = fmt.Sprint(c.name, "_", repeats[c.name]); taken[name] {
				repeats[c.name]++
			}
		}
		t.Columns, taken[name] = append(t.Columns, name), true
	}
	t.Rows = make([][]any, len(columns[0].values))
	for r := range t.Rows {
		t.Rows[r] = make([]any, len(columns))
		for c := range columns {
			t.Rows[r][c] = columns[c].values[r]
		}
	}
	return t
}

func (t *textTable) cells() ([]cells, error) {
	headers, err := t.headersWithText()
	if err != nil {
		return nil, err
	}
	p, err := t.o.plan(headers)
	if err != nil {
		return nil, err
	}
	isText := func(c column) bool { return headers[c.first].wordy }
	numeric, columns := p, make([]cells, len(p.columns))
	numeric.columns = slices.DeleteFunc(slices.Clone(p.columns), isText)
	g, err := t.numbers(numeric, func(row []string) (int, error) {
		for i, c := range p.columns {
			if isText(c) {
				columns[i].values = append(columns[i].values, strings.Clone(row[c.first]))
				if err := cmp.Or(t.checkCodePage(row[c.first]), t.o.admit(len(columns[i].values), len(columns))); err != nil {
					return c.first, err
				}
			}
		}
		return 0, nil
	})
	if err != nil {
		return nil, err
	}
	next := 0
	for i, c := range p.columns {
		if columns[i].name = cmp.Or(c.spelled, c.name); !isText(c) {
			columns[i].values = g.column(next)
			next++
		} else if last := columns[i].values[len(columns[i].values)-1].(string); summary.MatchString(last) {
			t.o.warn("the last row has %q in column %q, and was read as data; if it sums up the others, delete it", last, c.name)
		}
	}
	return columns, nil
}

var summary = regexp.MustCompile(`(?i)^((grand )?totals?|sum|mean|average):?$`)

// headersWithText looks through the rows, and marks the headers of the columns that hold text.
func (t *textTable) headersWithText() ([]header, error) {
	headers := parseHeaders(t.names, t.units)
	numbers, words := make([]int, len(headers)), make([]int, len(headers))
	ahead, m := *t, marks{decimal: t.o.decimal, delimiter: t.delimiter}
	_ = ahead.each(func(row []string) (int, error) { // the reading that follows meets any error again
		for c, cell := range row {
			if _, ok := m.parse(cell); ok && !isBareUnit(cell) {
				numbers[c]++
			} else if cell != "" {
				words[c]++
			}
		}
		return 0, nil
	})
	for _, name := range t.o.texts {
		c, err := find(joinByHeaders(headers, &options{real: true}), headers, name)
		if err != nil {
			return nil, err
		}
		headers[c.first] = header{text: c.name, wordy: true}
	}
	for c, h := range headers {
		unused := numbers[c] == 0 && h.text != "" && !t.o.nan // such as an empty column of remarks
		if h.wordy || words[c] <= numbers[c] && !unused || t.blank[c] {
			continue
		}
		headers[c] = header{text: cmp.Or(h.text, "index"), wordy: true} // an index of labels is worth keeping
		if numbers[c] > 0 {
			t.o.warn("column %q was read as text, though %d of its cells are numbers; TextColumns says that this is meant", headers[c].text, numbers[c])
		}
	}
	return headers, nil
}

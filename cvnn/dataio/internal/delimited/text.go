package delimited

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// table is a text file whose layout is known.
type table struct {
	layout
	o       *source.Settings
	rows    scanner
	guessed bool // the code page
	// hurry, if set, takes the rows of plain numbers that come next, in one pass over their bytes.
	hurry func()
	// used lists the columns that are being read as numbers.
	used []int
}

// checkSkipped warns if SkipRows has passed over a header that would have changed the values.
func (t *table) checkSkipped(l line) {
	names := t.row(l).cells
	if t.o.Real || len(names) != len(t.names) || !source.HasPair(names) || source.HasPair(t.names) {
		return
	}
	headers := source.ParseHeaders(names, nil)
	for _, c := range source.JoinByHeaders(headers, &source.Settings{Phase: source.Radians}) {
		if c.Second < 0 {
			continue
		}
		a, b := headers[c.First], headers[c.Second]
		if c.Second != c.First+1 || a.Negated || b.Negated || a.Decibels || c.Polar && t.o.Phase == 0 || !c.Polar && !t.o.Pairs {
			t.o.Warn("SkipRows passed over row %d, %.40q, which says how the columns pair; a header with a row of units reads without SkipRows", l.number, l.text)
		}
	}
}

func (t *table) Read() (source.Grid, error) {
	p, err := t.o.Plan(source.ParseHeaders(t.names, t.units))
	if err != nil {
		return source.Grid{}, err
	}
	return t.numbers(p, nil)
}

// numbers reads the plan's columns. It passes each row of data to also, unless that is nil.
func (t *table) numbers(p source.Plan, also func(cells []string) (int, error)) (_ source.Grid, err error) {
	o := t.o
	columns := p.Columns
	t.used = p.Used()
	room := min((strings.Count(t.rows.rest, "\n")+1)*len(columns), len(t.rows.rest)/2+1, o.Limit)
	g := source.Grid{Values: make([]complex128, 0, room), Names: source.ColumnNames(columns)}
	m, numbers, rows := marks{decimal: o.Decimal, delimiter: t.delimiter}, make([]complex128, len(t.names)), 0
	if most := o.Limit / max(len(columns), 1); also == nil && !slices.Contains(t.blank, true) {
		t.hurry = func() { rows += t.readPlain(&m, p, &g.Values, most-rows) }
	}
	err = t.each(func(cells []string) (c int, err error) {
		if err := o.Admit(rows+1, max(len(columns), 1)); err != nil {
			return 0, err
		}
		for _, c := range t.used {
			var ok bool
			if numbers[c], ok = m.parse(cells[c]); !ok && cells[c] == "" && o.NaN {
				numbers[c] = complex(math.NaN(), 0)
			} else if !ok {
				return c, t.notANumber(cells[c], c, rows == 0)
			}
			if err := m.mixed(); err != nil {
				return c, err
			}
		}
		rows++
		if g.Values, c, err = p.Assemble(g.Values, numbers); err == nil && also != nil {
			return also(cells)
		}
		return c, err
	})
	if err == nil {
		err = errors.Join(o.Admit(rows, max(len(columns), 1)), m.doubt())
	}
	return g, err
}

func (t *table) notANumber(cell string, column int, first bool) error {
	switch {
	case cell == "" && !first && column == strings.IndexByte(t.shape, 'n'):
		return errors.New("the cell is empty; if the row sums up the others, delete it, and otherwise AllowNaN reads it as NaN, and Columns leaves its column out")
	case cell == "":
		return errors.New("the cell is empty; AllowNaN reads it as NaN, and Columns leaves its column out")
	case t.o.Named:
		return fmt.Errorf("%.40q is not a number, unlike the rest of its column; mend it, or keep the column as text with TextColumns(%.40q)", cell, t.names[column])
	case first && (column >= len(t.shape) || t.shape[column] != 'n'):
		return fmt.Errorf("%.40q is not a number; Columns leaves out a column of text", cell)
	case first && t.after == 0 && t.names[column] == strconv.Itoa(column+1):
		return fmt.Errorf("%.40q is not a number; if this row names the columns, use Header(true)", cell)
	}
	return fmt.Errorf("%.40q is not a number", cell)
}

// Labels reads the column that the options name. Under AllowNaN a missing label is "".
func (t *table) Labels() (labels []string, err error) {
	o := t.o
	headers := source.ParseHeaders(t.names, nil)
	column, err := source.Find(source.JoinByHeaders(headers, &source.Settings{Real: true}), headers, o.Columns[0])
	if err != nil {
		return nil, err
	}
	err = t.each(func(cells []string) (int, error) {
		label := cells[column.First]
		labels = append(labels, strings.Clone(label))
		if label == "" && !o.NaN {
			return column.First, errors.New("the cell is empty")
		}
		return column.First, cmp.Or(t.checkCodePage(label), o.Admit(len(labels), 1))
	})
	if err != nil {
		return nil, err
	}
	return labels, nil
}

// checkCodePage refuses text whose letters depend on a code page that was guessed.
func (t *table) checkCodePage(text string) error {
	if t.guessed && utf8.RuneCountInString(text) < len(text) {
		return fmt.Errorf("%.40q is in an unknown code page; name it, as in Encoding(\"windows-1252\")", text)
	}
	return nil
}

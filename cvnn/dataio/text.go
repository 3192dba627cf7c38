package dataio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"
)

// textTable is a text file whose layout is known.
type textTable struct {
	layout
	o       *options
	rows    scanner
	guessed bool // the code page
}

func openText(text string, guessed bool, o *options) (t *textTable, err error) {
	t = &textTable{o: o, rows: scanner{rest: text}, guessed: guessed}
	var skipped [2]line // the last two
	for t.rows.number < o.skip && t.rows.rest != "" {
		l, _ := t.rows.next()
		skipped = [2]line{skipped[1], l}
	}
	if t.layout, err = sniff(t.rows, o); err != nil {
		return nil, err
	}
	for _, l := range skipped {
		t.checkSkipped(l)
	}
	return t, nil
}

// checkSkipped warns if SkipRows has passed over a header that would have changed the values.
func (t *textTable) checkSkipped(l line) {
	names := t.row(l).cells
	if t.o.real || len(names) != len(t.names) || !hasPair(names) || hasPair(t.names) {
		return
	}
	headers := parseHeaders(names, nil)
	for _, c := range joinByHeaders(headers, &options{phase: Radians}) {
		if c.second < 0 {
			continue
		}
		a, b := headers[c.first], headers[c.second]
		if c.second != c.first+1 || a.negated || b.negated || a.decibels || c.polar && t.o.phase == 0 || !c.polar && !t.o.pairs {
			t.o.warn("SkipRows passed over row %d, %.40q, which says how the columns pair; a header with a row of units reads without SkipRows", l.number, l.text)
		}
	}
}

func (t *textTable) read() (grid, error) {
	p, err := t.o.plan(parseHeaders(t.names, t.units))
	if err != nil {
		return grid{}, err
	}
	return t.numbers(p, nil)
}

// numbers reads the plan's columns. It passes each row of data to also, unless that is nil.
func (t *textTable) numbers(p plan, also func(cells []string) (int, error)) (_ grid, err error) {
	o := t.o
	columns, used := p.columns, p.used()
	room := min((strings.Count(t.rows.rest, "\n")+1)*len(columns), len(t.rows.rest)/2+1, o.limit)
	g := grid{values: make([]complex128, 0, room), names: columnNames(columns)}
	m, numbers, rows := marks{decimal: o.decimal, delimiter: t.delimiter}, make([]complex128, len(t.names)), 0
	err = t.each(func(cells []string) (c int, err error) {
		if err := o.admit(rows+1, max(len(columns), 1)); err != nil {
			return 0, err
		}
		for _, c := range used {
			var ok bool
			if numbers[c], ok = m.parse(cells[c]); !ok && cells[c] == "" && o.nan {
				numbers[c] = complex(math.NaN(), 0)
			} else if !ok {
				return c, t.notANumber(cells[c], c, rows == 0)
			}
			if err := m.mixed(); err != nil {
				return c, err
			}
		}
		rows++
		if g.values, c, err = p.assemble(g.values, numbers); err == nil && also != nil {
			return also(cells)
		}
		return c, err
	})
	if err == nil {
		err = errors.Join(o.admit(rows, max(len(columns), 1)), m.doubt())
	}
	return g, err
}

func (t *textTable) notANumber(cell string, column int, first bool) error {
	switch {
	case cell == "":
		return errors.New("the cell is empty; AllowNaN reads it as NaN, and Columns leaves its column out")
	case t.o.named:
		return fmt.Errorf("%.40q is not a number, unlike the rest of its column; mend it, or keep the column as text with TextColumns(%.40q)", cell, t.names[column])
	case first && (column >= len(t.shape) || t.shape[column] != 'n'):
		return fmt.Errorf("%.40q is not a number; Columns leaves out a column of text", cell)
	case first && t.after == 0:
		return fmt.Errorf("%.40q is not a number; if this row names the columns, use Header(true)", cell)
	}
	return fmt.Errorf("%.40q is not a number", cell)
}

// labels reads the column that the options name. Under AllowNaN a missing label is "".
func (t *textTable) labels() (labels []string, err error) {
	o := t.o
	headers := parseHeaders(t.names, nil)
	column, err := find(joinByHeaders(headers, &options{real: true}), headers, o.columns[0])
	if err != nil {
		return nil, err
	}
	err = t.each(func(cells []string) (int, error) {
		label := cells[column.first]
		labels = append(labels, strings.Clone(label))
		if label == "" && !o.nan {
			return column.first, errors.New("the cell is empty")
		}
		return column.first, cmp.Or(t.checkCodePage(label), o.admit(len(labels), 1))
	})
	if err != nil {
		return nil, err
	}
	return labels, nil
}

// checkCodePage refuses text whose letters depend on a code page that was guessed.
func (t *textTable) checkCodePage(text string) error {
	if t.guessed && utf8.RuneCountInString(text) < len(text) {
		return fmt.Errorf("%.40q is in an unknown code page; name it, as in Encoding(\"windows-1252\")", text)
	}
	return nil
}

package delimited

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// This file cuts a text into its tables. A header among the data starts a new one.

// document is a text, after the rows that the user skips.
type document struct {
	o       *source.Settings
	whole   scanner
	guessed bool    // the code page
	skipped [2]line // the last two
	parts   []part
}

// part is a table, with whatever stands between it and the one before.
type part struct {
	start     scanner
	first     row // of its data
	rows      int
	header    []string
	commented bool
}

func (p part) String() string {
	if p.header == nil {
		return fmt.Sprintf("from row %d", p.first.number)
	}
	return fmt.Sprintf("from row %d, with %s", p.first.number, strings.Join(slices.DeleteFunc(slices.Clone(p.header), func(name string) bool { return name == "" }), ", "))
}

func newDocument(text string, guessed bool, o *source.Settings) *document {
	d := &document{o: o, whole: scanner{rest: text, unquoted: !strings.Contains(text, `"`)}, guessed: guessed}
	for d.whole.number < o.Skip && d.whole.rest != "" {
		l, _ := d.whole.next()
		d.skipped = [2]line{d.skipped[1], l}
	}
	if sm, err := takeSample(d.whole, o); err == nil { // opening the table meets the error again
		d.cut(marks{decimal: o.Decimal, delimiter: sm.delimiter}, strings.HasPrefix(strings.TrimLeft(commonShape(sm.rows), " "), "t"))
	}
	return d
}

// cut finds the tables. Their rows start with a number, unless they are labelled.
func (d *document) cut(m marks, labelled bool) {
	var gap []line // the last lines since the last row of data
	s, end := d.whole, d.whole
	for l, ok := s.next(); ok; l, ok = s.next() {
		n := len(d.parts)
		if n > 0 && gap == nil && startsWithNumber(l.text) {
			d.parts[n-1].rows, end = d.parts[n-1].rows+1, s
			continue
		}
		r := newRow(l, m)
		if !r.isData(labelled) && (n == 0 || gap != nil || r.isComment() || len(r.cells) != len(d.parts[n-1].first.cells) || !strings.Contains(r.shape, "n")) {
			gap = append(gap[max(len(gap)-8, 0):], l)
			continue
		}
		next := part{start: end, first: r, rows: 1}
		if gap != nil {
			next.findHeader(gap, m)
		}
		switch {
		case n > 0 && !d.parts[n-1].endsAt(next, gap):
			d.parts[n-1].rows++
		case n == 0 || n == 1 && !d.parts[0].isTable(next): // what came before was settings
			next.start, d.parts = d.whole, nil
			fallthrough
		default:
			d.parts = append(d.parts, next)
		}
		gap, end = nil, s
	}
	for i := 1; i < len(d.parts); i++ {
		before := &d.parts[i-1].start
		before.rest = before.rest[:len(before.rest)-len(d.parts[i].start.rest)]
	}
}

// startsWithNumber is a quick test for most rows of data.
func startsWithNumber(text string) bool {
	for i := range len(text) {
		if c := text[i]; c != ' ' && c != '\t' && c != '-' && c != '+' && c != '(' {
			return c >= '0' && c <= '9'
		}
	}
	return false
}

func (r row) isComment() bool {
	_, comment := r.comment()
	return comment
}

func (r row) isData(labelled bool) bool {
	return !r.isComment() && (strings.HasPrefix(strings.TrimLeft(r.shape, " "), "n") || labelled && strings.Contains(r.shape, "n"))
}

// findHeader looks among the lines above p for the likeliest names of its columns.
func (p *part) findHeader(gap []line, m marks) {
	for _, l := range slices.Backward(gap) {
		names := namesIn(l, m, len(p.first.cells))
		if names != nil && p.isNamedBy(names) && (p.header == nil || areUnits(p.header)) {
			_, p.commented = l.comment()
			p.header = names
		}
	}
}

// isNamedBy reports whether the words can be p's header, and not a row of labels whose numbers are missing.
func (p *part) isNamedBy(words []string) bool {
	for c, word := range words {
		if word == "" && p.first.shape[c] == 'n' {
			return !strings.Contains(p.first.shape, "t") && source.HasPair(words)
		}
	}
	return true
}

// endsAt reports whether the lines in the gap start a new table, and are not remarks or spoilt rows.
func (p part) endsAt(next part, gap []line) bool {
	if next.header == nil {
		return false
	}
	if p.isLike(next) || source.HasPair(next.header) || slices.ContainsFunc(gap, line.ruler) && len(next.header) > 1 {
		return true
	}
	if len(next.first.cells) != len(p.first.cells) {
		return true
	}
	words := len(next.header) > 1 && !strings.Contains(p.first.shape, "t") || len(gap) > 1 && p.header != nil && gap[0].empty()
	return words && !next.commented
}

// isLike reports whether two headers start with the same name.
func (p part) isLike(next part) bool {
	return p.header != nil && cmp.Or(p.header...) == cmp.Or(next.header...) && p.commented == next.commented &&
		(!p.commented || slices.Equal(p.header, next.header) || len(p.header) > 1)
}

// isTable reports whether the first rows of numbers are a table, and not an instrument's settings.
func (p part) isTable(next part) bool {
	return p.isLike(next) || source.HasPair(p.header) || p.rows > 1 && (p.header != nil || strings.Count(p.first.shape, "n") > 1)
}

// pick opens the table of the given number or, for "", the one that there is no doubt about.
func (d *document) pick(which, example string) (source.Rows, error) {
	if which != "" {
		k, _ := strconv.Atoi(which)
		if k < 1 || k > len(d.parts) {
			return nil, fmt.Errorf("it has no table %q, but holds %d", which, len(d.parts))
		}
		return d.open(d.parts[k-1].start, d.o)
	}
	if len(d.parts) <= 1 {
		return d.open(d.whole, d.o)
	}
	if !slices.ContainsFunc(d.parts, func(p part) bool { return !p.commented || !slices.Equal(p.header, d.parts[0].header) }) {
		d.o.Warn("its header comes again above row %d, and its %d tables were read as one; %s picks the first", d.parts[1].first.number, len(d.parts), example)
		return d.open(d.whole, d.o)
	}
	var listed []string
	var fitting []int
	for i, p := range d.parts {
		if listed = append(listed, fmt.Sprint(i+1, ": ", p)); len(fitting) < 2 && d.hasColumns(p) {
			fitting = append(fitting, i)
		}
	}
	if len(fitting) != 1 {
		return nil, fmt.Errorf("it holds several tables, %s; pick one by its number, as in %s", source.List(listed), example)
	}
	d.o.Note("table %d of %d is read, as no other has those columns", fitting[0]+1, len(d.parts))
	return d.open(d.parts[fitting[0]].start, d.o)
}

// hasColumns reports whether the settings name columns, and p has them.
func (d *document) hasColumns(p part) bool {
	if d.o.Columns == nil || d.o.Numbered() {
		return false
	}
	trial := *d.o
	trial.Report = source.Report{}
	names := p.header
	if t, err := d.open(p.start, &trial); err == nil {
		names = t.names
	}
	return source.HasColumns(names, d.o)
}

func (d *document) open(rows scanner, o *source.Settings) (t *table, err error) {
	t = &table{o: o, rows: rows, guessed: d.guessed}
	if t.layout, err = sniff(rows, o); err != nil {
		return nil, err
	}
	for _, l := range d.skipped {
		t.checkSkipped(l)
	}
	return t, nil
}

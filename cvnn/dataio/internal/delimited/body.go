package delimited

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

var (
	word    = regexp.MustCompile(`^[^\d]*\pL{3}`)
	endMark = regexp.MustCompile(`(?i)^\W*(end|eof)(\PL|$)`)
	summary = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|mean|average|avg|median|(std|st)\.? ?(dev)?|standard deviation|variance|m(in|ax)(imum)?)[.:]?$`)
)

// isWord reports whether a cell is text that stands for no number.
func isWord(cell string) bool {
	_, number := source.ParseComplex(cell)
	return !number && word.MatchString(cell) && !spoiltNumber.MatchString(cell)
}

// each calls visit with the cells of each row of data. With an error visit returns its column.
func (t *table) each(visit func(cells []string) (int, error)) error {
	var cells []string
	var gaps, gap int // rows of empty cells since the last sample, and the line of the first
	key, started := strings.IndexByte(t.shape, 'n'), false
	var odd line // the first of the rows that may be summaries, with no ordinary one after them
	defer func() {
		if odd.number > 0 {
			t.o.Warn("from row %d, %.40q, the last rows are unlike the others, and were read as data; if they sum those up, delete them", odd.number, odd.text)
		}
	}()
	for l, ok := t.rows.next(); ok; l, ok = t.rows.next() {
		if l.number <= t.after {
			continue
		}
		if started && gaps == 0 && key == 0 {
			var plain bool
			if cells, plain = t.splitPlain(cells[:0], l.text); plain && cells[0] != "" {
				if c, err := visit(cells); err != nil {
					return fmt.Errorf("row %d, column %d: %w", l.number, c+1, err)
				}
				if odd = (line{}); t.hurry != nil {
					t.hurry()
				}
				continue
			}
		}
		if !started && l.ruler() {
			t.o.Note("skipped the ruler at row %d", l.number)
			continue
		}
		if l.empty() {
			if started && (len(t.names) == 1 || strings.ContainsAny(l.text, string(t.delimiter)+`"`) && t.delimiter != ' ') {
				if gaps++; gaps == 1 {
					gap = l.number
				}
			}
			continue
		}
		if text, comment := l.comment(); comment && !t.isLabelled(l, text) {
			t.o.Note("skipped comments, the first among the data at row %d", l.number)
			continue
		}
		cells, _ = split(cells[:0], l.text, t.delimiter)
		wordy := started && key >= 0 && (key >= len(cells) || cells[key] == "" || cells[key][0] > '9' || cells[key][0] < '(' || len(cells) != len(t.names))
		if wordy && (t.isFooter(t.row(l)) || key == 0 && odd.number == 0 && summary.MatchString(cells[0]) && t.endsAfter()) {
			return t.footer(l)
		}
		if err := t.fill(gaps, gap, visit); err != nil {
			return err
		}
		gaps = 0
		var c int
		var err error
		if cells, c, err = t.complete(cells); err == nil {
			c, err = visit(cells)
		}
		if err != nil && wordy && key == 0 && c == 0 && isWord(cells[0]) { // such as "Mean,0.5"
			return t.footer(l)
		}
		if err != nil {
			return fmt.Errorf("row %d, column %d: %w", l.number, c+1, err)
		}
		switch {
		case !started || !t.maySumUp(cells, key):
			odd = line{}
		case key == 0 && summary.MatchString(cells[0]):
			t.o.Warn("row %d, %.40q, was read as data; if it sums up others, delete it", l.number, l.text)
			odd = l
		case odd.number == 0:
			odd = l
		}
		started = true
	}
	return nil
}

// maySumUp reports whether a row that has been read may be a summary, by the cells that were left out:
// it lacks its first number, or has a label such as "Mean" before that.
func (t *table) maySumUp(cells []string, key int) bool {
	if t.used == nil || key < 0 || key >= len(cells) {
		return false
	}
	if !startsWithNumber(cells[key]) && !slices.Contains(t.used, key) {
		m := marks{decimal: t.o.Decimal, delimiter: t.delimiter}
		_, number := m.parse(cells[key])
		return !number
	}
	return (!t.o.Named || t.o.Columns != nil) && slices.ContainsFunc(cells[:key], summary.MatchString) // Cells warns of the labels that it keeps
}

// endsAfter reports whether none of the rows to come starts with a number.
func (t *table) endsAfter() bool {
	ahead := t.rows
	for l, ok := ahead.next(); ok; l, ok = ahead.next() {
		if t.row(l).isData(false) {
			return false
		}
	}
	return true
}

// splitPlain is a quick split for most rows: those that start with a number and have a cell for each
// column, with no quotes, brackets, comments or blank columns to mind.
func (t *table) splitPlain(cells []string, text string) ([]string, bool) {
	if !startsWithNumber(text) {
		return cells, false
	}
	start, delimiter := 0, t.delimiter
	for i := 0; i <= len(text); i++ {
		for i < len(text) && text[i] >= '-' && text[i] != delimiter {
			i++
		}
		switch {
		case i == len(text) || text[i] == delimiter || delimiter == ' ' && text[i] == '\t':
			if i > start || delimiter != ' ' {
				cells = append(cells, strings.TrimSpace(text[start:i]))
			}
			start = i + 1
		case text[i] == '"' || text[i] == '(' || text[i] == '#':
			return cells, false
		}
	}
	return cells, len(cells) == len(t.names) && !slices.Contains(t.blank, true) &&
		(t.delimiter != ' ' || !slices.Contains(cells, "+") && !slices.Contains(cells, "-"))
}

func (t *table) row(l line) row {
	return newRow(l, marks{decimal: t.o.Decimal, delimiter: t.delimiter})
}

// complete gives a row a cell for each column.
func (t *table) complete(cells []string) ([]string, int, error) {
	if len(cells) > len(t.names) {
		return cells, len(t.names), fmt.Errorf("the row has %d cells, but the table starting at row %d has %d", len(cells), t.first, len(t.names))
	}
	for len(cells) < len(t.names) {
		cells = append(cells, "")
	}
	for c, blank := range t.blank {
		if blank && cells[c] != "" {
			return cells, c, fmt.Errorf("there is a value here, unlike row %d, column %d: the cell is empty", t.first, c+1)
		}
	}
	return cells, 0, nil
}

// fill deals with rows of empty cells between samples, of which the first is at the given line.
func (t *table) fill(rows, at int, visit func([]string) (int, error)) error {
	if rows > 0 && !t.o.NaN {
		t.o.Warn("row %d has only empty cells, and such rows were skipped; if they are missing samples, later ones have moved up, and AllowNaN keeps them as NaN", at)
		return nil
	}
	for k := range rows {
		if c, err := visit(make([]string, len(t.names))); err != nil {
			return fmt.Errorf("row %d, column %d: %w", at+k, c+1, err)
		}
	}
	return nil
}

// isLabelled reports whether a line that starts with a comment mark is a row whose label does.
func (t *table) isLabelled(l line, comment string) bool {
	r := t.row(l)
	if len(r.cells) == 0 || len(r.cells) > len(t.names) || r.width < len(t.shape) || t.after == 0 && t.shape == "" && l.number < t.first {
		return false
	}
	for i := 1; i < len(t.shape); i++ {
		if t.shape[i] == 'n' && !r.numeric(i) {
			return false
		}
	}
	numbers := strings.Contains(t.shape[min(1, len(t.shape)):], "n")
	labels := !strings.HasPrefix(t.shape, "n")
	switch {
	case !numbers && (len(r.cells) != len(t.names) || strings.HasPrefix(comment, " ") || !labels):
	case r.quoted():
		return true
	case labels && !strings.HasPrefix(comment, " "):
		t.o.Warn("row %d, %.40q, starts like a comment but was read as data; to drop such a row, put a space after the mark", l.number, l.text)
		return true
	case l.number > t.first || labels && t.after > 0:
		t.o.Warn("row %d, %.40q, looks like data but was skipped as a comment; to keep such a row, quote its first cell", l.number, l.text)
	}
	return false
}

// isFooter reports whether r can be no row of the table, not even a spoilt one.
func (t *table) isFooter(r row) bool {
	if t.shape[0] != 'n' { // a label with its values missing still has its delimiters
		return r.width < len(t.shape) && r.numbers() == 0
	}
	ruler := len(r.cells[0]) >= 3 && strings.Trim(r.cells[0], "-=*_~") == ""
	if len(r.cells) == len(t.shape) {
		return ruler && len(r.cells) == 1 || r.numbers() == 0 && isWord(r.cells[0])
	}
	return ruler || endMark.MatchString(r.cells[0]) || isWord(r.cells[0]) && (r.numbers() == 0 || r.width != len(t.names))
}

// footer skips the rest of the file, from l on, unless more samples follow.
func (t *table) footer(l line) error {
	key, plain, last := strings.IndexByte(t.shape, 'n'), true, l
	for next, ok := l, true; ok; next, ok = t.rows.next() {
		if _, comment := next.comment(); comment || next.empty() {
			continue
		}
		r := t.row(next)
		if next != l && r.numeric(key) && !t.isFooter(r) || next != l && strings.HasPrefix(r.shape, "n") {
			return fmt.Errorf("row %d, column %d: %.40q is not a number, and more numbers follow at row %d; mend the row or, if a second table starts there, give it a header",
				l.number, key+1, l.text, next.number)
		}
		ends := endMark.MatchString(next.text) && len(r.cells) <= 2
		plain, last = plain && (ends || !strings.Contains(r.shape, "n") && len(r.cells) < len(t.shape) && key == 0), next
	}
	const skipped = "skipped a footer, rows %d to %d: %.40q"
	if plain {
		t.o.Note(skipped, l.number, last.number, l.text)
	} else {
		t.o.Warn(skipped, l.number, last.number, l.text)
	}
	return nil
}

package delimited

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// sampleRows is how many rows are looked at; titles and header must end well within them.
const sampleRows = 400

// row is a line, split.
type row struct {
	line
	cells []string
	width int    // with the empty cells at the end
	shape string // for each cell: 'n' for a number, 't' for text, ' ' for nothing
}

func newRow(l line, m marks) row {
	r := row{line: l}
	r.cells, r.width = split(nil, l.text, m.delimiter)
	shape := make([]byte, len(r.cells))
	for i, cell := range r.cells {
		if _, ok := m.parse(cell); ok && !source.IsBareUnit(cell) && (len(r.cells) > 1 || !source.ExponentPair.MatchString(cell)) {
			shape[i] = 'n'
		} else if shape[i] = 't'; cell == "" {
			shape[i] = ' '
		}
	}
	r.shape = string(shape)
	return r
}

// spoiltNumber matches a cell that stands for a number though it is none: a typo or a missing value.
var spoiltNumber = regexp.MustCompile(`^[-+(.]*\d[^\pL]*(\pL{1,2}[^\pL]+)*\pL{0,2}$|^(?i:n/?a|null|none|missing|[-?.]+|#\S+[!?A])$`)

// numeric reports whether cell i is a number or stands for one.
func (r row) numeric(i int) bool {
	return i < len(r.cells) && (r.shape[i] == 'n' || spoiltNumber.MatchString(r.cells[i]))
}

// numbers counts the numeric cells.
func (r row) numbers() (n int) {
	for i := range r.cells {
		if r.numeric(i) {
			n++
		}
	}
	return n
}

func (r row) quoted() bool { return strings.HasPrefix(strings.TrimLeft(r.text, " \t"), `"`) }

// sample is the start of a text file.
type sample struct {
	delimiter byte
	rows      []row  // neither empty nor comments
	comments  []line // the last few before each row
}

// takeSample splits the rows that s has yet to yield, by the delimiter that suits them best.
func takeSample(s scanner, o *source.Settings) (sm sample, err error) {
	candidates := Delimiters
	var lines []line
	for size, run := 0, 0; len(lines) < sampleRows && (size < 1<<20 || len(lines) < 4); {
		l, ok := s.next()
		if !ok {
			break
		}
		_, comment := l.comment()
		hint, hinted := strings.CutPrefix(strings.Trim(l.text, `"`), "sep=") // Excel's
		switch {
		case l.empty() || l.ruler():
		case comment:
			if run++; run > sampleRows {
				sm.comments = sm.comments[:len(sm.comments)-1]
			}
			sm.comments = append(sm.comments, l)
		case hinted && len(hint) == 1 && lines == nil:
			candidates = hint
		default:
			lines, size, run = append(lines, l), size+len(l.text), 0
		}
	}
	if lines == nil {
		return sm, errors.New("it holds no rows")
	}
	if len(lines) == 1 && !strings.ContainsAny(lines[0].text[:1], "0123456789+-.(") { // every label may start with a mark
		for _, l := range sm.comments {
			if text, _ := l.comment(); l.number > lines[0].number && !strings.HasPrefix(text, " ") && newRow(lines[0], marks{delimiter: ' '}).numbers() == 0 {
				lines = append(lines, l)
			}
		}
	}
	if o.Delimiter != 0 {
		candidates = string(o.Delimiter)
	}
	err = sm.chooseDelimiter(lines, candidates, o.Decimal)
	sm.admitBareUnits()
	return sm, err
}

// chooseDelimiter takes the candidate under which most of the cells are numbers.
func (sm *sample) chooseDelimiter(lines []line, candidates string, decimal byte) error {
	best := -1.0
	for _, d := range []byte(candidates) {
		if d == decimal && len(candidates) > 1 {
			continue
		}
		rows, score := make([]row, len(lines)), 0.0
		for i, l := range lines {
			rows[i] = newRow(l, marks{decimal: decimal, delimiter: d})
			if numbers := strings.Count(rows[i].shape, "n"); numbers > 0 {
				// Words with a number among them, as in a title, hardly count.
				share := float64(numbers) / float64(numbers+strings.Count(rows[i].shape, "t"))
				score += share * share * share
			}
		}
		switch shape := commonShape(rows); {
		case d == ' ' && sm.delimiter == '\t' && best >= 1 && score < best+0.5: // a number in a title does not outweigh the tabs
		case score > best:
			sm.delimiter, sm.rows, best = d, rows, score
		case d == ',' && score == best && shape == "nn" && commonShape(sm.rows) == "n":
			// "1,5" is one number or two. A header of two names settles it.
			first := slices.IndexFunc(rows, func(r row) bool { return r.shape == shape })
			if decimal == 0 && (first == 0 || len(rows[first-1].shape) != 2) {
				return fmt.Errorf("row %d: %.40q may be two numbers or have a decimal comma; say which with Delimiter(',') or Decimal(',')", rows[first].number, lines[first].text)
			}
			sm.delimiter, sm.rows = d, rows
		case score == best && len(rows) > 1 && rows[0].numbers() == 0 && len(sm.rows[0].cells) == 1 && rows[0].width > 1 && rows[0].width == rows[1].width && d != ' ':
			sm.delimiter, sm.rows = d, rows // no numbers tell, but the header does
		}
	}
	return nil
}

// admitBareUnits takes Excel's "i" and "-i" for numbers, in a table of such complex cells.
// In the first row, an "i" is a name unless a complex number stands beside it.
func (sm *sample) admitBareUnits() {
	imaginary := func(r row) bool {
		return slices.ContainsFunc(r.cells, func(cell string) bool {
			z, ok := source.ParseComplex(cell)
			return ok && imag(z) != 0
		})
	}
	if !slices.ContainsFunc(sm.rows, imaginary) {
		return
	}
	for k, r := range sm.rows {
		shape := []byte(r.shape)
		for i, cell := range r.cells {
			if source.IsBareUnit(cell) && (k > 0 || cell[0] == '-' || imaginary(r)) {
				shape[i] = 'n'
			}
		}
		if !slices.Contains(shape, 't') || strings.Contains(r.shape, "n") {
			sm.rows[k].shape = string(shape)
		}
	}
}

// commonShape returns the commonest shape with a number in it, or "". Later rows win a tie.
// An instrument's settings, each a word and a value, yield to the rows of numbers that follow them.
func commonShape(rows []row) (shape string) {
	count, start := map[string]int{}, 0
	if last := len(rows) - 1; last > 0 {
		start = max(slices.IndexFunc(rows, func(r row) bool { return strings.HasPrefix(r.shape, "n") && !strings.Contains(r.shape, "t") }), 0)
		if start == last || rows[start].shape != rows[start+1].shape || slices.ContainsFunc(rows[start:], func(r row) bool { return strings.HasPrefix(r.shape, "tn") }) {
			start = 0
		}
	}
	for i, r := range rows {
		if strings.Contains(r.shape, "n") && (i >= start || r.shape[0] != 't') {
			if count[r.shape]++; count[r.shape] >= count[shape] {
				shape = r.shape
			}
		}
	}
	return shape
}

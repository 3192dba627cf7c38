package dataio

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// layout is what the start of a text file shows of its form.
type layout struct {
	delimiter byte
	names     []string // "" for a column that is not data
	blank     []bool   // columns with no name and, so far, no cells
	first     int      // the line where the data starts
}

// sampleRows is how many rows are looked at; titles and header must end well within them.
const sampleRows = 400

// row is a sampled line, split.
type row struct {
	cells  []string
	number int
	shape  string // for each cell: 'n' for a number, 't' for text, ' ' for nothing
}

func splitRows(lines []line, delimiter, decimal byte) (rows []row, score float64) {
	for _, l := range lines {
		r := row{cells: split(nil, l.text, delimiter), number: l.number}
		shape := make([]byte, len(r.cells))
		for i, cell := range r.cells {
			if _, ok := (&marks{decimal: decimal}).parse(cell); ok {
				shape[i] = 'n'
			} else if shape[i] = 't'; cell == "" {
				shape[i] = ' '
			}
		}
		r.shape = string(shape)
		if numbers := strings.Count(r.shape, "n"); numbers > 0 {
			// Words with a number among them, as in a title, hardly count.
			share := float64(numbers) / float64(numbers+strings.Count(r.shape, "t"))
			score += share * share * share
		}
		rows = append(rows, r)
	}
	return rows, score
}

// sniff finds the layout of the rows that s has yet to yield.
func sniff(s scanner, o *options) (layout, error) {
	candidates, comment := delimiters, ""
	var lines []line
	for size := 0; len(lines) < sampleRows && (size < 1<<20 || len(lines) < 4); {
		l, ok := s.next()
		if !ok {
			break
		}
		if hint, ok := strings.CutPrefix(strings.Trim(l.text, `"`), "sep="); ok && len(hint) == 1 && lines == nil { // Excel's
			candidates = hint
			continue
		}
		if lines == nil {
			comment = s.comment
		}
		lines, size = append(lines, l), size+len(l.text)
	}
	if lines == nil {
		return layout{}, errors.New("it holds no rows")
	}
	if o.delimiter != 0 {
		candidates = string(o.delimiter)
	}
	delimiter, rows, err := chooseDelimiter(lines, candidates, o.decimal)
	if err != nil {
		return layout{}, err
	}
	first, header, err := findData(rows, o)
	if err != nil {
		return layout{}, err
	}
	if names := split(nil, comment, delimiter); header == nil && o.header == nil && len(names) == len(rows[first].cells) {
		if hasPair(names) || len(o.columns) > 0 && slices.Contains(names, o.columns[0]) {
			header = names // as numpy.savetxt writes it
		}
	}
	return newLayout(delimiter, header, rows[first]), nil
}

// chooseDelimiter takes the candidate under which most of the cells are numbers.
func chooseDelimiter(lines []line, candidates string, decimal byte) (delimiter byte, rows []row, err error) {
	best := -1.0
	for _, d := range []byte(candidates) {
		if d == decimal && len(candidates) > 1 {
			continue
		}
		r, score := splitRows(lines, d, decimal)
		switch shape := commonShape(r); {
		case score > best:
			delimiter, rows, best = d, r, score
		case d == ',' && score == best && shape == "nn" && commonShape(rows) == "n":
			// "1,5" is one number or two. A header of two names settles it.
			first := slices.IndexFunc(r, func(r row) bool { return r.shape == shape })
			if decimal == 0 && (first == 0 || len(r[first-1].shape) != 2) {
				return 0, nil, fmt.Errorf("row %d: %.40q may be two numbers or have a decimal comma; say which with Delimiter(',') or Decimal(',')", r[first].number, lines[first].text)
			}
			delimiter, rows = d, r
		}
	}
	return delimiter, rows, nil
}

// commonShape returns the commonest shape with a number in it, or "". Later rows win a tie.
func commonShape(rows []row) (shape string) {
	count := map[string]int{}
	for _, r := range rows {
		if strings.Contains(r.shape, "n") {
			if count[r.shape]++; count[r.shape] >= count[shape] {
				shape = r.shape
			}
		}
	}
	return shape
}

// spoiltNumber matches a cell that stands for a number though it is none: a typo or a missing value.
var spoiltNumber = regexp.MustCompile(`^[-+(.]*\d[^\pL]*(\pL{1,2}[^\pL]+)*\pL{0,2}$|^(?i:n/?a|null|none|missing|[-?.]+|#\S+[!?A])$`)

// numbers counts the cells of a row that are numbers or stand for them.
func (r row) numbers() (n int) {
	for i, cell := range r.cells {
		if r.shape[i] == 'n' || spoiltNumber.MatchString(cell) {
			n++
		}
	}
	return n
}

// counts reports whether the cells are 0, 1, 2, …, the names that pandas gives by default.
func counts(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) > 0
}

// findData returns the first row of data, and the header if there is one. A row above the data
// is a title only if it cannot be a spoilt row of data; otherwise the data starts there, and fails.
func findData(rows []row, o *options) (first int, header []string, err error) {
	shape := commonShape(rows)
	switch {
	case o.header != nil && !*o.header:
		return 0, nil, nil
	case len(rows) > 1 && (o.header != nil || shape == ""):
		return 1, rows[0].cells, nil
	case o.header != nil || shape == "":
		return 0, nil, fmt.Errorf("row %d: %.40q holds no numbers, and no data follows", rows[0].number, strings.Join(rows[0].cells, " "))
	}
	isHeader := func(r row) bool {
		return len(r.shape) >= len(shape) && r.numbers() == 0 || len(r.shape) == len(shape) && r.shape[0] == ' ' && shape[0] != ' ' && counts(r.cells[1:])
	}
	first = slices.IndexFunc(rows, func(r row) bool { return r.shape == shape })
	for i := first - 1; i >= 0 && !isHeader(rows[i]); i-- {
		if n := rows[i].numbers(); n > 0 && (len(rows[i].shape) == len(shape) || n == len(strings.ReplaceAll(rows[i].shape, " ", ""))) {
			first = i
		} else if n > 0 && slices.ContainsFunc(rows[:i], isHeader) {
			first = i
		}
	}
	above := first
	if first > 0 && isHeader(rows[first-1]) {
		if h := rows[first-1].cells; len(h) == len(shape) || hasPair(h) || slices.Contains(h, "") {
			above, header = first-1, h
		}
	}
	for _, r := range rows[:above] {
		if hasPair(r.cells) && !hasPair(header) && len(r.cells) <= len(shape)+1 || r.numbers() == len(shape) && len(r.cells) == len(shape) && len(shape) > 1 {
			return 0, nil, fmt.Errorf("row %d looks like a header or data, but the table seems to start at row %d; mend the rows between, or use SkipRows with Header", r.number, rows[first].number)
		}
	}
	if header == nil && counts(rows[first].cells) && first+1 < len(rows) {
		return numberedHeader(rows, first)
	}
	return first, header, nil
}

// numberedHeader decides whether a first row of 0, 1, 2, … is data or pandas' names.
func numberedHeader(rows []row, first int) (int, []string, error) {
	for _, r := range rows[first+1:] {
		for _, cell := range r.cells {
			if _, err := strconv.Atoi(cell); err == nil {
				return first, nil, nil
			}
			if strings.HasSuffix(cell, "j)") { // pandas would print the number 0 as 0j
				return first + 1, rows[first].cells, nil
			}
		}
	}
	return 0, nil, fmt.Errorf("row %d counts from 0, so it may be data or pandas' column names; say which with Header(false) or Header(true)", rows[first].number)
}

func newLayout(delimiter byte, header []string, first row) layout {
	width := max(len(header), len(first.cells))
	l := layout{delimiter, numbered(width), make([]bool, width), first.number}
	for i := range width {
		name := ""
		if i < len(header) {
			name = header[i]
		}
		switch {
		case name == "" && (i >= len(first.cells) || first.cells[i] == ""):
			l.names[i], l.blank[i] = "", true
		case i == 0 && header != nil && width > 1 && (name == "" || name == "Unnamed: 0"): // pandas' index
			l.names[i] = ""
		case name != "":
			l.names[i] = name
		}
	}
	return l
}

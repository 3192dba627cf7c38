package delimited

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// layout is what the start of a text file shows of its form.
type layout struct {
	delimiter byte
	names     []string // "" for a column that is not data
	units     []string
	blank     []bool // columns with no name and, so far, no cells
	shape     string // of most rows
	after     int    // the last line above the data that is a title, the header or its units
	first     int    // the first line that is surely data
}

// finder looks for the table within a sample.
type finder struct {
	sample
	o     *source.Settings
	shape string
	// The rows of the header and of the first data. Any between them are units.
	header, first int
}

// sniff finds the layout of the rows that s has yet to yield.
func sniff(s scanner, o *source.Settings) (layout, error) {
	sm, err := takeSample(s, o)
	if err != nil {
		return layout{}, err
	}
	f := finder{sample: sm, o: o, shape: commonShape(sm.rows), header: -1}
	f.regroup()
	if err := f.findData(); err != nil {
		return layout{}, err
	}
	l := layout{delimiter: sm.delimiter, shape: f.shape, first: sm.rows[f.first].number}
	if f.first > 0 {
		l.after = sm.rows[f.first-1].number
	}
	names, units, unused := f.heading()
	l.units = units
	f.checkUnused(unused)
	if f.header >= 0 && len(names) < len(sm.rows[f.first].cells) && f.rowNames(sm.rows[f.header]) {
		names = append([]string{""}, names...)
		if !sm.rows[f.first].quoted() && f.shape[0] == 'n' {
			o.Warn("the header is a name short, so the first column was taken for row numbers and left out")
		}
	}
	if l.name(names, sm.rows[f.first]); l.names[0] == "" && !l.blank[0] {
		o.Note("the first column is an index with no name, and is left out")
	}
	if l.units != nil {
		o.Note("the header gives the units %s", source.List(l.units))
	}
	return l, nil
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

func (f *finder) isHeader(r row) bool {
	n := len(f.shape)
	return len(r.shape) >= n && r.numbers() == 0 || len(r.shape) == n && r.shape[0] == ' ' && f.shape[0] != ' ' && counts(r.cells[1:])
}

// isUnits reports whether row k gives the units of the names in the row above it.
func (f *finder) isUnits(k int) bool {
	if k < 1 || k >= len(f.rows) || !f.isHeader(f.rows[k-1]) || len(f.rows[k].cells) > len(f.rows[k-1].cells) {
		return false
	}
	r := f.rows[k]
	named := len(f.o.Columns) > 0 && slices.Contains(r.cells, f.o.Columns[0]) && !slices.Contains(f.rows[k-1].cells, f.o.Columns[0])
	return areUnits(r.cells) && !named
}

// findData finds the first row of data, and the header if there is one.
func (f *finder) findData() error {
	switch given := f.o.Header; {
	case given != nil && !*given:
		return nil
	case len(f.rows) > 1 && (given != nil || f.shape == ""):
		if f.header, f.first = 0, 1; f.shape == "" || len(f.rows) == 2 {
			return nil
		}
		if next := f.rows[1]; f.isUnits(1) || next.numbers() == 0 {
			if f.first++; !f.isUnits(1) {
				f.o.Warn("row %d, %.40q, was taken for units", next.number, next.text)
			}
		}
		return nil
	case given != nil || f.shape == "":
		return fmt.Errorf("row %d: %.40q holds no numbers, and no data follows", f.rows[0].number, strings.Join(f.rows[0].cells, " "))
	}
	f.first = f.firstData()
	above := f.first
	if f.isUnits(f.first - 1) {
		above--
	}
	if above > 0 && f.namesColumns(f.rows[above-1]) {
		f.header = above - 1
		above--
	}
	if err := f.checkTitles(f.rows[:above]); err != nil {
		return err
	}
	if f.header < 0 && counts(f.rows[f.first].cells) && f.first+1 < len(f.rows) {
		return f.numberedHeader()
	}
	return nil
}

// firstData walks up from the first ordinary row. A row above it is a title only if it cannot be a
// spoilt row of data; otherwise the data starts there, and fails.
func (f *finder) firstData() int {
	first := slices.IndexFunc(f.rows, func(r row) bool { return r.shape == f.shape })
	header := slices.IndexFunc(f.rows, f.isHeader)
	firstUsed := f.o.Columns == nil || slices.Contains(f.o.Columns, "1")
	parted := false // by a line of words
	for i := first - 1; i >= 0 && !f.isUnits(i); i-- {
		r, headed := f.rows[i], header >= 0 && header < i
		if headed && f.labelsAlone(r) {
			first = i
			continue
		} else if f.isHeader(r) {
			break
		}
		setting := f.shape[0] == 'n' && isWord(r.cells[0])
		switch n := r.numbers(); {
		case n == 0:
			parted = true
		case setting && parted:
		case setting && !headed && firstUsed && len(r.shape) == len(f.shape):
			f.o.Warn("row %d, %.40q, was taken for a setting and skipped", r.number, r.text)
		case setting && len(r.shape) != len(f.shape) && (!headed || !source.HasPair(f.rows[header].cells)):
		case headed || len(r.shape) == len(f.shape) || n == len(strings.ReplaceAll(r.shape, " ", "")):
			first = i
		}
	}
	return first
}

// labelsAlone reports whether r has the width of a row of data, and nothing where its numbers would be.
func (f *finder) labelsAlone(r row) bool {
	for c, cell := range r.cells {
		if cell != "" && c < len(f.shape) && f.shape[c] == 'n' {
			return false
		}
	}
	return r.width >= len(f.shape)
}

// namesColumns reports whether r, which is right above the data, is its header and not a title.
func (f *finder) namesColumns(r row) bool {
	if !f.isHeader(r) {
		return r.numbers() == 0 && (len(r.cells) == len(f.shape)-1 || r.width == len(f.shape)) && (source.HasPair(r.cells) || r.quoted() && f.rows[f.first].quoted() && f.rowNames(r))
	}
	return len(r.cells) <= max(len(f.shape), f.rows[f.first].width) || source.HasPair(r.cells) || slices.Contains(r.cells, "")
}

// rowNames reports whether the header lacks a name for a first column of row names, as R writes it.
func (f *finder) rowNames(header row) bool {
	data := f.rows[f.first:]
	if header.width != len(data[0].cells)-1 || f.shape == "" {
		return false
	}
	if f.shape[0] == 't' || data[0].quoted() && strings.Count(data[0].text, `"`) < 2*len(data[0].cells) {
		return true
	}
	last := 0
	for _, r := range data {
		n, err := strconv.Atoi(r.cells[0])
		if err != nil || n <= last {
			return false
		}
		last = n
	}
	return true
}

// checkTitles refuses to skip what may be data.
func (f *finder) checkTitles(titles []row) error {
	start := f.rows[f.first].number
	if f.header >= 0 {
		start = f.rows[f.header].number
	}
	for i, r := range titles {
		n, width := r.numbers(), len(r.cells)
		headed := i > 0 && titles[i-1].numbers() == 0 && len(titles[i-1].cells) == width
		switch {
		case n > 0 && r.shape[0] == 'n' && i+1 < len(titles) && titles[i+1].shape == r.shape && (headed || n > 1):
			return fmt.Errorf("it holds several tables, at rows %d and %d; SkipRows(%d) reads the later, and a header above each would let Array pick either", r.number, start, start-1)
		case n == 0 && i == len(titles)-1 && f.header >= 0 && source.HasPair(f.merge(r, f.rows[f.header].cells, len(f.shape))): // the upper row of the header
		case source.HasPair(r.cells) && (f.header < 0 || !source.HasPair(f.rows[f.header].cells)) && width <= len(f.shape)+1:
			return fmt.Errorf("row %d looks like a header, but the table seems to start at row %d; if a row of units parts them, use SkipRows(%d) with Header(true), and otherwise mend the rows between",
				r.number, f.rows[f.first].number, r.number-1)
		case n == len(f.shape) && width == n && n > 1:
			return fmt.Errorf("row %d looks like data, but the table seems to start at row %d; mend the rows between, or if it is no data use SkipRows(%d)", r.number, start, start-1)
		case strings.Contains(f.shape, "t") && r.shape == strings.Repeat("t", len(f.shape)): // a row of labels may have passed for the header
			f.o.Warn("row %d, %.40q, was skipped as a title; if it is the header, use SkipRows(%d) with Header(true)", r.number, r.text, r.number-1)
		case strings.Count(r.shape, "n") > 1 && (headed || n == width):
			f.o.Warn("row %d, %.40q, was skipped as a title; the table that was read starts at row %d", r.number, r.text, start)
		}
	}
	if len(titles) > 0 {
		f.o.Note("skipped the titles and settings above row %d", start)
	}
	return nil
}

// numberedHeader decides whether a first row of 0, 1, 2, … is data or pandas' names.
func (f *finder) numberedHeader() error {
	const doubt = "row %d counts from 0, so it may be data or pandas' column names; %ssay which with Header(false) or Header(true)"
	at := f.rows[f.first].number
	for _, r := range f.rows[f.first+1:] {
		for _, cell := range r.cells {
			if _, err := strconv.Atoi(cell); err == nil {
				f.o.Warn(doubt, at, "it was read as data, but ")
				return nil
			}
			if strings.HasSuffix(cell, "j)") { // pandas would print the number 0 as 0j
				f.header, f.first = f.first, f.first+1
				return nil
			}
		}
	}
	return fmt.Errorf(doubt, at, "")
}

func (l *layout) name(header []string, first row) {
	width := max(len(header), len(first.cells))
	l.names, l.blank = source.Numbered(width), make([]bool, width)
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
}

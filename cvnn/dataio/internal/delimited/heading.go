package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// This file reads the headers that are more than a row of names: those in comments, those whose
// names hold spaces, and those of two rows.

var (
	wideGap = regexp.MustCompile(`\s{2,}|\t`)
	// A word that matches suffix belongs to the name before it, and one that matches prefix to the next.
	suffix = regexp.MustCompile(`^(?:[(\[/@].*|in)$`)
	prefix = regexp.MustCompile(`^(?:[/@-]|in)$`)
	half   = regexp.MustCompile(`^-?(?i:re|im|real|imag|imaginary|mag|magnitude|abs|phase|angle|arg)$`)
)

// splitNames returns the n names in a header's text, or nil if no way to part it gives so many.
func splitNames(text string, delimiter byte, n int) []string {
	own, width := split(nil, text, delimiter)
	if len(own) == n || len(own) > 1 && len(own) < n && width >= n { // a last cell may be merged
		return append(own, make([]string, n-len(own))...)
	}
	if n == 1 || len(text) > 1<<16 || delimiter != ' ' && width > 1 {
		return nil
	}
	words, _ := split(nil, text, ' ')
	ways := [][]string{wideGap.Split(strings.TrimSpace(text), -1)}
	for _, d := range []byte(",;") {
		cells, _ := split(nil, text, d)
		ways = append(ways, cells)
	}
	withUnits := joinWords(words, func(a, b string) bool { return prefix.MatchString(a) || suffix.MatchString(b) && !negatedName(b) })
	ways = append(ways, words, withUnits,
		joinWords(withUnits, func(a, b string) bool { return half.MatchString(a) && !negatedName(b) }),
		joinWords(withUnits, func(_, b string) bool { return half.MatchString(strings.Fields(b + " .")[0]) }))
	for _, names := range ways {
		if len(names) == n {
			for i, name := range names {
				names[i] = strings.Trim(name, `"`)
			}
			return names
		}
	}
	return nil
}

// negatedName tells "(-Zim)", which starts a name, from "(-deg)" and "(-)", which end one.
func negatedName(word string) bool {
	rest := strings.Trim(word, "([-])")
	return (strings.HasPrefix(word, "(-") || strings.HasPrefix(word, "[-")) && rest != "" && !source.IsUnit(rest)
}

// joinWords joins each word to the one before it, where the two belong together.
func joinWords(words []string, together func(a, b string) bool) (names []string) {
	open := false // a bracket
	for i, w := range words {
		if i > 0 && (open || together(words[i-1], w)) {
			names[len(names)-1] += " " + w
		} else {
			names = append(names, w)
		}
		last := names[len(names)-1]
		open = len(last) < 200 && strings.Count(last, "(")+strings.Count(last, "[") > strings.Count(last, ")")+strings.Count(last, "]")
	}
	return names
}

// namesIn returns the n names that a line or a comment holds, or nil if it is no header.
func namesIn(l line, m marks, n int) []string {
	if l.empty() || l.ruler() {
		return nil
	}
	text, commented := l.comment()
	if !commented || splitNames(text, m.delimiter, n) == nil && m.delimiter != ' ' { // the mark may be a cell, as in Gamry's units
		text = l.text
	}
	names := splitNames(text, m.delimiter, n)
	for _, name := range names {
		if _, number := m.parse(name); number && !source.IsBareUnit(name) || name != "-" && spoiltNumber.MatchString(name) && !source.IsUnit(name) {
			return nil
		}
	}
	return names
}

// areUnits reports whether the cells are units, with at most some placeholders among them.
func areUnits(cells []string) bool {
	units := 0
	for _, cell := range cells {
		switch bare := strings.Trim(cell, "()[] "); {
		case source.IsUnit(bare) || bare != cell && !spoiltNumber.MatchString(bare) && !strings.ContainsAny(bare, "0123456789"):
			units++
		case bare != "" && bare != "-" && bare != "#":
			return false
		}
	}
	return units > 0 && !source.HasPair(cells)
}

// regroup parts the rows above the data anew, where whitespace has cut their names into words,
// or where the names are aligned with spaces over data that has a delimiter.
func (f *finder) regroup() {
	n, first := len(f.shape), slices.IndexFunc(f.rows, func(r row) bool { return r.shape == f.shape })
	for i := first - 1; i >= 0; i-- {
		r := f.rows[i]
		names := namesIn(r.line, f.marks(), n)
		if f.delimiter != ' ' && (names == nil || r.width > 1 || isSetting(r.line) || len(wideGap.Split(strings.TrimSpace(r.text), -1)) != n || i < first-1 && !areUnits(f.rows[i+1].cells)) {
			return
		}
		if names != nil && len(r.cells) != n {
			f.rows[i].cells, f.rows[i].width, f.rows[i].shape = names, n, strings.Repeat("t", n)
		}
	}
}

func (f *finder) marks() marks { return marks{decimal: f.o.Decimal, delimiter: f.delimiter} }

// above returns the rows and comments above a line, the nearest first, without rulers.
func (f *finder) above(number int) (lines []line) {
	for _, r := range f.rows[:f.first] {
		lines = append(lines, r.line)
	}
	lines = slices.DeleteFunc(append(lines, f.comments...), func(l line) bool {
		text, commented := l.comment()
		return l.number >= number || l.ruler() || commented && line{text: text}.empty()
	})
	slices.SortFunc(lines, func(a, b line) int { return b.number - a.number })
	return lines
}

// heading returns the names and units of the columns, and the lines above the data that gave neither.
func (f *finder) heading() (names, units []string, unused []line) {
	data := f.rows[f.first]
	n, lines := max(len(data.cells), len(f.shape)), f.above(data.number)
	namesAt := func(i int) []string {
		if i >= len(lines) {
			return nil
		}
		return namesIn(lines[i], f.marks(), n)
	}
	commented := func(i int) bool { return i < len(lines) && row{line: lines[i]}.isComment() }
	at := 0 // the line of the names
	switch {
	case f.header >= 0:
		at, names = slices.Index(lines, f.rows[f.header].line), f.rows[f.header].cells
		if f.header+1 < f.first && f.isUnits(f.header+1) {
			units = f.rows[f.header+1].cells
		} else if at > 0 && commented(at-1) && areUnits(namesAt(at-1)) {
			units = namesAt(at - 1)
		} else if upper := namesAt(at + 1); commented(at+1) && upper != nil && areUnits(names) && f.matters(upper, names) {
			at, names, units = at+1, upper, names
		}
	case f.o.Header != nil:
		return nil, nil, nil
	default:
		// A title counts as a comment does if it has a name for each column, though not the data's delimiter.
		titled := namesAt(0) != nil && f.delimiter != ' ' && !isSetting(lines[0]) && f.spaced(lines[0], n) && f.matters(namesAt(0), nil)
		for at < len(lines) && !commented(at) && !f.o.Named && !titled {
			at++
		}
		if names = namesAt(at); !commented(at) && !titled || names == nil {
			return nil, nil, lines
		}
		if areUnits(names) && namesAt(at+1) != nil {
			at, names, units = at+1, namesAt(at+1), names
		}
	}
	if at+1 < len(lines) && commented(at+1) == commented(at) && lines[at+1].number+1 == lines[at].number {
		text, _ := lines[at+1].comment()
		upper := newRow(line{text: cmp.Or(text, lines[at+1].text)}, f.marks())
		names = f.merge(upper, names, n)
	}
	switch {
	case f.header >= 0:
		f.checkProse(f.rows[f.header].line, names)
	case f.matters(names, units):
		if !f.trusts(lines[at], names, units) {
			return nil, nil, slices.Delete(lines, at, at+1)
		}
	case slices.ContainsFunc(names, isNoName):
		return nil, nil, lines
	case !f.o.Named || f.o.Numbered():
		if f.bearsOnPairs(names) {
			f.warnOfRemark(lines[at])
			lines = slices.Delete(lines, at, at+1)
		}
		return nil, nil, lines
	}
	return names, units, nil
}

// matters reports whether a comment's words would change the values or are asked for, and so are no mere remark.
func (f *finder) matters(names, units []string) bool {
	if source.HasPair(names) || f.asksFor(names) {
		return true
	}
	return (f.o.Pairs || f.o.Phase != 0) && slices.ContainsFunc(source.ParseHeaders(names, units), source.Header.Instructs)
}

// isSetting reports whether a line is such as "Step: R=1K".
func isSetting(l line) bool { return strings.Contains(l.text, ": ") || strings.Contains(l.text, "=") }

// isNoName reports whether a word of a comment shows it to be a sentence or a setting.
func isNoName(word string) bool {
	return word != "" && (strings.ContainsAny(word, ":=") && !strings.Contains(word, "@") || strings.IndexFunc(word, unicode.IsLetter) < 0)
}

// merge joins a header with the row above it, if that names groups of its columns. A merged cell
// has its text in its first column, and leaves the others empty.
func (f *finder) merge(upper row, lower []string, n int) []string {
	if strings.Contains(upper.shape, "n") || len(upper.cells) > n || len(lower) > n || upper.width < n && len(upper.cells) < 2 ||
		f.delimiter == ' ' && len(upper.cells) != n || f.isTitleOverIndex(upper, lower) {
		return lower
	}
	filled, joined := make([]string, n), make([]string, n)
	copy(filled, lower)
	group, gaps := "", false
	for c := range n {
		own := ""
		if c < len(upper.cells) {
			own = upper.cells[c]
		}
		if filled[c] == "" {
			filled[c], joined[c], group, gaps = own, own, "", gaps || own != ""
			continue
		}
		if group = cmp.Or(own, group); strings.EqualFold(group, filled[c]) {
			group = ""
		}
		joined[c] = strings.TrimSpace(group + " " + filled[c])
	}
	pairs, before := source.CountPairs(joined), source.CountPairs(filled)
	repeats := len(slices.Compact(slices.Sorted(slices.Values(filled)))) < n
	spreads := len(upper.cells) > 1 && (gaps || repeats || pairs > 0) || pairs > before
	if spreads && pairs >= before && (f.o.Columns == nil || source.HasColumns(joined, f.o) || !source.HasColumns(filled, f.o)) {
		return joined
	}
	if gaps {
		return filled
	}
	return lower
}

// isTitleOverIndex reports whether the first column is pandas' index, which counts from 0, and the
// row above the header has no merged cells to show that it is more than a title.
func (f *finder) isTitleOverIndex(upper row, lower []string) bool {
	merged := len(upper.cells) > 1 && (strings.Contains(upper.shape, " ") || upper.width > len(upper.cells))
	if lower[0] != "" || merged || !strings.HasPrefix(upper.shape, "t") {
		return false
	}
	var index []string
	for _, r := range f.rows[f.first:] {
		if r.shape == f.shape {
			index = append(index, r.cells[0])
		}
	}
	return counts(index)
}

// checkUnused warns if lines that could not be matched to the columns would have changed how they pair.
func (f *finder) checkUnused(lines []line) {
	for _, l := range lines[:min(len(lines), 3)] {
		if f.o.Phase != 0 && (phaseHint.MatchString(l.text) || f.o.Decibels == nil && levelHint.MatchString(l.text)) || f.o.Pairs && pairHint.MatchString(l.text) {
			f.o.Warn("row %d, %.60q, may be a header that says how the columns pair, but it does not match them and was ignored; Header(false) says that this is meant", l.number, l.text)
		}
	}
}

var (
	levelHint = regexp.MustCompile(`(^|\PL|\p{Ll})dB|(?i:(^|\PL)([vi]?db|decibels?|mlog)($|\PL)|log[ _]?(mag|\|))`)
	phaseHint = regexp.MustCompile(`(?i)(^|[\s,;"|#%!(\[])(-|neg\w*\.? ?|minus ?)(phase|arg)`)
	pairHint  = regexp.MustCompile(`(?i)(^|[\s,;"|#%!(\[])(-|neg\w*\.? ?|minus ?)(im|z''|z"|z_?im|q\b)`)
)

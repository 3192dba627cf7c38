package delimited

import (
	"regexp"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// This file tells a header from a remark that happens to have a word for each column.

var plainWord = regexp.MustCompile(`^\pL+[.,:;]?$|^[&+]$`)

// spaced reports whether nothing but single spaces parts the n names of a line, as in a sentence.
func (f *finder) spaced(l line, n int) bool {
	text, commented := l.comment()
	if !commented {
		text = l.text
	}
	if n < 2 || f.delimiter != ' ' && strings.IndexByte(text, f.delimiter) >= 0 || len(wideGap.Split(strings.TrimSpace(text), -1)) == n {
		return false
	}
	return strings.Count(text, ",") != n-1 && strings.Count(text, ";") != n-1
}

// strayWords reports whether a plain word that is no part or unit stands between the halves of a pair,
// as in "real and imaginary", and whether one follows a pair of plain words, as in "I Q samples".
func strayWords(headers []source.Header) (between, after bool) {
	columns := source.JoinByHeaders(headers, &source.Settings{Phase: source.Radians})
	start, end, plain := len(headers), 0, false
	for _, c := range columns { // in the order of their first halves
		switch h := headers[c.First]; {
		case c.Second >= 0:
			start, end = min(start, c.First, c.Second), max(end, c.First, c.Second)
			plain = plain || plainWord.MatchString(h.Text) && plainWord.MatchString(headers[c.Second].Text)
		case c.First < start || !plainWord.MatchString(h.Text):
		case c.First < end:
			between = true
		case !h.Instructs():
			after = after || plain
		}
	}
	return between, after
}

// trusts reports whether a comment or a title, whose words would change the values, is the header.
// It warns if there is any doubt.
func (f *finder) trusts(l line, names, units []string) bool {
	if f.asksFor(names) || units != nil || !f.spaced(l, len(names)) {
		return true
	}
	headers := source.ParseHeaders(names, nil)
	between, after := strayWords(headers)
	// "gain(dB)" is a name, but the "dB" of "all in dB" is a word.
	named := source.HasPair(names) || slices.ContainsFunc(headers, func(h source.Header) bool { return h.Instructs() && !plainWord.MatchString(h.Text) })
	if !named || between || after && f.delimiter != ' ' && !f.o.Named {
		if named || f.bearsOnPairs(names) {
			f.warnOfRemark(l)
		}
		return false
	}
	if after {
		f.warnOfProse(l)
	}
	return true
}

// bearsOnPairs reports whether Pairs or Polar would join the columns otherwise under these names, or doubt them.
func (f *finder) bearsOnPairs(names []string) bool {
	if !f.o.Pairs && f.o.Phase == 0 {
		return false
	}
	trial := *f.o
	trial.Report = source.Report{}
	p, err := trial.Plan(source.ParseHeaders(names, nil))
	return err != nil || trial.Warnings != nil || slices.ContainsFunc(p.Columns, func(c source.Column) bool {
		a, b := p.Headers[c.First], p.Headers[max(c.Second, 0)]
		return c.Second >= 0 && (c.Second < c.First || a.Negated || b.Negated || a.Decibels && f.o.Decibels == nil)
	})
}

func (f *finder) warnOfRemark(l line) {
	f.o.Warn("row %d, %.60q, was taken for a remark and ignored; if it is the header, name its columns in Columns, and if not, Header(false) says so", l.number, l.text)
}

// checkProse warns if the header of a whitespace table reads like a title.
func (f *finder) checkProse(l line, names []string) {
	if f.o.Header != nil || f.o.Real || f.asksFor(names) || !f.spaced(l, len(names)) {
		return
	}
	if between, _ := strayWords(source.ParseHeaders(names, nil)); between {
		f.warnOfProse(l)
	}
}

func (f *finder) warnOfProse(l line) {
	f.o.Warn("row %d, %.60q, was taken for the header; if it is one, name its columns in Columns, and if it is a remark, use SkipRows(%[1]d)", l.number, l.text)
}

// asksFor reports whether Columns picks by these names.
func (f *finder) asksFor(names []string) bool {
	return f.o.Columns != nil && !f.o.Numbered() && source.HasColumns(names, f.o)
}

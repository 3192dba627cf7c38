package dataio

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// words splits a header at punctuation, digits and camel case.
var words = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pL+|\d+`)

// markers maps the words that make a column half of a pair to one spelling.
var markers = map[string]string{
	"re": "re", "real": "re", "im": "im", "imag": "im", "imaginary": "im",
	"i": "i", "inphase": "i", "q": "q", "quadrature": "q", "r": "r",
	"mag": "mag", "magnitude": "mag", "abs": "mag", "amp": "mag", "amplitude": "mag",
	"phase": "arg", "angle": "arg", "arg": "arg", "ang": "arg",
}

// pairings lists the markers that go together, first half first.
var pairings = [][2]string{{"re", "im"}, {"i", "q"}, {"r", "i"}, {"mag", "arg"}}

// half is a header read as a marker and the rest.
type half struct{ stem, marker string }

var (
	inPhase  = regexp.MustCompile(`(?i)\bin[- ]?phase\b`)
	unitTail = regexp.MustCompile(`\s+\(.*\)$|\s*\[\pL+\]$|(?i)[ _(]+(deg|degrees|rad|radians)\)?$`)
)

// readHalf looks for a marker at the end of a header, then at its start, then anywhere.
func readHalf(name string, polar bool) half {
	if polar { // magnitude and phase differ in their units
		name = unitTail.ReplaceAllString(name, "")
	}
	w := words.FindAllString(inPhase.ReplaceAllString(name, "inphase"), 16)
	for k := range w {
		k = (k + len(w) - 1) % len(w)
		if marker := markers[strings.ToLower(w[k])]; marker != "" {
			return half{strings.ToLower(strings.Join(slices.Delete(w, k, k+1), "_")), marker}
		}
	}
	return half{}
}

var digitRun = regexp.MustCompile(`(\pL)_(\d)`)

// joinByHeaders returns a column for each named one, with the pairs among them joined.
func joinByHeaders(names []string, o *options) (columns []column) {
	halves, waiting := make([]half, len(names)), map[half][]int{}
	for i, name := range names {
		if name == "" {
			continue
		}
		if !o.real && strings.Trim(name, "0123456789") != "" {
			halves[i] = readHalf(name, o.phase != 0)
		}
		if h := halves[i]; !pairUp(columns, waiting, h, i, o.phase != 0) {
			waiting[h] = append(waiting[h], len(columns))
			columns = append(columns, column{name: name, first: i, second: -1})
		}
	}
	lone := map[string]bool{}
	for _, c := range columns {
		lone[halves[c.first].marker] = lone[halves[c.first].marker] || c.second < 0
	}
	for k, c := range columns {
		m := halves[c.first].marker
		if c.second < 0 && (m == "re" || m == "im" || (m == "i" || m == "q") && (lone["i"] && lone["q"] || len(columns) == 1)) {
			columns[k].problem = fmt.Errorf("column %q looks like half of a complex number, but no header matches it; Pairs joins neighbours, and RealColumns keeps them apart", c.name)
		}
	}
	return columns
}

// pairUp joins the file's column i to the first waiting column that is its other half.
func pairUp(columns []column, waiting map[half][]int, h half, i int, polar bool) bool {
	for _, p := range pairings {
		side := slices.Index(p[:], h.marker)
		if side < 0 || p[0] == "mag" && !polar {
			continue
		}
		other := half{h.stem, p[1-side]}
		if len(waiting[other]) == 0 {
			continue
		}
		c := &columns[waiting[other][0]]
		waiting[other] = waiting[other][1:]
		c.name, c.polar = cmp.Or(digitRun.ReplaceAllString(h.stem, "$1$2"), p[0]+p[1]), p[0] == "mag"
		if c.second = i; side == 0 {
			c.first, c.second = i, c.first
		}
		return true
	}
	return false
}

// hasPair reports whether some of the names form a pair.
func hasPair(names []string) bool {
	return slices.ContainsFunc(joinByHeaders(names, &options{phase: Radians}), func(c column) bool { return c.second >= 0 })
}

package source

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// pairings lists the parts that go together, first half first, in the order that they are tried.
var pairings = [][2]string{{"re", "im"}, {"mag", "arg"}, {"i", "q"}, {"r", "i"}}

// half is a column of the file under one of its readings.
type half struct {
	index int
	sense
}

// matcher finds the pairs among a file's headers.
type matcher struct {
	headers []Header
	columns []Column // by the file's column; a pair stands at its earlier half
	taken   []bool
	polar   bool
	names   map[string]bool
	// quantities is set if a header such as "V" suggests that "R" and "I" are quantities too.
	quantities bool
}

// JoinByHeaders returns a column for each named one, with the pairs among them joined.
func JoinByHeaders(headers []Header, o *Settings) []Column {
	m := matcher{headers, make([]Column, len(headers)), make([]bool, len(headers)), o.Phase != 0, map[string]bool{}, false}
	for i, h := range headers {
		m.names[h.Text], m.quantities = true, m.quantities || quantityLetter.MatchString(h.Text)
		m.columns[i] = Column{Name: h.Text, First: i, Second: -1}
	}
	if !o.Real {
		for _, p := range pairings {
			m.match(p)
		}
		m.matchLonePolar()
		m.flagLoneHalves()
	}
	return slices.DeleteFunc(m.columns, func(c Column) bool { return c.Name == "" })
}

// free lists the columns not yet in a pair that can be read as each of the two parts.
func (m *matcher) free(p [2]string) (sides [2][]half) {
	for i, h := range m.headers {
		k := slices.IndexFunc(h.readings, func(r sense) bool { return slices.Contains(p[:], r.part) })
		if k >= 0 && !m.taken[i] {
			side := slices.Index(p[:], h.readings[k].part)
			sides[side] = append(sides[side], half{i, h.readings[k]})
		}
	}
	return sides
}

func group(sides [2][]half, key func(half) string) map[string][2][]half {
	groups := map[string][2][]half{}
	for side, halves := range sides {
		for _, h := range halves {
			g := groups[key(h)]
			g[side] = append(g[side], h)
			groups[key(h)] = g
		}
	}
	return groups
}

func (m *matcher) match(p [2]string) {
	if p[0] == "mag" && !m.polar { // they stay apart, but are no halves of anything else
		for _, g := range group(m.free(p), func(h half) string { return h.stem }) {
			for k := range min(len(g[0]), len(g[1])) {
				m.taken[g[0][k].index], m.taken[g[1][k].index] = true, true
			}
		}
		return
	}
	quantity := func(h half) string {
		if p[0] == "mag" {
			return h.stem
		}
		return h.stem + " " + strings.ToLower(m.headers[h.index].unit)
	}
	// Halves spelt alike go first, so that the index in "i,I,Q" is left alone.
	for _, g := range group(m.free(p), func(h half) string { return quantity(h) + h.spelling }) {
		if len(g[0]) == len(g[1]) {
			m.joinAll(g, p)
		}
	}
	for _, g := range group(m.free(p), quantity) {
		if len(g[0]) == len(g[1]) {
			m.joinAll(g, p)
		} else if len(g[0]) > 0 && len(g[1]) > 0 {
			m.refuse(slices.Concat(g[0], g[1]), "can pair in more than one way")
		}
	}
	for _, g := range group(m.free(p), func(h half) string { return h.stem }) {
		if len(g[0]) > 0 && len(g[1]) > 0 && p[0] != "r" && !g[0][0].tentative {
			m.refuse(slices.Concat(g[0], g[1]), "have different units")
		}
	}
}

func (m *matcher) joinAll(g [2][]half, p [2]string) {
	for k, first := range g[0] {
		second := g[1][k]
		switch {
		case p[0] == "r" && !m.realAndImaginary(first, second):
			m.refuse([]half{first, second}, "may be real and imaginary parts, or two quantities")
		case p[0] != "mag" && !sameUnit(m.headers[first.index].unit, m.headers[second.index].unit):
			m.refuse([]half{first, second}, "have different units")
		case p[0] == "re" && m.derivatives(first):
			m.refuse([]half{first, second}, "may be real and imaginary parts, or derivatives")
		default:
			m.join(first, second, p)
		}
	}
}

// sameUnit lets case differ, but for the prefix that tells milli from mega.
func sameUnit(a, b string) bool {
	return strings.EqualFold(a, b) && (a == "" || a[0] == b[0] || a[0] != 'm' && a[0] != 'M')
}

// realAndImaginary reports whether r and i can be trusted to be those, and not, say, a resistance
// beside a current and a voltage, or a reflected wave after an incident one.
func (m *matcher) realAndImaginary(r, i half) bool {
	if r.stem != "" {
		return r.index < i.index
	}
	return r.index+1 == i.index && !m.quantities
}

var quantityLetter = regexp.MustCompile(`^(?i:[vupsegclz]|volt(age)?)($|[ (\[/])`)

// derivatives reports whether a primed header stands beside its plain self, as a function does.
// Beside Z' a plain Z is the modulus.
func (m *matcher) derivatives(re half) bool {
	name, _ := splitUnit(m.headers[re.index].Text)
	p := primes.FindStringSubmatch(name)
	return p != nil && p[1][0] != 'Z' && m.names[p[1]]
}

var digitRun = regexp.MustCompile(`(\pL)_(\d)`)

func (m *matcher) join(first, second half, p [2]string) {
	name := func(stem string) string { return cmp.Or(digitRun.ReplaceAllString(stem, "$1$2"), p[0]+p[1]) }
	written := func(h half) string { stem, _, _ := strings.Cut(h.spelling, " "); return stem }
	m.taken[first.index], m.taken[second.index] = true, true
	m.columns[max(first.index, second.index)] = Column{}
	m.columns[min(first.index, second.index)] = Column{
		Name: name(cmp.Or(first.stem, second.stem)), alias: name(first.long), First: first.index, Second: second.index, Polar: p[0] == "mag",
		Spelled: name(cmp.Or(written(first), written(second))),
	}
	if h := m.headers[first.index]; p[0] == "mag" && probe.MatchString(h.Text) { // a table names these as it does neighbours
		m.columns[min(first.index, second.index)].Spelled = h.Text
	}
}

func (m *matcher) refuse(halves []half, why string) {
	var names []string
	for _, h := range halves {
		names = append(names, m.headers[h.index].Text)
	}
	problem := fmt.Errorf("the columns %s %s; RealColumns keeps them apart, and Pairs joins two that Columns names", List(names), why)
	if a, b := m.headers[halves[0].index].unit, m.headers[halves[len(halves)-1].index].unit; a != "" && b != "" && !sameUnit(a, b) {
		problem = fmt.Errorf("the columns %s %s; read them with RealColumns, and scale one", List(names), why)
	}
	for _, h := range halves {
		m.taken[h.index], m.columns[h.index].problem = true, problem
	}
}

// matchLonePolar joins "Gain (dB)" with "Phase (deg)", where nothing else is left for either.
func (m *matcher) matchLonePolar() {
	sides := m.free(pairings[1])
	if !m.polar || len(sides[0]) != 1 || len(sides[1]) != 1 {
		return
	}
	mag, arg := sides[0][0], sides[1][0]
	if mag.stem == arg.stem+"_1" && noUnit.MatchString(m.headers[mag.index].Text) { // COMSOL's "abs(S) (1)"
		mag.sense = arg.sense
	}
	if mag.stem == "" || arg.stem == "" || mag.sense == arg.sense {
		m.join(mag, arg, pairings[1])
	}
}

func (m *matcher) flagLoneHalves() {
	lone, named := map[string][]int{}, 0
	for i, h := range m.headers {
		if h.Text != "" {
			named++
		}
		for _, r := range h.readings {
			if !m.taken[i] && !r.tentative {
				lone[r.part] = append(lone[r.part], i)
			}
		}
	}
	suspects := slices.Concat(lone["re"], lone["im"])
	if lone["i"] != nil && lone["q"] != nil || named == 1 {
		suspects = slices.Concat(suspects, lone["i"], lone["q"])
	}
	if m.polar && lone["mag"] != nil && lone["arg"] != nil {
		suspects = slices.Concat(suspects, lone["mag"], lone["arg"])
	}
	for _, i := range suspects {
		m.columns[i].problem = fmt.Errorf("column %q looks like half of a complex number, but no header matches it; Pairs joins neighbours, and RealColumns keeps them apart", m.headers[i].Text)
	}
}

// CountPairs returns how many pairs the names form.
func CountPairs(names []string) int {
	columns := JoinByHeaders(ParseHeaders(names, nil), &Settings{Phase: Radians})
	return len(slices.DeleteFunc(columns, func(c Column) bool { return c.Second < 0 }))
}

// HasPair reports whether some of the names form a pair.
func HasPair(names []string) bool { return CountPairs(names) > 0 }

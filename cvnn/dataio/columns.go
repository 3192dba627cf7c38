package dataio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// column is a column of the result, made from one or two of the file's.
type column struct {
	name, alias   string
	spelled       string // a pair's name in the case of its headers
	first, second int    // second is -1 for a column that stands alone
	polar         bool
	problem       error // raised if the column is used
}

func numbered(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
	}
	return names
}

// plan is how the result's columns are made from the file's.
type plan struct {
	headers []header
	columns []column
	*options
}

// plan decides the result's columns. Those of the file that are named "" are left out.
func (o *options) plan(headers []header) (plan, error) {
	p := plan{headers, joinByHeaders(headers, o), o}
	o.planned = &p
	if o.columns != nil {
		chosen, err := choose(p.columns, headers, o.columns)
		if err != nil {
			return p, err
		}
		p.columns = chosen
	}
	polarByHeaders := slices.ContainsFunc(p.columns, func(c column) bool { return c.polar })
	if o.pairs || o.phase != 0 && !polarByHeaders {
		joined, err := p.joinNeighbours()
		if err != nil {
			return p, err
		}
		p.columns = joined
	}
	for _, c := range p.columns {
		if c.problem != nil {
			return p, c.problem
		}
		if h := headers[max(c.second, 0)]; c.polar && h.angle != 0 && h.angle != o.phase {
			cure := map[PhaseUnit]string{Degrees: "Degrees", Radians: "Radians", Radians / 1000: "Radians / 1000"}[h.angle]
			return p, fmt.Errorf("the unit of column %q is not the one given to Polar; use Polar(%s)", h.text, cure)
		}
	}
	return p, nil
}

// used lists the file's columns that the result needs.
func (p plan) used() (indices []int) {
	for _, c := range p.columns {
		if indices = append(indices, c.first); c.second >= 0 {
			indices = append(indices, c.second)
		}
	}
	return indices
}

func choose(columns []column, headers []header, wanted []string) (chosen []column, err error) {
	for _, name := range wanted {
		c, err := find(columns, headers, name)
		if err != nil {
			return nil, err
		}
		if c.second >= 0 && !strings.EqualFold(c.name, name) && !strings.EqualFold(c.alias, name) { // one half of a pair
			for _, half := range []string{headers[c.first].text, headers[c.second].text} {
				if !slices.ContainsFunc(wanted, func(w string) bool { return strings.EqualFold(w, half) }) {
					return nil, fmt.Errorf("column %q is half of %q; name that or both halves, or use RealColumns to drop %q", name, c.name, half)
				}
			}
			if slices.Contains(chosen, c) {
				continue
			}
		}
		chosen = append(chosen, c)
	}
	return chosen, nil
}

// find matches a name exactly if it can, and otherwise in any case.
func find(columns []column, headers []header, name string) (column, error) {
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := slices.DeleteFunc(slices.Clone(columns), func(c column) bool {
			return !equal(c.name, name) && !equal(headers[c.first].text, name) && (c.second < 0 || !equal(headers[c.second].text, name) && !equal(c.alias, name))
		})
		if len(found) > 1 {
			return column{}, fmt.Errorf("%d columns are named %q; name a pair by both its halves, or leave out Columns and slice the matrix", len(found), name)
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	return column{}, fmt.Errorf("there is no column %q, only %s", name, list(columnNames(columns)))
}

func columnNames(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

// joinNeighbours pairs the columns that stand alone. Their headers still say which half is which.
func (p plan) joinNeighbours() (joined []column, err error) {
	polar, firsts, seconds := p.phase != 0, []string{"re"}, []string{"im", "q"}
	if polar {
		firsts, seconds = []string{"mag"}, []string{"arg"}
	}
	for i := 0; i < len(p.columns); i++ {
		c := p.columns[i]
		if c.second >= 0 || p.headers[c.first].wordy {
			joined = append(joined, c)
			continue
		}
		if i++; i == len(p.columns) || p.columns[i].second >= 0 || p.headers[p.columns[i].first].wordy {
			return nil, fmt.Errorf("column %q has no neighbour to pair with; pick the pairs with Columns", c.name)
		}
		c = column{name: c.name, first: c.first, second: p.columns[i].first, polar: polar}
		a, b := p.headers[c.first], p.headers[c.second]
		switch {
		case a.surely(firsts...) && b.surely(firsts...) || a.surely(seconds...) && b.surely(seconds...):
			return nil, fmt.Errorf("the neighbours %q and %q are the same half of two numbers; name each pair's halves in turn with Columns", a.text, b.text)
		case !polar && (a.decibels || b.angle != 0 || a.surely("mag") && b.surely("arg")):
			return nil, fmt.Errorf("%q and %q look like magnitude and phase; use Polar in place of Pairs", a.text, b.text)
		case !polar && a.unit != "" && b.unit != "" && !sameUnit(a.unit, b.unit) && a.is("re", "im", "i", "q") && b.is("re", "im", "i", "q"):
			return nil, fmt.Errorf("%q and %q have different units; read them with RealColumns, and scale one", a.text, b.text)
		case a.surely(seconds...) || b.surely(firsts...):
			c.first, c.second = c.second, c.first
		}
		joined = append(joined, c)
	}
	return joined, nil
}

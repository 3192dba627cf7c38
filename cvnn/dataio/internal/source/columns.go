package source

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Column is a column of the result, made from one or two of the file's.
type Column struct {
	Name, alias   string
	Spelled       string // a pair's name in the case of its headers
	First, Second int    // second is -1 for a column that stands alone
	Polar         bool
	problem       error // raised if the column is used
}

func Numbered(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
	}
	return names
}

// Plan is how the result's columns are made from the file's.
type Plan struct {
	Headers []Header
	Columns []Column
	*Settings
}

// Plan decides the result's columns. Those of the file that are named "" are left out.
func (o *Settings) Plan(headers []Header) (Plan, error) {
	p := Plan{headers, JoinByHeaders(headers, o), o}
	o.Planned = &p
	if placed := o.byPlace(headers); placed != nil {
		p.Columns = placed
	} else if o.Columns != nil {
		chosen, err := Choose(p.Columns, headers, o.Columns)
		if err != nil {
			return p, err
		}
		p.Columns = chosen
	}
	polarByHeaders := slices.ContainsFunc(p.Columns, func(c Column) bool { return c.Polar })
	if o.Pairs || o.Phase != 0 && !polarByHeaders {
		joined, err := p.joinNeighbours()
		if err != nil {
			return p, err
		}
		p.Columns = joined
	}
	for _, c := range p.Columns {
		if c.problem != nil {
			return p, c.problem
		}
		if h := headers[max(c.Second, 0)]; c.Polar && h.Angle != 0 && h.Angle != o.Phase {
			cure := map[float64]string{Degrees: "Degrees", Radians: "Radians", Radians / 1000: "Radians / 1000"}[h.Angle]
			return p, fmt.Errorf("the unit of column %q is not the one given to Polar; use Polar(%s)", h.Text, cure)
		}
		if h := &headers[c.First]; c.Polar && o.Decibels != nil {
			if h.Decibels && !*o.Decibels {
				return p, fmt.Errorf("column %q is in dB, which Decibels(false) contradicts", h.Text)
			}
			h.Decibels = *o.Decibels
		}
	}
	p.doubt()
	return p, nil
}

// byPlace returns the file's own columns, if Columns gives their numbers and no header is one of those.
func (o *Settings) byPlace(headers []Header) (columns []Column) {
	if !o.Numbered() {
		return nil
	}
	for i, h := range headers {
		if h.Text != "" && h.Text != strconv.Itoa(i+1) && strings.Trim(h.Text, "0123456789") == "" {
			return nil
		}
	}
	for _, name := range o.Columns {
		i, _ := strconv.Atoi(name)
		if i < 1 || i > len(headers) || headers[i-1].Text == "" {
			return nil
		}
		columns = append(columns, Column{Name: headers[i-1].Text, First: i - 1, Second: -1})
	}
	return columns
}

// HasColumns reports whether a header of these names has all that Columns asks for.
func HasColumns(names []string, o *Settings) bool {
	headers := ParseHeaders(names, nil)
	columns := JoinByHeaders(headers, o)
	return !slices.ContainsFunc(o.Columns, func(name string) bool {
		_, err := Find(columns, headers, name)
		return err != nil
	})
}

// Used lists the file's columns that the result needs.
func (p Plan) Used() (indices []int) {
	for _, c := range p.Columns {
		if indices = append(indices, c.First); c.Second >= 0 {
			indices = append(indices, c.Second)
		}
	}
	return indices
}

func Choose(columns []Column, headers []Header, wanted []string) (chosen []Column, err error) {
	for _, name := range wanted {
		c, err := Find(columns, headers, name)
		if err != nil {
			return nil, err
		}
		if c.Second >= 0 && !strings.EqualFold(c.Name, name) && !strings.EqualFold(c.alias, name) { // one half of a pair
			for _, half := range []string{headers[c.First].Text, headers[c.Second].Text} {
				if !slices.ContainsFunc(wanted, func(w string) bool { return strings.EqualFold(w, half) }) {
					return nil, fmt.Errorf("column %q is half of %q; name that or both halves, or use RealColumns to drop %q", name, c.Name, half)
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

// Find matches a name exactly if it can, and otherwise in any case.
func Find(columns []Column, headers []Header, name string) (Column, error) {
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := slices.DeleteFunc(slices.Clone(columns), func(c Column) bool {
			return !equal(c.Name, name) && !equal(headers[c.First].Text, name) && (c.Second < 0 || !equal(headers[c.Second].Text, name) && !equal(c.alias, name))
		})
		if len(found) > 1 {
			return Column{}, fmt.Errorf("%d columns are named %q; name a pair by both its halves, or leave out Columns and slice the matrix", len(found), name)
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	return Column{}, fmt.Errorf("there is no column %q, only %s", name, List(ColumnNames(columns)))
}

func ColumnNames(columns []Column) (names []string) {
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
}

// joinNeighbours pairs the columns that stand alone. Their headers still say which half is which.
func (p Plan) joinNeighbours() (joined []Column, err error) {
	polar, firsts, seconds := p.Phase != 0, []string{"re"}, []string{"im", "q"}
	if polar {
		firsts, seconds = []string{"mag"}, []string{"arg"}
	}
	for i := 0; i < len(p.Columns); i++ {
		c := p.Columns[i]
		if c.Second >= 0 || p.Headers[c.First].Wordy {
			joined = append(joined, c)
			continue
		}
		if i++; i == len(p.Columns) || p.Columns[i].Second >= 0 || p.Headers[p.Columns[i].First].Wordy {
			return nil, fmt.Errorf("no header pairs column %q, and joining neighbours from the left leaves it over; pick the pairs with Columns", c.Name)
		}
		c = Column{Name: c.Name, First: c.First, Second: p.Columns[i].First, Polar: polar}
		a, b := p.Headers[c.First], p.Headers[c.Second]
		switch {
		case a.surely(firsts...) && b.surely(firsts...) || a.surely(seconds...) && b.surely(seconds...):
			return nil, fmt.Errorf("the neighbours %q and %q are the same half of two numbers; name each pair's halves in turn with Columns", a.Text, b.Text)
		case !polar && (a.Decibels || b.Angle != 0 || a.surely("mag") && b.surely("arg")):
			return nil, fmt.Errorf("%q and %q look like magnitude and phase; use Polar in place of Pairs", a.Text, b.Text)
		case !polar && a.unit != "" && b.unit != "" && !sameUnit(a.unit, b.unit) && a.is("re", "im", "i", "q") && b.is("re", "im", "i", "q"):
			return nil, fmt.Errorf("%q and %q have different units; read them with RealColumns, and scale one", a.Text, b.Text)
		case a.surely(seconds...) || b.surely(firsts...):
			c.First, c.Second = c.Second, c.First
			if p.Numbered() && (len(a.readings) == 0 || len(b.readings) == 0) {
				p.Warn("by their headers %q was read as the %s and %q as the other half, against the order of Columns; if that row is no header, SkipRows passes over it", b.Text, p.Roles(c)[0], a.Text)
			}
		}
		joined = append(joined, c)
	}
	return joined, nil
}

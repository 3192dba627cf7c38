// Package citi reads CITIfiles, Keysight's Common Instrumentation Transfer and Interchange format.
package citi

import (
	"errors"
	"fmt"
	"math/cmplx"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

var start = regexp.MustCompile(`^(?:\s*(?:[#!]|COMMENT).*\n)*\s*CITIFILE\s`)

// Format is that of CITIfiles.
type Format struct{}

func (Format) Name() string { return "CITI" }

func (Format) Match(f *source.File) bool { return start.MatchString(f.Head) }

// variable is an independent variable or an array of data.
type variable struct {
	name, form string
	count      int // of an independent variable's values
	values     []complex128
}

// pack is one of a file's packages: data over every combination of its variables, the last running fastest.
type pack struct {
	name            string
	variables, data []*variable
	lists, arrays   int // how many of each have begun
}

type parser struct {
	o     *source.Settings
	packs []*pack
	open  *variable // whose values are being read
	end   string    // the keyword that closes them
	room  int       // for values, in the whole file
	lines int       // of the file, less the values of segments, each of which needs a line of data
}

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	text, _, err := source.Decode(f.Content, o.Encoding)
	if err != nil {
		return nil, err
	}
	p, number := parser{o: o, room: o.Limit, lines: strings.Count(text, "\n")}, 0
	for l := range strings.Lines(text) {
		number++
		if err := p.take(strings.TrimSpace(l)); err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
	}
	if p.open != nil {
		return nil, fmt.Errorf("it is cut short: the values of %q have no %s", p.open.name, p.end)
	}
	var tables []source.Array
	for _, k := range p.packs {
		tables = append(tables, source.Array{Holds: k.name, Read: func() (source.Grid, error) { return k.read(o) }})
	}
	return source.Series("CITI", tables), nil
}

func (p *parser) take(l string) error {
	switch {
	case l == "" || l[0] == '#' || l[0] == '!' || strings.HasPrefix(l, "COMMENT"):
		return nil
	case p.open == nil:
		return p.keyword(strings.Fields(l))
	case l == p.end:
		p.open = nil
		return nil
	case p.end == "SEG_LIST_END":
		return p.segment(strings.Fields(l))
	case p.room == 0:
		return p.o.TooLarge("")
	}
	z, err := value(l, p.open.form)
	p.open.values, p.room = append(p.open.values, z), p.room-1
	return err
}

func (p *parser) keyword(words []string) error {
	if words[0] == "CITIFILE" || p.packs == nil {
		p.packs = append(p.packs, &pack{})
	}
	k, n := p.packs[len(p.packs)-1], len(words)
	switch word := words[0]; {
	case word == "CITIFILE" || word == "CONSTANT":
	case word == "NAME":
		k.name = strings.Join(words[1:], " ")
	case word == "VAR" && n >= 4:
		count, err := strconv.Atoi(words[n-1])
		if err != nil || count < 1 {
			return fmt.Errorf("%.40q is no count of values", words[n-1])
		}
		k.variables = append(k.variables, &variable{name: strings.Join(words[1:n-2], " "), form: words[n-2], count: count})
	case word == "DATA" && n >= 3:
		k.data = append(k.data, &variable{name: strings.Join(words[1:n-1], " "), form: words[n-1]})
	case (word == "VAR_LIST_BEGIN" || word == "SEG_LIST_BEGIN") && k.lists < len(k.variables):
		p.open, p.end = k.variables[k.lists], strings.Replace(word, "BEGIN", "END", 1)
		k.lists++
	case word == "BEGIN" && k.arrays < len(k.data):
		p.open, p.end = k.data[k.arrays], "END"
		k.arrays++
	default:
		return fmt.Errorf("%.60q is not what CITI allows there", strings.Join(words, " "))
	}
	return nil
}

// segment reads "SEG first last count", which stands for evenly spaced values.
func (p *parser) segment(words []string) error {
	refusal := fmt.Errorf("%.60q is no segment of the %d values of %q", strings.Join(words, " "), p.open.count, p.open.name)
	if len(words) != 4 || words[0] != "SEG" {
		return refusal
	}
	first, okFirst := source.ParseReal(words[1])
	last, okLast := source.ParseReal(words[2])
	count, _ := strconv.Atoi(words[3])
	if !okFirst || !okLast || count < 1 || count > p.open.count-len(p.open.values) {
		return refusal
	}
	if p.room -= count; p.room < 0 {
		return p.o.TooLarge("")
	}
	if p.lines -= count; p.lines < 0 {
		return fmt.Errorf("it is cut short: a segment claims %d values, more than the file has data for", count)
	}
	for i := range count {
		p.open.values = append(p.open.values, complex(first+(last-first)*float64(i)/float64(max(count-1, 1)), 0))
	}
	return nil
}

// value reads a line of the given form.
func value(l, form string) (complex128, error) {
	left, right, paired := strings.Cut(l, ",")
	x, okX := source.ParseReal(strings.TrimSpace(left))
	y, okY := source.ParseReal(strings.TrimSpace(right))
	switch form = strings.ToUpper(form); {
	case !okX || paired && !okY:
	case form == "MAG" && !paired:
		return complex(x, 0), nil
	case form == "RI" && paired:
		return complex(x, y), nil
	case (form == "MAGANGLE" || form == "MA") && paired:
		return cmplx.Rect(x, y*source.Degrees), nil
	case (form == "DBANGLE" || form == "DB") && paired:
		return cmplx.Rect(source.FromDecibels(x), y*source.Degrees), nil
	}
	return 0, fmt.Errorf("%.40q is not a value of the form %.20s; those that can be read are MAG, RI, MAGANGLE and DBANGLE", l, form)
}

// read gives a column for each variable whose values are listed, and then one for each array.
func (k *pack) read(o *source.Settings) (source.Grid, error) {
	if k.data == nil {
		return source.Grid{}, errors.New("it holds no DATA")
	}
	rows := 1
	if k.variables == nil {
		rows = len(k.data[0].values)
	}
	for _, v := range k.variables {
		if err := o.Admit(rows, v.count); err != nil {
			return source.Grid{}, err
		}
		if rows *= v.count; k.lists > 0 && len(v.values) != v.count {
			return source.Grid{}, fmt.Errorf("it claims %d values of %q, but holds %d", v.count, v.name, len(v.values))
		}
	}
	for _, v := range k.data {
		if len(v.values) != rows {
			return source.Grid{}, fmt.Errorf("it claims %d values of %q, but holds %d", rows, v.name, len(v.values))
		}
	}
	columns := slices.Concat(k.variables[:k.lists], k.data)
	if err := o.Admit(rows, len(columns)); err != nil {
		return source.Grid{}, err
	}
	g, run := source.Grid{Values: make([]complex128, rows*len(columns))}, rows
	for c, v := range columns {
		g.Names = append(g.Names, v.name)
		run = max(run/len(v.values), 1) // how many rows share a value
		for r := range rows {
			g.Values[r*len(columns)+c] = v.values[r/run%len(v.values)]
		}
	}
	return o.Select(g)
}

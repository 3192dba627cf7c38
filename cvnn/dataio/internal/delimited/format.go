// Package delimited reads tables of text: it finds their delimiter, decimal mark, header and rows.
package delimited

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// Format is that of any text that no other format claims.
type Format struct{}

func (Format) Name() string { return "text" }

func (Format) Match(f *source.File) bool { return f.Head != "" }

// printed is the start of a table from ngspice's print, which has a tab within each complex cell.
var printed = regexp.MustCompile(`(?m)^Index  .*\n-+\s+0\t.*\d,\t`)

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	text, guessed, err := source.Decode(f.Content, o.Encoding)
	if err != nil {
		return nil, err
	}
	if printed.MatchString(f.Head) && !o.Numbered() {
		text = strings.ReplaceAll(text, ",\t", ",")
	}
	d := newDocument(text, guessed, o)
	open := func(which string) func() (source.Rows, error) {
		return func() (source.Rows, error) { return d.pick(which, `Array("1")`) }
	}
	c := source.Single("text", source.Array{Table: open("")})
	if len(d.parts) > 1 {
		c.Default, c.Arrays = &c.Arrays[0], nil
		for i, p := range d.parts {
			name := strconv.Itoa(i + 1)
			c.Arrays = append(c.Arrays, source.Array{Name: name, Holds: p.String(), Table: open(name)})
		}
	}
	return c, nil
}

// OpenSheet opens a workbook's sheet, written with tabs. which is the number of one of its tables, or "".
func OpenSheet(text, sheet, which string, o *source.Settings) (source.Rows, error) {
	o.Delimiter = '\t'
	return newDocument(text, false, o).pick(which, fmt.Sprintf("Sheet(%q)", sheet+":1"))
}

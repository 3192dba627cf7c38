package dataio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// Description tells what a file holds, and what [ReadMatrix] makes of it.
type Description struct {
	// Format is such as "text", "Touchstone 2" or "WAV, in gzip".
	Format string
	// Arrays lists a file's arrays, sheets or recordings, with their shapes.
	Arrays []ArrayInfo
	// Rows and Columns describe the matrix. Rows is 0 if there is a Problem.
	Rows    int
	Columns []ColumnInfo
	// SampleRate is in hertz, and 0 if the format holds none.
	SampleRate float64
	// Notes say what is skipped, and include any warnings.
	Notes []string
	// Problem is the error that ReadMatrix gives, if any.
	Problem error
}

// ArrayInfo describes something that [Array] or [Sheet] can name.
type ArrayInfo struct {
	Name string
	// Shape is as stored, and nil where only reading tells.
	Shape []int
	// Holds is the value of a single number, or says what the array is if not plain numbers.
	Holds string
}

// ColumnInfo describes a column of the matrix.
type ColumnInfo struct {
	// Name is what [Columns] takes.
	Name string
	// From holds the file's one column, or the two that are paired.
	From []string
	// How says what the two are, as in "real part and negated imaginary part".
	How string
}

// Describe reads a file as ReadMatrix would with these options, and tells what it finds. Its error
// is for a file that cannot be opened at all; one that needs another option has a Problem.
func Describe(path string, opts ...Option) (*Description, error) {
	return reading(path, opts, func(c *source.Contents, o *source.Settings) (*Description, error) {
		d := &Description{Format: c.Format}
		for _, a := range c.Arrays {
			d.Arrays = append(d.Arrays, ArrayInfo{a.Name, a.Shape, a.Holds})
		}
		if g, err := c.Read(o); err == nil {
			d.Rows = g.Rows()
		} else {
			d.Problem = err
		}
		d.SampleRate, d.Columns, d.Notes = o.Rate, describeColumns(o.Planned), append(o.Notes, o.Warnings...)
		o.Warnings = nil
		return d, nil
	})
}

func describeColumns(p *source.Plan) (columns []ColumnInfo) {
	if p == nil {
		return nil
	}
	for _, c := range p.Columns {
		info := ColumnInfo{Name: c.Name, From: []string{p.Headers[c.First].Text}}
		if c.Second >= 0 {
			halves := p.Roles(c)
			info.From, info.How = append(info.From, p.Headers[c.Second].Text), halves[0]+" and "+halves[1]
		}
		columns = append(columns, info)
	}
	return columns
}

// String gives a line for each fact, with long lists cut short.
func (d *Description) String() string {
	if d == nil {
		return "no description"
	}
	lines := []string{"format: " + d.Format}
	add := func(label string, n int, text func(i int) string) {
		const most = 20
		for i := range min(n, most) {
			if t := text(i); t != "" {
				lines = append(lines, label+": "+t)
			}
		}
		if n > most {
			lines = append(lines, fmt.Sprintf("… and %d more", n-most))
		}
	}
	add("holds", len(d.Arrays), func(i int) string { return d.Arrays[i].text() })
	if d.SampleRate != 0 {
		lines = append(lines, "sample rate: "+strconv.FormatFloat(d.SampleRate, 'f', -1, 64)+" Hz")
	}
	if d.Problem == nil {
		lines = append(lines, fmt.Sprintf("matrix: %d × %d", d.Rows, len(d.Columns)))
	}
	add("column", len(d.Columns), func(i int) string {
		c := d.Columns[i]
		if len(c.From) < 2 {
			return c.Name
		}
		return fmt.Sprintf("%s, from %q and %q as %s", c.Name, c.From[0], c.From[1], c.How)
	})
	add("note", len(d.Notes), func(i int) string { return d.Notes[i] })
	if d.Problem != nil {
		lines = append(lines, "problem: "+d.Problem.Error())
	}
	return strings.Join(lines, "\n")
}

func (a ArrayInfo) text() string {
	shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.Shape), "[]"), " ", " × ")
	return strings.Join(slices.DeleteFunc([]string{a.Name, shape, a.Holds}, func(s string) bool { return s == "" }), ", ")
}

package source

import "fmt"

// Element is the type of an array's elements. A plain number is one field with no name.
type Element struct {
	Fields []Field
	Size   int
}

type Field struct {
	Name   string
	Offset int
	Scalar
	Parts int // 2 if complex, and 0 if it is no number
}

// Arrange reads an array of such elements. Records give a column for each field of each record in a row.
func (d Element) Arrange(data []byte, m MatrixShape, o *Settings) (Grid, error) {
	if f := d.Fields[0]; f.Name == "" {
		return o.Arrange(m.Grid(f.Interleaved(data, f.Parts)), nil)
	}
	var g Grid
	for range m.Cols {
		for _, f := range d.Fields {
			g.Names = append(g.Names, f.Name)
		}
	}
	if len(g.Names) > 1<<16 {
		return Grid{}, fmt.Errorf("a row holds %d records; save them with the samples along the first axis", m.Cols)
	}
	p, err := o.Plan(ParseHeaders(g.Names, nil))
	if err != nil {
		return Grid{}, err
	}
	for _, c := range p.Used() {
		if f := d.Fields[c%len(d.Fields)]; f.Parts == 0 {
			return Grid{}, fmt.Errorf("the field %q is not a plain number; Columns leaves it out", f.Name)
		}
	}
	g.Values = make([]complex128, 0, m.Rows*len(g.Names))
	for i := range m.Rows * m.Cols {
		record := data[m.stored(i)*d.Size:]
		for _, f := range d.Fields {
			var parts [2]float64
			for k := range f.Parts {
				parts[k] = f.At(record[f.Offset:], k)
			}
			g.Values = append(g.Values, complex(parts[0], parts[1]))
		}
	}
	return p.Apply(g)
}

package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// Contents is what a file holds. A format with no names for its arrays has one, named "".
type Contents struct {
	Format string
	Arrays []Array
	// Picker is the option that picks an array, if not Array.
	Picker string
	// Default, if set, stands in for the array that the settings do not name.
	Default *Array
}

// Array is something in a file. It is read only when it is asked for.
type Array struct {
	Name  string
	Shape []int  // nil if only reading tells
	Holds string // such as "text", or the value of a single number
	Rate  float64
	// Aside is set for what is not a plain array at the file's top level.
	Aside bool
	// Hides is set for what cannot be read and may hold numbers.
	Hides bool
	// Complex is set where a listing shows that the values are.
	Complex bool
	// Numbers have one of these.
	Read  func() (Grid, error)
	Table func() (Rows, error)
}

// Rows is a table whose cells are text until they are asked for as something else.
type Rows interface {
	Read() (Grid, error)
	// Labels reads the one column that the settings name.
	Labels() ([]string, error)
	// Cells reads each column as numbers or as text, whichever it holds.
	Cells() ([]Cells, error)
}

// Single returns the contents of a file with one array.
func Single(format string, a Array) *Contents { return &Contents{Format: format, Arrays: []Array{a}} }

func (a Array) numeric() bool { return a.Read != nil || a.Table != nil }

func (a Array) Size() float64 {
	size := 1.0
	for _, n := range a.Shape {
		size *= float64(n)
	}
	return size
}

func (a Array) Blame(err error) error {
	if err != nil && a.Name != "" {
		return fmt.Errorf("%q: %w", a.Name, err)
	}
	return err
}

func (c *Contents) Read(o *Settings) (g Grid, err error) {
	a, err := c.Pick(o)
	if err != nil {
		return Grid{}, err
	}
	if a.Table == nil {
		g, err = a.Read()
		return g, a.Blame(err)
	}
	t, err := a.Table()
	if err == nil {
		g, err = t.Read()
	}
	return g, a.Blame(err)
}

func (c *Contents) Labels(o *Settings) ([]string, error) {
	a, err := c.Pick(o)
	if err != nil {
		return nil, err
	}
	if a.Table == nil {
		return nil, fmt.Errorf("labels come from text tables and workbooks, and this is a %s file", c.Format)
	}
	t, err := a.Table()
	if err != nil {
		return nil, a.Blame(err)
	}
	labels, err := t.Labels()
	return labels, a.Blame(err)
}

// Pick returns the array that the options ask for, or the one that the file leaves no doubt about.
func (c *Contents) Pick(o *Settings) (Array, error) {
	if o.Array == "" && c.Default != nil {
		return *c.Default, nil
	}
	var names, others []string
	for _, a := range c.Arrays {
		switch asked := a.Name == o.Array || a.Name != "" && "/"+a.Name == o.Array; { // as HDF5 writes paths
		case asked && a.numeric():
			o.Rate = a.Rate
			return a, nil
		case asked:
			return a, fmt.Errorf("%q holds no numbers that can be read: it is %s", a.Name, a.Holds)
		case a.numeric():
			names = append(names, a.Name)
		default:
			others = append(others, a.Name+": "+a.Holds)
		}
	}
	var err error
	switch a, obvious := c.obvious(); {
	case len(names) == 0:
		err = errors.New("it holds no numeric array")
	case o.Array != "" && len(names) == 1 && names[0] == "":
		err = fmt.Errorf("a %s file has no arrays or sheets to pick from; Columns picks from a table", c.Format)
	case o.Array != "":
		err = fmt.Errorf("it has no %q with numbers, only %s", o.Array, List(names))
	case obvious:
		if o.Rate = a.Rate; len(names) > 1 {
			o.Note("%q is read, as the rest is smaller and stands within structs or cells", a.Name)
		}
		for _, b := range c.Arrays {
			if b.Name != a.Name && b.numeric() && b.Size() > 1 && (b.Complex || 4*b.Size() >= a.Size()) {
				o.Warn("%q was read, but %q may be the data; say which with Array", a.Name, b.Name)
			}
		}
		return a, nil
	case c.Picker != "":
		err = fmt.Errorf("it holds %s; pick one with %s", List(names), c.Picker)
	default:
		err = fmt.Errorf("it holds the arrays %s; pick one with Array", List(names))
	}
	if others != nil {
		err = fmt.Errorf("%w (it also holds %s)", err, list(others, 200))
	}
	return Array{}, err
}

// obvious returns the only numeric array, or the only plain one if the rest are settings beside
// it. A single number is never obvious where something else may hide the signal.
func (c *Contents) obvious() (Array, bool) {
	numeric := slices.DeleteFunc(slices.Clone(c.Arrays), func(a Array) bool { return !a.numeric() })
	plain := slices.DeleteFunc(slices.Clone(numeric), func(a Array) bool { return a.Aside })
	if len(numeric) == 1 {
		plain = numeric
	}
	if len(plain) != 1 {
		return Array{}, false
	}
	a := plain[0]
	return a, !slices.ContainsFunc(c.Arrays, func(b Array) bool {
		return b.Hides && a.Shape != nil && a.Size() == 1 ||
			b.numeric() && b.Name != a.Name && (b.Size() >= a.Size() || b.Complex && !a.Complex && b.Size() > 1)
	})
}

func (a Array) Cells(o *Settings) (columns []Cells, err error) {
	if a.Table != nil {
		t, err := a.Table()
		if err != nil {
			return nil, err
		}
		return t.Cells()
	}
	if o.Texts != nil {
		return nil, fmt.Errorf("it holds numbers alone, so TextColumns cannot name %s", List(o.Texts))
	}
	g, err := a.Read()
	for c, name := range g.Names {
		if o.Planned != nil && len(o.Planned.Columns) == len(g.Names) {
			name = cmp.Or(o.Planned.Columns[c].Spelled, name)
		}
		columns = append(columns, Cells{name, g.Column(c)})
	}
	return columns, err
}

// Series returns the contents of a file of one or more tables, which are named by their numbers.
func Series(format string, tables []Array) *Contents {
	c := &Contents{Format: format, Arrays: tables}
	if len(tables) == 1 {
		return c
	}
	var listed []string
	for i := range tables {
		tables[i].Name = strconv.Itoa(i + 1)
		listed = append(listed, tables[i].Name+": "+tables[i].Holds)
	}
	c.Default = &Array{Read: func() (Grid, error) {
		return Grid{}, fmt.Errorf("it holds several tables, %s; pick one by its number, as in Array(\"1\")", List(listed))
	}}
	return c
}

package dataio

import (
	"fmt"
	"path/filepath"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	"example.com/cvnnlab/cvnn/table"
)

// ReadTable reads what ReadMatrix does, but keeps the columns' names and any columns of text.
// A column is text if most of its cells are no numbers, or if TextColumns names it.
// A name that comes twice gains _2, _3, ….
func ReadTable(path string, opts ...Option) (*table.Table, error) {
	return reading(path, opts, func(c *source.Contents, o *source.Settings) (*table.Table, error) {
		o.Named = true
		a, err := c.Pick(o)
		if err != nil {
			return nil, err
		}
		columns, err := a.Cells(o)
		if err != nil {
			return nil, a.Blame(err)
		}
		return tabulate(filepath.Base(path), columns), nil
	})
}

func tabulate(title string, columns []source.Cells) *table.Table {
	t, taken, repeats := table.New(title), map[string]bool{}, map[string]int{}
	for _, c := range columns {
		taken[c.Name] = true
	}
	for _, c := range columns {
		name := c.Name
		for repeats[c.Name]++; repeats[c.Name] > 1 && taken[name]; {
			if name = fmt.Sprint(c.Name, "_", repeats[c.Name]); taken[name] {
				repeats[c.Name]++
			}
		}
		t.Columns, taken[name] = append(t.Columns, name), true
	}
	t.Rows = make([][]any, len(columns[0].Values))
	for r := range t.Rows {
		t.Rows[r] = make([]any, len(columns))
		for c := range columns {
			t.Rows[r][c] = columns[c].Values[r]
		}
	}
	return t
}

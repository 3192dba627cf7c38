package delimited

import (
	"cmp"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

func (t *table) Cells() ([]source.Cells, error) {
	headers, err := t.headersWithText()
	if err != nil {
		return nil, err
	}
	p, err := t.o.Plan(headers)
	if err != nil {
		return nil, err
	}
	isText := func(c source.Column) bool { return headers[c.First].Wordy }
	numeric, columns := p, make([]source.Cells, len(p.Columns))
	numeric.Columns = slices.DeleteFunc(slices.Clone(p.Columns), isText)
	g, err := t.numbers(numeric, func(row []string) (int, error) {
		for i, c := range p.Columns {
			if isText(c) {
				columns[i].Values = append(columns[i].Values, strings.Clone(row[c.First]))
				if err := cmp.Or(t.checkCodePage(row[c.First]), t.o.Admit(len(columns[i].Values), len(columns))); err != nil {
					return c.First, err
				}
			}
		}
		return 0, nil
	})
	if err != nil {
		return nil, err
	}
	next := 0
	for i, c := range p.Columns {
		if columns[i].Name = cmp.Or(c.Spelled, c.Name); !isText(c) {
			columns[i].Values = g.Column(next)
			next++
		} else if last := columns[i].Values[len(columns[i].Values)-1].(string); summary.MatchString(last) {
			t.o.Warn("the last row has %q in column %q, and was read as data; if it sums up the others, delete it", last, c.Name)
		}
	}
	return columns, nil
}

// headersWithText looks through the rows, and marks the headers of the columns that hold text.
func (t *table) headersWithText() ([]source.Header, error) {
	headers := source.ParseHeaders(t.names, t.units)
	numbers, words := make([]int, len(headers)), make([]int, len(headers))
	ahead, m := *t, marks{decimal: t.o.Decimal, delimiter: t.delimiter}
	_ = ahead.each(func(row []string) (int, error) { // the reading that follows meets any error again
		for c, cell := range row {
			if _, ok := m.parse(cell); ok && !source.IsBareUnit(cell) {
				numbers[c]++
			} else if cell != "" {
				words[c]++
			}
		}
		return 0, nil
	})
	for _, name := range t.o.Texts {
		c, err := source.Find(source.JoinByHeaders(headers, &source.Settings{Real: true}), headers, name)
		if err != nil {
			return nil, err
		}
		headers[c.First] = source.Header{Text: c.Name, Wordy: true}
	}
	for c, h := range headers {
		unused := numbers[c] == 0 && h.Text != "" && !t.o.NaN // such as an empty column of remarks
		if h.Wordy || words[c] <= numbers[c] && !unused || t.blank[c] {
			continue
		}
		headers[c] = source.Header{Text: cmp.Or(h.Text, "index"), Wordy: true} // an index of labels is worth keeping
		if numbers[c] > 0 {
			t.o.Warn("column %q was read as text, though %d of its cells are numbers; TextColumns says that this is meant", headers[c].Text, numbers[c])
		}
	}
	return headers, nil
}

package delimited

import (
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// stretch is some whole lines, and what has been read of them.
type stretch struct {
	text         string
	values       []complex128
	length, rows int
}

// read takes rows of plain numbers for as long as they come. It stops before one that needs an
// error or a warning, which table.each meets again.
func (s *stretch) read(m *marks, p source.Plan, cells, most int) {
	settings := *p.Settings
	settings.Report, p.Settings = source.Report{}, &settings
	numbers, values, length, rows := make([]complex128, cells), s.values, 0, 0
	for ; rows < most; rows++ {
		n := m.scanRow(numbers, s.text[length:])
		if n == 0 {
			break
		}
		more, _, err := p.Assemble(values, numbers)
		if err != nil || settings.Warnings != nil {
			break
		}
		values, length = more, length+n
	}
	s.values, s.length, s.rows = values, length, rows
}

// readPlain appends at most so many plain rows to values, and returns how many. Once a good many
// have come in a row, it shares stretches of the file among the cores.
func (t *table) readPlain(m *marks, p source.Plan, values *[]complex128, most int) (rows int) {
	const goodMany, stretchSize = 4096, 1 << 18
	take := func(s stretch) {
		t.rows.rest, t.rows.number, rows = t.rows.rest[s.length:], t.rows.number+s.rows, rows+s.rows
		*values = (*values)[:len(*values)+len(s.values)]
	}
	first := stretch{text: t.rows.rest, values: *values}
	first.read(m, p, len(t.names), min(goodMany, most))
	*values, first.values = first.values, nil
	if take(first); rows < goodMany {
		return rows
	}
	for {
		var all []stretch
		rest, room, lines := t.rows.rest, (*values)[len(*values):cap(*values)], 0
		for len(all) < 4*linalg.Workers() && rest != "" {
			text := rest[:min(lineEnd(rest, min(stretchSize, len(rest)))+1, len(rest))]
			count := strings.Count(text, "\n")
			size := count * len(p.Columns)
			if lines += count; rows+lines > most || size > len(room) {
				break
			}
			all, rest, room = append(all, stretch{text: text, values: room[:0:size]}), rest[len(text):], room[size:]
		}
		linalg.Parallel(len(all), func(_, i int) { all[i].read(m, p, len(t.names), most) })
		for _, s := range all {
			if take(s); s.length < len(s.text) {
				return rows
			}
		}
		if all == nil {
			return rows
		}
	}
}

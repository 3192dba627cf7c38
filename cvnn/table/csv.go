package table

import (
	"fmt"
	"strings"
)

// CSV returns the header and rows with every digit. A complex column becomes NAME_re and
// NAME_im. Text is quoted, and gains a leading apostrophe where a spreadsheet would otherwise
// run it as a formula.
func (t *Table) CSV() string {
	grid := make([][]string, len(t.Rows)+1)
	for c, name := range t.Columns {
		header := []string{quote(name)}
		for r, cell := range t.Column(c) {
			text := fmt.Sprint(cell)
			switch v := cell.(type) {
			case string:
				text = quote(v)
			case complex128:
				header, text = []string{quote(name + "_re"), quote(name + "_im")}, fmt.Sprintf("%v,%v", real(v), imag(v))
			}
			grid[r+1] = append(grid[r+1], text)
		}
		grid[0] = append(grid[0], header...)
	}
	var b strings.Builder
	for _, row := range grid {
		b.WriteString(strings.Join(row, ",") + "\n")
	}
	return b.String()
}

func quote(s string) string {
	if trimmed := strings.TrimSpace(s); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		s = "'" + s
	}
	return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
}

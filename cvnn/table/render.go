package table

import (
	"fmt"
	"html"
	"math"
	"strings"
	"unicode/utf8"

	"example.com/cvnnlab/internal/display"
)

// display returns the header and the rows as people read them, each cell passed through escape.
// Numbers that have no format get the digits that tell them apart.
func (t *Table) display(escape func(string) string) [][]string {
	grid := make([][]string, len(t.Rows)+1)
	rows, numbers := make([][]int, len(t.Columns)), make([][]complex128, len(t.Columns))
	for c, name := range t.Columns {
		grid[0] = append(grid[0], escape(name))
		verb := forFloats(t.Formats[name])
		for r := range t.Rows {
			cell, text := t.cell(r, c), ""
			_, whole := cell.(int)
			if z, ok := number(cell); ok && !whole && verb == "" && !missing(cell) {
				rows[c], numbers[c] = append(rows[c], r), append(numbers[c], z)
			} else {
				text = escape(show(cell, verb))
			}
			grid[r+1] = append(grid[r+1], text)
		}
	}
	for c, texts := range display.Columns(numbers, 4) {
		for i, text := range texts {
			grid[rows[c][i]+1][c] = escape(text)
		}
	}
	return grid
}

// forFloats turns %d into %.0f, since a file's whole numbers are read as floating-point ones.
func forFloats(verb string) string {
	before, after, _ := strings.Cut(verb, "%")
	rest := strings.TrimLeft(after, "+- 0123456789")
	if tail, whole := strings.CutPrefix(rest, "d"); whole {
		return before + "%" + strings.TrimSuffix(after, rest) + ".0f" + tail
	}
	return verb
}

func show(cell any, verb string) string {
	switch v := cell.(type) {
	case float64:
		if math.IsNaN(v) {
			return "–"
		}
		return fmt.Sprintf(verb, v)
	case complex128:
		if v == 0 {
			return "0"
		} else if imag(v) == 0 {
			return show(real(v), verb)
		}
		return strings.Trim(fmt.Sprintf(verb, v+0), "()")
	}
	return strings.Join(strings.Fields(fmt.Sprint(cell)), " ")
}

// align returns left or right for each column.
func (t *Table) align(left, right string) []string {
	out := make([]string, len(t.Columns))
	for c := range out {
		if out[c] = left; t.numeric(c) {
			out[c] = right
		}
	}
	return out
}

// String returns the table as aligned plain text.
func (t *Table) String() string {
	grid, verbs := t.display(func(s string) string { return s }), t.align("%-*s  ", "%*s  ")
	widths := make([]int, len(t.Columns))
	for _, row := range grid {
		for c, cell := range row {
			widths[c] = max(widths[c], utf8.RuneCountInString(cell))
		}
	}
	var lines []string
	if t.Title != "" {
		lines = append(lines, t.Title)
	}
	for _, row := range grid {
		var line strings.Builder
		for c, cell := range row {
			fmt.Fprintf(&line, verbs[c], widths[c], cell)
		}
		lines = append(lines, strings.TrimRight(line.String(), " "))
	}
	return strings.Join(lines, "\n") + "\n"
}

// HTML returns a table element. Its class keeps MathJax from typesetting labels.
func (t *Table) HTML() string {
	var b strings.Builder
	b.WriteString(`<table class="mathjax_ignore tex2jax_ignore">`)
	if t.Title != "" {
		fmt.Fprintf(&b, `<caption style="caption-side:top;text-align:left;font-weight:bold;white-space:nowrap">%s</caption>`, html.EscapeString(t.Title))
	}
	sides := t.align("left", "right")
	for r, row := range t.display(html.EscapeString) {
		before, cell, after := "", `<td style="text-align:%s;white-space:nowrap">%s</td>`, "\n"
		if r == 0 {
			before, cell, after = "<thead>", `<th style="text-align:%s">%s</th>`, "</thead><tbody>\n"
		}
		b.WriteString(before + "<tr>")
		for c, text := range row {
			fmt.Fprintf(&b, cell, sides[c], text)
		}
		b.WriteString("</tr>" + after)
	}
	return b.String() + "</tbody></table>"
}

func escapeMarkdown(s string) string {
	var b strings.Builder
	for _, r := range s {
		if strings.ContainsRune("\\`*_[]<>|$&~", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

// Markdown returns a pipe table.
func (t *Table) Markdown() string {
	var b strings.Builder
	if t.Title != "" {
		fmt.Fprintf(&b, "**%s**\n\n", escapeMarkdown(t.Title))
	}
	for r, row := range t.display(escapeMarkdown) {
		fmt.Fprintf(&b, "| %s |\n", strings.Join(row, " | "))
		if r == 0 {
			fmt.Fprintf(&b, "| %s |\n", strings.Join(t.align("---", "---:"), " | "))
		}
	}
	return b.String()
}

var latex = strings.NewReplacer(
	`\`, `\textbackslash{}`, "~", `\textasciitilde{}`, "^", `\textasciicircum{}`,
	"<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`, "[", "{[}", "]", "{]}", "*", "{*}",
	"&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "{", `\{`, "}", `\}`, "–", "--",
	"μ", `$\mu$`, "ω", `$\omega$`, "γ", `$\gamma$`, "λ", `$\lambda$`, "θ", `$\theta$`, "ψ", `$\psi$`, "×", `$\times$`,
)

// LaTeX returns a tabular environment that needs no package, with the title as a comment.
func (t *Table) LaTeX() string {
	var b strings.Builder
	if t.Title != "" {
		fmt.Fprintf(&b, "%% %s\n", show(t.Title, ""))
	}
	fmt.Fprintf(&b, "\\begin{tabular}{%s}\n\\hline\n", strings.Join(t.align("l", "r"), ""))
	for r, row := range t.display(latex.Replace) {
		b.WriteString(strings.Join(row, " & ") + " \\\\\n")
		if r == 0 {
			b.WriteString("\\hline\n")
		}
	}
	return b.String() + "\\hline\n\\end{tabular}\n"
}

package kernel

import (
	"fmt"
	"html"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"example.com/cvnnlab/internal/kernel/cell"
)

// pointerSize is that of the pointer by which each variable is kept.
const pointerSize = strconv.IntSize / 8

func (e *execution) who() error {
	index := e.session.Index()
	if len(index.Vars) == 0 {
		e.print("stdout", "No variables are kept.\n")
		return nil
	}
	var text strings.Builder
	const left = `<td style="text-align: left">`
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	page := `<table><thead><tr><th style="text-align: left">variable</th><th style="text-align: left">type</th><th>size</th></tr></thead><tbody>`
	for _, name := range slices.Sorted(maps.Keys(index.Vars)) {
		v := index.Vars[name]
		kind, size := cell.Plain(v.Source), bytesText(index.Size(name)-pointerSize)
		if v.Lost != "" {
			size = "not kept: " + v.Lost
		}
		_, _ = fmt.Fprintf(columns, "%s\t%s\t%s\n", name, kind, size)
		page += "<tr>" + left + name + "</td>" + left + html.EscapeString(kind) + "</td><td>" + html.EscapeString(size) + "</td></tr>"
	}
	err := columns.Flush()
	e.show("display_data", fields{"data": fields{"text/plain": text.String(), "text/html": page + "</tbody></table>"}, "metadata": fields{}})
	return err
}

func bytesText(n int64) string {
	size, units := float64(n), []string{"B", "kB", "MB", "GB", "TB"}
	for ; size >= 999.5 && len(units) > 1; size /= 1000 {
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}

package source

import (
	"fmt"
	"io"
	"os"
	"slices"
)

// Report collects what a reading did that the values do not show.
type Report struct {
	Notes, Warnings []string
	Rate            float64
	Planned         *Plan
	kinds           []string // the formats of those, so that each is said once
}

func (r *Report) add(to *[]string, format string, args []any) {
	if !slices.Contains(r.kinds, format) {
		*to, r.kinds = append(*to, fmt.Sprintf(format, args...)), append(r.kinds, format)
	}
}

// Note records something that is right beyond reasonable doubt.
func (r *Report) Note(format string, args ...any) { r.add(&r.Notes, format, args) }

// Warn records a guess, which the user must hear of.
func (r *Report) Warn(format string, args ...any) { r.add(&r.Warnings, format, args) }

// Stderr returns where warnings go.
var Stderr = func() io.Writer { return os.Stderr }

func (r *Report) Complain(path string) {
	for _, warning := range r.Warnings {
		_, _ = fmt.Fprintf(Stderr(), "dataio: %s: warning: %s\n", path, warning)
	}
}

// List quotes the first few names.
func List(names []string) string { return list(names, 60) }

func list(names []string, width int) string {
	if len(names) > 20 {
		return fmt.Sprintf("%.*q and %d more", width, names[:20], len(names)-20)
	}
	return fmt.Sprintf("%.*q", width, names)
}

func FormatNumber(z complex128) string {
	if imag(z) == 0 {
		return fmt.Sprint("the number ", real(z))
	}
	return fmt.Sprint("the number ", z)
}

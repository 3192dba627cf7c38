package source

// Grid is a row-major matrix with named columns.
type Grid struct {
	Values []complex128
	Names  []string
}

func (g Grid) Rows() int { return len(g.Values) / len(g.Names) }

// Cells is a named column of a table.
type Cells struct {
	Name   string
	Values []any
}

// Column returns float64 values if none has an imaginary part, and otherwise complex128.
func (g Grid) Column(c int) []any {
	values, isReal := make([]any, g.Rows()), true
	for r := range values {
		isReal = isReal && imag(g.Values[r*len(g.Names)+c]) == 0
	}
	for r := range values {
		if z := g.Values[r*len(g.Names)+c]; isReal {
			values[r] = real(z)
		} else {
			values[r] = z
		}
	}
	return values
}

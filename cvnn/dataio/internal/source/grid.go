package source

// Grid is a row-major matrix with named columns.
type Grid struct {
	Values []complex128
	Names  []string
}

func (g Grid) Rows() int { return len(g.Values) / len(g.Names) }

func (g Grid) isReal(c int) bool {
	for i := c; i < len(g.Values); i += len(g.Names) {
		if imag(g.Values[i]) != 0 {
			return false
		}
	}
	return true
}

// Cells is a named column of a table.
type Cells struct {
	Name   string
	Values []any
}

// Column returns float64 values if none has an imaginary part, and otherwise complex128.
func (g Grid) Column(c int) []any {
	values, isReal := make([]any, g.Rows()), g.isReal(c)
	for r := range values {
		if z := g.Values[r*len(g.Names)+c]; isReal {
			values[r] = real(z)
		} else {
			values[r] = z
		}
	}
	return values
}

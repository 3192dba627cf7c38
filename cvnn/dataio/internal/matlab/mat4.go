package matlab

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// A level 4 variable starts with five 32-bit integers: type, rows, columns, whether it is complex
// and the length of its name. The type's decimal digits are byte order, 0, precision and class.
const level4Header, level4Text, level4Sparse = 20, 1, 2

var level4Types = []source.Scalar{{Kind: 'f', Size: 8}, {Kind: 'f', Size: 4}, {Kind: 'i', Size: 4}, {Kind: 'i', Size: 2}, {Kind: 'u', Size: 2}, {Kind: 'u', Size: 1}}

func openLevel4(content []byte, o *source.Settings) (*source.Contents, error) {
	var found variables
	for len(content) > 0 {
		a, size, err := level4Variable(content, o)
		if err != nil {
			return nil, err
		}
		found.add(a.Name, []source.Array{a}, o)
		content = content[size:]
	}
	return &source.Contents{Format: "MATLAB level 4", Arrays: slices.Concat(found.arrays...)}, nil
}

// level4Variable returns the variable at the start of content, and its length.
func level4Variable(content []byte, o *source.Settings) (a source.Array, size int, err error) {
	short := errors.New("it is cut short: a variable claims more bytes than follow")
	if len(content) < level4Header {
		return a, 0, short
	}
	order, machine := binary.ByteOrder(binary.LittleEndian), 0
	if order.Uint32(content) >= 1000 {
		order, machine = binary.BigEndian, 1
	}
	number := func(i int) int { return int(order.Uint32(content[4*i:])) }
	kind, rows, cols, parts, start := number(0), number(1), number(2), number(3)+1, level4Header+number(4)
	if kind/100 != 10*machine || kind/10%10 >= len(level4Types) || kind%10 > level4Sparse || parts > 2 {
		return a, 0, errors.New("it is damaged, or not a MAT-file with IEEE numbers; " + resave)
	}
	s := level4Types[kind/10%10]
	if s.Order = order; float64(start)+float64(rows)*float64(cols)*float64(parts*s.Size) > float64(len(content)) {
		return a, 0, short
	}
	name, _, _ := bytes.Cut(content[level4Header:start], []byte{0})
	data := content[start:][:rows*cols*parts*s.Size]
	a = source.Array{Name: string(name), Shape: []int{rows, cols}}
	value := func(i int) complex128 {
		if parts == 1 {
			return complex(s.At(data, i), 0)
		}
		return complex(s.At(data, i), s.At(data, rows*cols+i))
	}
	switch {
	case kind%10 == level4Text:
		a.Holds = "text"
	case len(data) == 0:
		a.Holds = "empty"
	case kind%10 == level4Sparse:
		a.Shape, a.Aside = nil, true
		a.Read = func() (source.Grid, error) { return o.Arrange(readTriplets(rows, cols, value, o)) }
		if cols >= 3 {
			a.Shape = []int{index(value(rows - 1)), index(value(2*rows - 1))}
		}
	default:
		if rows*cols == 1 {
			a.Holds = source.FormatNumber(value(0))
		}
		a.Read = func() (source.Grid, error) {
			m, err := o.MatrixShape([]int{rows, cols}, true)
			if err != nil {
				return source.Grid{}, err
			}
			return o.Arrange(m.Grid(value), nil)
		}
	}
	return a, start + len(data), nil
}

// index returns z if it is a whole number that can count, and 0 otherwise.
func index(z complex128) int {
	if x := real(z); x >= 1 && x <= math.MaxInt32 && x == math.Floor(x) {
		return int(x)
	}
	return 0
}

// readTriplets fills in a sparse matrix from a table of rows, columns and values, whose last row is the shape.
func readTriplets(rows, cols int, value func(int) complex128, o *source.Settings) (source.Grid, error) {
	damaged := errors.New("it is damaged: a sparse array has bad indices")
	if cols != 3 && cols != 4 {
		return source.Grid{}, damaged
	}
	m, err := o.MatrixShape([]int{index(value(rows - 1)), index(value(2*rows - 1))}, false)
	if err = cmp.Or(err, o.AdmitSparse(m)); err != nil {
		return source.Grid{}, err
	}
	g := m.Grid(func(int) complex128 { return 0 })
	for k := range rows - 1 {
		r, c, z := index(value(k)), index(value(rows+k)), value(2*rows+k)
		if r < 1 || r > m.Rows || c < 1 || c > m.Cols {
			return source.Grid{}, damaged
		}
		if cols == 4 {
			z = complex(real(z), real(value(3*rows+k)))
		}
		g.Values[(r-1)*m.Cols+c-1] += z
	}
	return g, nil
}

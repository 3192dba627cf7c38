package matlab

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// Codes from MathWorks' "MAT-File Format", level 5.
const (
	miMatrix, miCompressed                       = 14, 15
	mxCell, mxStruct, mxObject, mxChar, mxSparse = 1, 2, 3, 4, 5
	mxUint64, mxFunction, mxOpaque               = 15, 16, 17
	matLogicalFlag, matComplexFlag               = 0x200, 0x800
)

// matTypes maps the numeric element types to their kind and size.
var matTypes = map[uint32]source.Scalar{
	1: {Kind: 'i', Size: 1}, 2: {Kind: 'u', Size: 1}, 3: {Kind: 'i', Size: 2}, 4: {Kind: 'u', Size: 2}, 5: {Kind: 'i', Size: 4},
	6: {Kind: 'u', Size: 4}, 7: {Kind: 'f', Size: 4}, 9: {Kind: 'f', Size: 8}, 12: {Kind: 'i', Size: 8}, 13: {Kind: 'u', Size: 8},
}

// matStream is a sequence of tagged elements that knows how far it has been read.
type matStream struct {
	r     io.Reader
	order binary.ByteOrder
	at    int64
}

func (s *matStream) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	s.at += int64(n)
	return n, err
}

func (s *matStream) skipTo(at int64) error {
	if at < s.at {
		return errors.New("it is damaged: an array runs over its end")
	}
	if _, err := io.CopyN(io.Discard, s, at-s.at); err != nil && at-s.at >= 8 { // some writers leave out the last padding
		return fmt.Errorf("it is damaged or cut short: %w", err)
	}
	return nil
}

// element reads a tagged element of at most the given size.
func (s *matStream) element(most int) (code uint32, data []byte, err error) {
	tag, err := source.Take(s, 8)
	if err != nil {
		return 0, nil, err
	}
	code, size := s.order.Uint32(tag), int64(s.order.Uint32(tag[4:]))
	if small := code >> 16; small > 0 && small <= 4 {
		return code & 0xffff, tag[4 : 4+small], nil
	}
	if size > int64(most) {
		return 0, nil, fmt.Errorf("it is damaged: an element claims %d bytes where at most %d fit", size, most)
	}
	if data, err = source.Take(s, int(size)); err == nil {
		err = s.skipTo(s.at + -size&7)
	}
	return code, data, err
}

// variable is an array, read as far as its name.
type variable struct {
	*matStream
	start, end int64
	flags      uint32
	shape      []int
	name       string
}

func (v *variable) class() uint32 { return v.flags & 0xff }

func (v *variable) holdsOthers() bool { return v.class() >= mxCell && v.class() <= mxObject }

func (s *matStream) variable() (*variable, error) {
	v, damaged := &variable{matStream: s, start: s.at}, errors.New("it is damaged: a variable has a bad header")
	tag, err := source.Take(s, 8)
	if err != nil || s.order.Uint32(tag) != miMatrix {
		return nil, damaged
	}
	if v.end = s.at + int64(s.order.Uint32(tag[4:])); v.end == s.at { // an empty cell or field
		v.shape = []int{0, 0}
		return v, nil
	}
	var parts [3][]byte // flags, dimensions and name
	for i := range parts {
		if _, parts[i], err = s.element(1024); err != nil || len(parts[0]) != 8 {
			return nil, damaged
		}
	}
	if v.flags, v.name = s.order.Uint32(parts[0]), string(parts[2]); v.class() == mxOpaque {
		v.name = string(parts[1]) // it has no dimensions
		return v, nil
	}
	for i := range len(parts[1]) / 4 {
		if v.shape = append(v.shape, int(int32(s.order.Uint32(parts[1][4*i:])))); v.shape[i] < 0 {
			return nil, damaged
		}
	}
	return v, nil
}

// walk visits what v holds at any depth, by its path in MATLAB's notation: s(2).c{3}.
func (v *variable) walk(path string, depth int, visit func(string, *variable) error) error {
	if !v.holdsOthers() {
		return visit(path, v)
	}
	if depth > 64 || len(path) > 1024 {
		return errors.New("it is nested too deeply")
	}
	fields, err := v.fields()
	if err != nil {
		return err
	}
	count := int(math.Min(source.Array{Shape: v.shape}.Size(), math.MaxInt32))
	if count == 0 || len(fields) == 0 {
		return visit(path, v)
	}
	for i := range count {
		index := ""
		if v.class() == mxCell {
			index = "{" + strconv.Itoa(i+1) + "}"
		} else if count > 1 {
			index = "(" + strconv.Itoa(i+1) + ")"
		}
		for _, field := range fields {
			w, err := v.variable()
			if err == nil && w.end > v.end {
				err = errors.New("it is damaged: an array runs over its end")
			}
			if err == nil {
				err = w.walk(path+index+field, depth+1, visit)
			}
			if err == nil {
				err = v.skipTo(w.end + -w.end&7)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// fields returns what each array within an element of v adds to its path.
func (v *variable) fields() (fields []string, err error) {
	if v.class() == mxCell {
		return []string{""}, nil
	}
	if v.class() == mxObject {
		if _, _, err := v.element(1024); err != nil { // its class
			return nil, err
		}
	}
	_, width, err := v.element(4)
	if err != nil || len(width) != 4 {
		return nil, errors.New("it is damaged: a struct has a bad header")
	}
	_, names, err := v.element(1 << 22)
	seen := map[string]int{}
	for n := int(v.order.Uint32(width)); n > 0 && len(names) >= n; names = names[n:] {
		name, _, _ := bytes.Cut(names[:n], []byte{0})
		field := "." + string(name)
		if seen[field]++; seen[field] > 1 {
			field += "#" + strconv.Itoa(seen[field])
		}
		fields = append(fields, field)
	}
	return fields, err
}

func (v *variable) read(o *source.Settings) (source.Grid, error) {
	m, err := o.MatrixShape(o.Squeeze(v.shape), true)
	if err != nil {
		return source.Grid{}, err
	}
	if v.class() == mxSparse {
		if err := o.AdmitSparse(m); err != nil {
			return source.Grid{}, err
		}
		return v.readSparse(m)
	}
	value, err := v.values(m.Rows*m.Cols, m.Rows*m.Cols)
	if err != nil {
		return source.Grid{}, err
	}
	return m.Grid(value), nil
}

// values reads the real parts and any imaginary ones.
func (v *variable) values(least, most int) (func(int) complex128, error) {
	re, err := v.part(least, most)
	im := func(int) float64 { return 0 }
	if err == nil && v.flags&matComplexFlag != 0 {
		im, err = v.part(least, most)
	}
	return func(i int) complex128 { return complex(re(i), im(i)) }, err
}

// part reads from least to most numbers, which may be stored in a narrower type than their class.
func (v *variable) part(least, most int) (func(int) float64, error) {
	code, data, err := v.element(8 * most)
	if err != nil {
		return nil, err
	}
	s, ok := matTypes[code]
	if v.flags&matLogicalFlag != 0 && v.class() == mxSparse && len(data) == least { // bytes, which MATLAB tags as doubles
		s = matTypes[2]
	}
	if s.Order = v.order; !ok || len(data) < least*s.Size || len(data) > most*s.Size {
		return nil, fmt.Errorf("it is damaged: its shape claims %d values, but it holds %d bytes of type %d", least, len(data), code)
	}
	return func(i int) float64 { return s.At(data, i) }, nil
}

// readSparse fills in a matrix that is stored by compressed columns.
func (v *variable) readSparse(m source.MatrixShape) (source.Grid, error) {
	damaged := errors.New("it is damaged: a sparse array has bad indices")
	room := m.Rows*m.Cols + 1
	_, rows, err := v.element(4 * room)
	if err != nil {
		return source.Grid{}, err
	}
	_, starts, err := v.element(4 * (m.Cols + 1))
	index := func(data []byte, i int) int { return int(v.order.Uint32(data[4*i:])) }
	if err != nil || len(v.shape) != 2 || len(starts) != 4*(m.Cols+1) || index(starts, m.Cols) > len(rows)/4 {
		return source.Grid{}, damaged
	}
	count := index(starts, m.Cols)
	value, err := v.values(count, room)
	if err != nil {
		return source.Grid{}, err
	}
	g := m.Grid(func(int) complex128 { return 0 })
	for c := range m.Cols {
		if index(starts, c) > index(starts, c+1) || index(starts, c+1) > count {
			return source.Grid{}, damaged
		}
		for k := index(starts, c); k < index(starts, c+1); k++ {
			if index(rows, k) >= m.Rows {
				return source.Grid{}, damaged
			}
			g.Values[index(rows, k)*m.Cols+c] = value(k)
		}
	}
	return g, nil
}

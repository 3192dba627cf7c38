package dataio

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// Codes from MathWorks' "MAT-File Format", level 5.
const (
	miMatrix, miCompressed        = 14, 15
	mxDouble, mxUint64, mxOpaque  = 6, 15, 17
	matComplexFlag, matHeaderSize = 0x800, 128
)

const resave = "in MATLAB or Octave, re-save it with: s = load('old.mat'); save('new.mat', '-struct', 's', '-v7')"

// matTypes maps the numeric element types to their kind and size.
var matTypes = map[uint32]scalar{
	1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2}, 5: {kind: 'i', size: 4},
	6: {kind: 'u', size: 4}, 7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8}, 12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8},
}

// variable is a MAT variable, read as far as its name.
type variable struct {
	r     io.Reader
	order binary.ByteOrder
	flags uint32
	shape []int
	name  string
}

func readMAT(content []byte, o *options) (grid, error) {
	if bytes.HasPrefix(content, []byte("MATLAB 7.3")) || bytes.HasPrefix(content, []byte("\x89HDF")) {
		return grid{}, errors.New("it is a v7.3 (HDF5) MAT-file; " + resave)
	}
	var order binary.ByteOrder
	if len(content) >= matHeaderSize {
		order = map[string]binary.ByteOrder{"IM": binary.LittleEndian, "MI": binary.BigEndian}[string(content[126:128])]
	}
	if order == nil {
		return grid{}, errors.New("it is not a level 5 MAT-file; " + resave)
	}
	var names, others []string
	var elements [][]byte
	for rest := content[matHeaderSize:]; len(rest) > 0; {
		if len(rest) < 8 || int64(order.Uint32(rest[4:])) > int64(len(rest)-8) {
			return grid{}, errors.New("it is cut short: a variable claims more bytes than follow")
		}
		element := rest[:8+order.Uint32(rest[4:])]
		v, err := openVariable(element, order)
		if err != nil {
			return grid{}, err
		}
		if class := v.flags & 0xff; class < mxDouble || class > mxUint64 {
			others = append(others, v.name)
		} else if v.name != "" { // MATLAB's own bookkeeping has no name
			names, elements = append(names, v.name), append(elements, element)
		}
		rest = rest[len(element):]
	}
	i, err := o.pick(names)
	if err != nil && others != nil {
		err = fmt.Errorf("%w (%s are structs, cells, text or sparse: save their numbers as full arrays)", err, list(others))
	}
	if err != nil {
		return grid{}, err
	}
	v, _ := openVariable(elements[i], order) // it opened above
	g, err := v.read(o)
	if err != nil {
		return grid{}, fmt.Errorf("array %q: %w", v.name, err)
	}
	return g, nil
}

func openVariable(element []byte, order binary.ByteOrder) (v variable, err error) {
	v = variable{r: bytes.NewReader(element), order: order}
	if order.Uint32(element) == miCompressed {
		if v.r, err = zlib.NewReader(bytes.NewReader(element[8:])); err != nil {
			return v, fmt.Errorf("it is damaged: %w", err)
		}
	}
	damaged := errors.New("it is damaged: a variable has a bad header")
	if tag, err := take(v.r, 8); err != nil || order.Uint32(tag) != miMatrix {
		return v, damaged
	}
	var parts [3][]byte // flags, dimensions and name
	for i := range parts {
		if _, parts[i], err = v.element(1024); err != nil || len(parts[0]) != 8 {
			return v, damaged
		}
	}
	if v.flags, v.name = order.Uint32(parts[0]), string(parts[2]); v.flags&0xff == mxOpaque {
		v.name = string(parts[1]) // it has no dimensions
	}
	for i := range len(parts[1]) / 4 {
		v.shape = append(v.shape, int(int32(order.Uint32(parts[1][4*i:]))))
	}
	return v, nil
}

// element reads a tagged element of at most the given size.
func (v *variable) element(most int) (code uint32, data []byte, err error) {
	tag, err := take(v.r, 8)
	if err != nil {
		return 0, nil, err
	}
	code, size := v.order.Uint32(tag), int64(v.order.Uint32(tag[4:]))
	if small := code >> 16; small > 0 && small <= 4 {
		return code & 0xffff, tag[4 : 4+small], nil
	}
	if size > int64(most) {
		return 0, nil, fmt.Errorf("it is damaged: an element claims %d bytes where at most %d fit", size, most)
	}
	if data, err = take(v.r, int(size)); err == nil {
		_, _ = take(v.r, int(-size&7)) // some writers leave out the last padding
	}
	return code, data, err
}

func (v *variable) read(o *options) (grid, error) {
	rows, cols, err := o.matrixShape(v.shape)
	if err != nil {
		return grid{}, err
	}
	re, err := v.part(rows * cols)
	im := func(int) float64 { return 0 }
	if err == nil && v.flags&matComplexFlag != 0 {
		im, err = v.part(rows * cols)
	}
	if err != nil {
		return grid{}, err
	}
	if n, err := io.CopyN(io.Discard, v.r, 8); n == 8 || !errors.Is(err, io.EOF) { // zlib's checksum is checked here
		return grid{}, errors.New("it is damaged: its data fails its checksum or runs on")
	}
	return newGrid(rows, cols, true, func(i int) complex128 { return complex(re(i), im(i)) }), nil
}

// part reads the real or the imaginary parts, which may be stored in a narrower type than their class.
func (v *variable) part(count int) (func(int) float64, error) {
	code, data, err := v.element(8 * count)
	if err != nil {
		return nil, err
	}
	s, ok := matTypes[code]
	if s.order = v.order; !ok || len(data) != count*s.size {
		return nil, fmt.Errorf("it is damaged: its shape claims %d values, but it holds %d bytes of type %d", count, len(data), code)
	}
	return func(i int) float64 { return s.at(data, i) }, nil
}

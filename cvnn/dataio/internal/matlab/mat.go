// Package matlab reads MAT-files of levels 4 and 5. Those of v7.3 are HDF5.
package matlab

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

const (
	matHeaderSize = 128
	resave        = "in MATLAB or Octave, re-save it with: s = load('old.mat'); save('new.mat', '-struct', 's', '-v7')"
	// mostArrays bounds the list of what the structs and cells of a file hold.
	mostArrays = 1 << 17
)

// variables lists a MAT-file's arrays by the variable that holds them. A name saved twice means the last.
type variables struct {
	arrays [][]source.Array
	index  map[string]int
}

func (vs *variables) add(name string, arrays []source.Array, o *source.Settings) {
	if i, twice := vs.index[name]; twice {
		o.Note("%q is saved more than once, and the last counts", name)
		vs.arrays[i] = nil
	}
	if vs.index == nil {
		vs.index = map[string]int{}
	}
	vs.index[name], vs.arrays = len(vs.arrays), append(vs.arrays, arrays)
}

// Format is that of MAT-files of levels 4 and 5.
type Format struct{}

func (Format) Name() string { return "MATLAB" }

func (Format) Match(f *source.File) bool { return f.Has(0, "MATLAB 5.0 MAT", "MATLAB 7.3 MAT") }

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	content := f.Content
	if f.Has(0, "MATLAB 7.3") {
		return nil, errors.New("it is a v7.3 MAT-file that is damaged or cut short")
	}
	if bytes.IndexByte(content[:min(len(content), 4)], 0) >= 0 { // level 5 starts with text
		return openLevel4(content, o)
	}
	var order binary.ByteOrder
	if len(content) >= matHeaderSize {
		order = map[string]binary.ByteOrder{"IM": binary.LittleEndian, "MI": binary.BigEndian}[string(content[126:128])]
	}
	if order == nil {
		return nil, errors.New("it is not a level 4 or 5 MAT-file; " + resave)
	}
	var found variables
	l := lister{o: o, order: order, bytes: o.MostBytes()}
	for rest := content[matHeaderSize:]; len(rest) > 0; {
		if len(rest) < 8 || int64(order.Uint32(rest[4:])) > int64(len(rest)-8) {
			return nil, errors.New("it is cut short: a variable claims more bytes than follow")
		}
		element := rest[:8+int(order.Uint32(rest[4:]))]
		name, arrays, err := l.list(element)
		if err != nil {
			return nil, err
		}
		if name != "" { // MATLAB's own bookkeeping has no name
			found.add(name, arrays, o)
		}
		rest = rest[len(element):]
	}
	return &source.Contents{Format: "MATLAB level 5", Arrays: slices.Concat(found.arrays...)}, nil
}

// lister lists the variables of a level 5 file, within limits on the whole file.
type lister struct {
	o      *source.Settings
	order  binary.ByteOrder
	bytes  int64 // that may yet be walked through
	arrays int
}

// stream returns a variable's bytes, from its tag on.
func (l *lister) stream(element []byte) (*matStream, error) {
	s := &matStream{r: bytes.NewReader(element), order: l.order}
	if l.order.Uint32(element) != miCompressed {
		return s, nil
	}
	r, err := zlib.NewReader(bytes.NewReader(element[8:]))
	if s.r = r; err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	return s, nil
}

// list returns a variable's name and the arrays in it. A fault within a struct or cell spoils only that.
func (l *lister) list(element []byte) (name string, arrays []source.Array, err error) {
	s, err := l.stream(element)
	if err != nil {
		return "", nil, err
	}
	v, err := s.variable()
	if err != nil {
		return "", nil, err
	}
	if v.name == "" || l.o.Array != "" && v.holdsOthers() && !strings.HasPrefix(l.o.Array, v.name) {
		return v.name, []source.Array{{Name: v.name, Holds: "a struct or cell"}}, nil
	}
	if v.holdsOthers() {
		l.bytes -= v.end
	}
	if l.bytes < 0 {
		err = l.o.TooLarge("")
	} else {
		err = v.walk(v.name, 0, func(path string, w *variable) error {
			if l.arrays++; w != v && l.arrays > mostArrays {
				return fmt.Errorf("it holds more than %d arrays", mostArrays)
			}
			arrays = append(arrays, l.array(element, path, w, w != v))
			return nil
		})
	}
	if err != nil {
		arrays = []source.Array{{Name: v.name, Holds: "a struct or cell that cannot be read, as " + err.Error(), Hides: true}}
	}
	return v.name, arrays, nil
}

func (l *lister) array(element []byte, path string, v *variable, nested bool) source.Array {
	a := source.Array{Name: path, Shape: v.shape, Complex: v.flags&matComplexFlag != 0, Aside: nested || v.class() == mxSparse}
	switch class := v.class(); {
	case a.Size() == 0 || v.holdsOthers():
		a.Holds = "empty"
	case class == mxChar:
		a.Holds = "text"
	case class == mxFunction:
		a.Holds = "a function"
	case class < mxSparse || class > mxUint64:
		a.Holds, a.Hides = "an object, such as a table; save its numbers as a plain array", true
	default:
		start := v.start
		a.Read = func() (source.Grid, error) { return l.o.Arrange(l.read(element, start)) }
		if a.Size() == 1 {
			if g, err := v.read(l.o); err == nil {
				a.Holds = source.FormatNumber(g.Values[0])
			}
		}
	}
	return a
}

// read returns the array that starts so far into a variable.
func (l *lister) read(element []byte, start int64) (source.Grid, error) {
	s, err := l.stream(element)
	if err == nil {
		err = s.skipTo(start)
	}
	if err != nil {
		return source.Grid{}, err
	}
	v, err := s.variable()
	if err != nil {
		return source.Grid{}, err
	}
	g, err := v.read(l.o)
	if err != nil {
		return source.Grid{}, err
	}
	most := l.o.MostBytes()
	if start == 0 {
		most = 8 // of padding
	}
	if n, err := io.CopyN(io.Discard, s, most); n == most || !errors.Is(err, io.EOF) { // zlib's checksum is checked here
		return source.Grid{}, errors.New("it is damaged: its data fails its checksum or runs on")
	}
	return g, nil
}

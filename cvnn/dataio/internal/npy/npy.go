// Package npy reads NumPy's files. The library npyio would allocate what a header claims before checking it.
package npy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

var (
	npyDescr   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[(.*)\])`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

// npy is the header of an array.
type npy struct {
	text    string
	shape   []int
	fortran bool
}

// Format is that of one array, .npy.
type Format struct{}

func (Format) Name() string { return "NumPy" }

func (Format) Match(f *source.File) bool { return f.Has(0, Magic) }

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	a := npyArray("", func() (io.Reader, error) { return bytes.NewReader(f.Content), nil }, o.MostBytes(), o)
	return source.Single("NumPy", a), nil
}

// Archive is the format of several arrays, .npz.
type Archive struct{}

func (Archive) Name() string { return "NumPy" }

func (Archive) Match(f *source.File) bool { return f.Archive == "zip" && f.Holds(".npy") }

func (Archive) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	if f.Archive == "" {
		return nil, fmt.Errorf("it is damaged, or not a zip archive as .npz files are: %w", zip.ErrFormat)
	}
	c := &source.Contents{Format: "NumPy"}
	for _, m := range f.Members {
		if name, ok := strings.CutSuffix(m.Name, ".npy"); ok {
			c.Arrays = append(c.Arrays, npyArray(name, m.Open, o.MostUnpacked(), o))
		}
	}
	return c, nil
}

// npyArray lists an array of at most so many bytes. Reading it reports any fault in its header.
func npyArray(name string, open func() (io.Reader, error), most int64, o *source.Settings) source.Array {
	start := func() (io.Reader, npy, error) {
		r, err := open()
		if err != nil {
			return nil, npy{}, err
		}
		h, err := npyHeader(r)
		return r, h, err
	}
	_, h, _ := start()
	return source.Array{Name: name, Shape: h.shape, Read: func() (source.Grid, error) {
		r, h, err := start()
		if err != nil {
			return source.Grid{}, err
		}
		return h.read(r, most, o)
	}}
}

func (h npy) read(r io.Reader, most int64, o *source.Settings) (source.Grid, error) {
	record, err := parseDtype(h.text)
	if err != nil {
		return source.Grid{}, err
	}
	m, err := o.MatrixShape(h.shape, h.fortran)
	if err == nil {
		err = o.Admit(m.Rows*m.Cols, len(record.Fields))
	}
	if err != nil {
		return source.Grid{}, err
	}
	if int64(m.Rows*m.Cols) > most/int64(record.Size) {
		return source.Grid{}, o.TooLarge("")
	}
	data, err := source.Take(r, m.Rows*m.Cols*record.Size)
	if err != nil {
		return source.Grid{}, err
	}
	if n, err := io.ReadFull(r, make([]byte, 1)); n > 0 {
		return source.Grid{}, errors.New("more data follows its array; save several arrays with numpy.savez")
	} else if !errors.Is(err, io.EOF) { // a zip file's checksum is checked here
		return source.Grid{}, fmt.Errorf("it is damaged: %w", err)
	}
	return record.Arrange(data, m, o)
}

func npyHeader(r io.Reader) (h npy, err error) {
	start, err := source.Take(r, 8)
	if err != nil || string(start[:6]) != Magic {
		return h, errors.New("it is not a .npy file")
	}
	if start[6] < 1 || start[6] > 3 {
		return h, fmt.Errorf("it has the unknown .npy version %d", start[6])
	}
	width := min(2*int(start[6]), 4)
	length, err := source.Take(r, width)
	if err != nil {
		return h, err
	}
	size := source.Scalar{Kind: 'u', Size: width, Order: binary.LittleEndian}.At(length, 0)
	if size > 1<<20 {
		return h, fmt.Errorf("its header claims to be %.0f bytes long", size)
	}
	text, err := source.Take(r, int(size))
	if err != nil {
		return h, err
	}
	if start[6] < 3 {
		text, _ = charmap.ISO8859_1.NewDecoder().Bytes(text) // every byte is a character
	}
	h.text = string(text)
	fortran, dims := npyFortran.FindStringSubmatch(h.text), npyShape.FindStringSubmatch(h.text)
	if fortran == nil || dims == nil {
		return h, fmt.Errorf("its header is damaged: %.80q", h.text)
	}
	h.fortran, h.shape = fortran[1] == "True", append([]int{}, integers(dims[1])...)
	return h, nil
}

// integers returns the runs of digits in text. One that overflows is the largest int, which the limits refuse.
func integers(text string) (numbers []int) {
	for _, field := range strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(field)
		numbers = append(numbers, n)
	}
	return numbers
}

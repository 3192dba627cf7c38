package dataio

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
)

// We parse .npy here because npyio allocates what a header claims before checking it.

const npyMagic = "\x93NUMPY"

var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([fciub])(\d{1,2})['"]`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

func readNPY(r io.Reader, o *options) (grid, error) {
	header, err := npyHeader(r)
	if err != nil {
		return grid{}, err
	}
	descr, fortran, dims := npyType.FindStringSubmatch(header), npyFortran.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if fortran == nil || dims == nil {
		return grid{}, fmt.Errorf("its header is damaged: %.80q", header)
	}
	element, parts := scalar{}, 1
	if descr != nil {
		size, _ := strconv.Atoi(descr[3]) // two digits at most
		element = scalar{strings.NewReplacer("c", "f", "b", "u").Replace(descr[2])[0], size, binary.LittleEndian}
		if descr[1] == ">" {
			element.order = binary.BigEndian
		}
		if descr[2] == "c" && size%2 == 0 {
			element.size, parts = size/2, 2
		}
	}
	if !element.valid() {
		return grid{}, fmt.Errorf("it is not an array of plain numbers: %.60q; save x.astype(complex) instead", header)
	}
	var shape []int
	for _, field := range strings.FieldsFunc(dims[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(field) // the largest int on overflow, which the limit refuses
		shape = append(shape, n)
	}
	rows, cols, err := o.matrixShape(shape)
	if err != nil {
		return grid{}, err
	}
	data, err := take(r, rows*cols*parts*element.size)
	if err != nil {
		return grid{}, err
	}
	if n, err := io.ReadFull(r, make([]byte, 1)); n > 0 {
		return grid{}, errors.New("more data follows its array; save several arrays with numpy.savez")
	} else if !errors.Is(err, io.EOF) { // a zip file's checksum is checked here
		return grid{}, fmt.Errorf("it is damaged: %w", err)
	}
	return newGrid(rows, cols, fortran[1] == "True", element.interleaved(data, parts)), nil
}

func npyHeader(r io.Reader) (string, error) {
	start, err := take(r, 8)
	if err != nil || string(start[:6]) != npyMagic {
		return "", errors.New("it is not a .npy file")
	}
	if start[6] < 1 || start[6] > 3 {
		return "", fmt.Errorf("it has the unknown .npy version %d", start[6])
	}
	width := min(2*int(start[6]), 4)
	length, err := take(r, width)
	if err != nil {
		return "", err
	}
	size := scalar{'u', width, binary.LittleEndian}.at(length, 0)
	if size > 1<<20 {
		return "", fmt.Errorf("its header claims to be %.0f bytes long", size)
	}
	header, err := take(r, int(size))
	return string(header), err
}

func readNPZ(content []byte, o *options) (grid, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return grid{}, fmt.Errorf("it is damaged, or not a .npz file: %w", err)
	}
	var names []string
	var files []*zip.File
	for _, f := range archive.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			names, files = append(names, name), append(files, f)
		}
	}
	if names == nil {
		return grid{}, errors.New("it is a zip archive with no .npy arrays; export a spreadsheet as CSV, and unpack anything else")
	}
	i, err := o.pick(names)
	if err != nil {
		return grid{}, err
	}
	var g grid
	r, err := files[i].Open()
	if err == nil {
		defer func() { _ = r.Close() }()
		g, err = readNPY(r, o)
	}
	if err != nil {
		return grid{}, fmt.Errorf("array %q: %w", names[i], err)
	}
	return g, nil
}

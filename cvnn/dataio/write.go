package dataio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/dataio/internal/npy"
	"example.com/cvnnlab/cvnn/internal/cmat"
	"example.com/cvnnlab/cvnn/table"
	"example.com/cvnnlab/internal/atomicfile"
)

// WriteMatrix writes m with every digit, as .npy or .csv by the path's extension. In CSV a column
// becomes NAME_re and NAME_im; the names default to y0, y1, …. Like all writing here it is atomic.
func WriteMatrix(path string, m mat.CMatrix, names ...string) error {
	values, cols := cmat.Values(m)
	return writeValues(path, values, cols, fmt.Sprintf("%d, %d", len(values)/max(cols, 1), cols), names)
}

// WriteSignal is WriteMatrix for one column, named y; in .npy it has one dimension.
func WriteSignal(path string, signal []complex128) error {
	return writeValues(path, signal, 1, fmt.Sprintf("%d,", len(signal)), []string{"y"})
}

func writeValues(path string, values []complex128, cols int, shape string, names []string) error {
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case len(values) == 0:
		return located(path, errors.New("there are no values to write"))
	case len(names) != 0 && len(names) != cols:
		return located(path, fmt.Errorf("got %d names for %d columns", len(names), cols))
	case extension == ".npy":
		return writeNPY(path, "'<c16'", shape, slices.Chunk(values, 4096))
	case extension != ".csv":
		return located(path, errors.New("the extension must be .csv or .npy"))
	}
	header := table.New("")
	for c := range cols {
		name := "y" + strconv.Itoa(c)
		if len(names) > 0 {
			name = names[c]
		}
		header.Columns = append(header.Columns, name+"_re", name+"_im")
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, header.CSV())
		var line []byte
		for first := 0; first < len(values) && err == nil; first += cols {
			line = line[:0]
			for _, z := range values[first:][:cols] {
				line = append(strconv.AppendFloat(line, real(z), 'g', -1, 64), ',')
				line = append(strconv.AppendFloat(line, imag(z), 'g', -1, 64), ',')
			}
			line[len(line)-1] = '\n'
			_, err = w.Write(line)
		}
		return err
	})
}

// WriteTable writes a table, such as a history or an experiment's, by the path's extension:
// .csv or .npy (a structured array) with every digit, or .md, .tex, .html or .txt for reading.
func WriteTable(path string, t *table.Table) error {
	if t == nil || len(t.Columns) == 0 {
		return located(path, errors.New("the table has no columns"))
	}
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".npy" {
		return writeRecords(path, t)
	}
	page := func() string { return "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n" + t.HTML() + "\n" }
	render := map[string]func() string{".csv": t.CSV, ".md": t.Markdown, ".tex": t.LaTeX, ".html": page, ".txt": t.String}[extension]
	if render == nil {
		return located(path, errors.New("the extension must be .csv, .npy, .md, .tex, .html or .txt"))
	}
	return atomicfile.WriteBytes(path, []byte(render()))
}

func writeRecords(path string, t *table.Table) error {
	var fields []string
	records := make([][]byte, len(t.Rows))
	for c, name := range t.Columns {
		if name == "" || slices.Index(t.Columns, name) != c { // NumPy needs distinct names
			name += "_" + strconv.Itoa(c)
		}
		cells, kind, width := t.Column(c), "<f8", 1
		for _, cell := range cells {
			if s, ok := cell.(string); ok {
				width = max(width, utf8.RuneCountInString(s))
			}
		}
		for r, cell := range cells {
			switch v := cell.(type) {
			case int:
				kind, cell = "<i8", int64(v)
			case complex128:
				kind = "<c16"
			case string:
				kind, cell = "<U"+strconv.Itoa(width), append([]rune(v), make([]rune, width)...)[:width]
			}
			records[r], _ = binary.Append(records[r], binary.LittleEndian, cell) // each of these has a fixed size
		}
		fields = append(fields, fmt.Sprintf("(%+q, '%s')", name, kind))
	}
	return writeNPY(path, "["+strings.Join(fields, ", ")+"]", fmt.Sprintf("%d,", len(records)), slices.Values(records))
}

func writeNPY[T any](path, descr, shape string, chunks iter.Seq[[]T]) error {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': (%s), }", descr, shape)
	start, width := []byte(npy.Magic+"\x01\x00"), 2
	if len(header) > 65000 {
		start[6], width = 2, 4
	}
	header += strings.Repeat(" ", -(len(start)+width+len(header)+1)&63) + "\n"
	start = append(start, binary.LittleEndian.AppendUint32(nil, uint32(len(header)))[:width]...)
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(append(start, header...))
		for chunk := range chunks {
			if err == nil {
				err = binary.Write(w, binary.LittleEndian, chunk)
			}
		}
		return err
	})
}

package dataio

import (
	"encoding/binary"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/dataio/internal/npy"
	. "example.com/cvnnlab/internal/testkit"
)

func expected(t *testing.T) (matrix, signal []complex128) {
	t.Helper()
	var e struct {
		Matrix [][][2]float64
		Signal [][2]float64
	}
	Check(t, json.Unmarshal(Must(os.ReadFile("testdata/expected.json")), &e))
	for _, v := range slices.Concat(e.Matrix...) {
		matrix = append(matrix, complex(v[0], v[1]))
	}
	for _, v := range e.Signal {
		signal = append(signal, complex(v[0], v[1]))
	}
	return matrix, signal
}

func samples(pattern string) []string {
	return slices.Concat(Must(filepath.Glob("testdata/"+pattern)), Must(filepath.Glob("testdata/kinds/"+pattern)))
}

// The samples were written by NumPy, SciPy, pandas and Octave.
func TestSampleFiles(t *testing.T) {
	matrix, signal := expected(t)
	checked := 0
	for _, path := range samples("matrix*") {
		m, err := ReadMatrix(path)
		if checked++; err != nil || m.RawCMatrix().Cols != 3 || !slices.Equal(m.RawCMatrix().Data, matrix) {
			t.Errorf("%s: %v, %v", path, m, err)
		}
	}
	for path, opts := range map[string][]Option{
		"pairs_f4.npy": {Pairs()}, "pairs_f8_big.npy": {Pairs()},
		"several.npz": {Array("s")}, "several.mat": {Array("m"), Columns("1")},
	} {
		if s, err := ReadSignal("testdata/kinds/"+path, opts...); err != nil || !slices.Equal(s, signal) {
			t.Errorf("%s: %v, %v", path, s, err)
		}
	}
	for _, path := range samples("signal*") {
		s, err := ReadSignal(path)
		if checked++; err != nil || !slices.Equal(s, signal) {
			t.Errorf("%s: %v, %v", path, s, err)
		}
	}
	if checked != 23 {
		t.Errorf("found %d samples", checked)
	}
}

func TestIntegerSamples(t *testing.T) {
	if s := Must(ReadSignal("testdata/kinds/several.mat", Array("counts"), Pairs())); !slices.Equal(s, []complex128{-3 + 200i}) {
		t.Error(s)
	}
	path := File(t, "x.bin", "\xff\xfe\x00\x02")
	for datatype, want := range map[string][]complex128{"ci16_be": {-2 + 2i}, "ci16_le": {-257 + 512i}, "cu8": {255 + 254i, 2i}, "ci8": {-1 - 2i, 2i}} {
		if s := Must(ReadSignal(path, Raw(datatype))); !slices.Equal(s, want) {
			t.Errorf("%s: %v", datatype, s)
		}
	}
}

func npyFile(header, data string) string {
	return npy.Magic + "\x01\x00" + string(binary.LittleEndian.AppendUint16(nil, uint16(len(header)))) + header + data
}

func TestBinaryErrors(t *testing.T) {
	spoilt := []byte(sampleFile("matrix_octave.mat"))
	spoilt[len(spoilt)-1]++
	for _, c := range [][3]string{
		{"a.npy", npyFile("{'descr': '<c16', 'fortran_order': False, 'shape': (100000000,)}", "x"), "claims 1600000000 bytes"},
		{"a.npy", npyFile("{'descr': '<c16', 'fortran_order': False, 'shape': (99999999999999999999, 4)}", ""), "over the limit"},
		{"a.npy", npyFile("{'descr': '|O', 'fortran_order': False, 'shape': (1,)}", ""), "plain numbers"},
		{"a.npy", npyFile("{'descr': '<f8', 'fortran_order': False, 'shape': (2, 9999999999, 9999999999)}", ""), "over the limit"},
		{"a.npy", npyFile("{'descr': '<f4', 'fortran_order': False, 'shape': (1,)}", "\xff\xff\xff\xff"), "row 1, column 1: the value is"},
		{"a.npy", sampleFile("signal.npy") + sampleFile("signal.npy"), "more data follows"},
		{"a.npz", sampleFile("kinds/several.npz"), `["m" "s"]; pick one with Array`},
		{"a.mat", sampleFile("kinds/several.mat"), `["m" "s" "counts"]`},
		{"a.mat", "MATLAB 7.3 MAT-file", "v7.3"},
		{"a.mat", sampleFile("matrix_scipy.mat")[:300], "cut short"},
		{"a.mat", string(spoilt), "damaged"},
		{"a.cf32", "123456789", "whole number"},
		{"a.bin", sampleFile("signal.cf32"), "Raw("},
		{"a.sigmf-data", "12345678", "a.sigmf-meta"},
		{"a.csv", "", "empty"},
	} {
		WantError(t, ErrorOf(ReadMatrix(File(t, c[0], c[1]))), c[0], c[2])
	}
	WantError(t, ErrorOf(ReadMatrix("testdata/matrix.npy", MaxValues(17))), "limit of 17")
	WantError(t, ErrorOf(ReadSignal("testdata/kinds/pairs_f4.npy")), "Pairs")
	WantError(t, ErrorOf(ReadSignal("testdata/none.csv")), "none.csv", "no such file")
}

func BenchmarkReadText(b *testing.B) {
	for name, rows := range map[string]int{"1e6": 1e6, "1e7": 1e7} {
		b.Run(name, func(b *testing.B) {
			path := File(b, "x.csv", "I,Q\n"+strings.Repeat("-0.12345678901234567,1.9876543210987654\n", rows))
			b.ReportAllocs()
			for b.Loop() {
				Must(ReadSignal(path))
			}
		})
	}
}

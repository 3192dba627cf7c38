package dataio

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

// fileCase says what reading a file must give.
type fileCase struct {
	Options []string
	Accept  string
	Values  [][][2]float64
}

// check reads a file.
func (c fileCase) check(t *testing.T, path string) {
	t.Helper()
	var opts []Option
	for _, option := range c.Options {
		name, value, _ := strings.Cut(option, "=")
		if name != "signal" {
			opts = append(opts, map[string]Option{
				"Pairs": Pairs(), "Polar": Polar(map[string]PhaseUnit{"deg": Degrees, "rad": Radians}[value]), "Header": Header(value == "true"),
				"Columns": Columns(strings.Split(value, "|")...), "Array": Array(value), "Raw": Raw(value), "AllowNaN": AllowNaN(), "RealColumns": RealColumns(),
			}[name])
		}
	}
	var got, want []complex128
	var err error
	rows := 0
	said := warnings(func() {
		if slices.Contains(c.Options, "signal") {
			got, err = ReadSignal(path, opts...)
			rows = len(got)
		} else if m, failure := ReadMatrix(path, opts...); failure != nil {
			err = failure
		} else {
			got, rows = m.RawCMatrix().Data, m.RawCMatrix().Rows
		}
	})
	for _, v := range slices.Concat(c.Values...) {
		want = append(want, complex(v[0], v[1]))
	}
	right := err == nil && c.Values != nil && rows == len(c.Values) && near(got, want)
	if message := err != nil || said != ""; !right && (!message || !strings.Contains(c.Accept, "message")) || c.Accept == "values" && said != "" {
		t.Errorf("%s %v gives %.200v, %v, %q; want %s", path, c.Options, got[:min(len(got), 8)], err, said, c.Accept)
	}
}

func TestFilesFromInstruments(t *testing.T) { checkFolder(t, "testdata/instruments") }

func TestFilesFromSimulators(t *testing.T) { checkFolder(t, "testdata/simulators") }

func checkFolder(t *testing.T, dir string) {
	var cases map[string]fileCase
	Check(t, json.Unmarshal(Must(os.ReadFile(filepath.Join(dir, "expected.json"))), &cases))
	if files := len(Must(os.ReadDir(dir))) - 1; len(cases) != files {
		t.Errorf("%d cases for %d files", len(cases), files)
	}
	for name, c := range cases {
		c.check(t, filepath.Join(dir, name))
		if _, packed := extensionOf(name); !packed {
			c.check(t, File(t, name+".gz", gzipped(string(Must(os.ReadFile(filepath.Join(dir, name)))))))
		}
	}
}

func gzipped(content string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	Must(w.Write([]byte(content)))
	_ = w.Close() // it writes to memory
	return out.String()
}

package dataio

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

// The files stay in their packages. With -v this prints the counts that docs/formats.md gives.
func TestPublicFilesReadAsInSciPyAndScikitRF(t *testing.T) {
	python := NumPyPython(t)
	var files []struct {
		Kind, Path string
		Arrays     map[string]struct {
			Rows   int
			Values []string
		}
	}
	Check(t, json.Unmarshal(Must(exec.Command(python, "testdata/public.py").Output()), &files))
	counts := map[string]int{}
	for _, f := range files {
		name, verdict := filepath.Base(f.Path), "read alike"
		if len(f.Arrays) == 0 {
			verdict = map[bool]string{true: "refused by the peer", false: "with no numbers"}[f.Arrays == nil]
			if warned := warnings(func() { _, _ = ReadMatrix(f.Path) }); ErrorOf(ReadMatrix(f.Path)) == nil {
				verdict += ", read by us"
				t.Log(name, "is", verdict, warned)
			}
		}
		for array, want := range f.Arrays {
			opts := []Option{AllowNaN(), Array(array)}
			m, err := ReadMatrix(f.Path, opts...)
			if err != nil {
				if verdict = "refused by us"; !strings.Contains(name, "early-eof") { // SciPy reads what is left of that
					t.Errorf("%s %q: %v", name, array, err)
				}
				continue
			}
			values := make([]complex128, len(want.Values))
			for i, text := range want.Values {
				values[i] = Must(strconv.ParseComplex(strings.Trim(text, "()"), 128))
			}
			if counts[f.Kind+" arrays"]++; m.RawCMatrix().Rows != want.Rows || !near(m.RawCMatrix().Data, values) {
				verdict = "misread"
				t.Errorf("%s %q is misread: %.200v", name, array, m.RawCMatrix())
			}
		}
		counts[f.Kind+" files "+verdict]++
	}
	if t.Log(counts); counts["MATLAB files read alike"] == 0 || counts["Touchstone files read alike"] == 0 {
		t.Error("the packages' files were not found")
	}
}

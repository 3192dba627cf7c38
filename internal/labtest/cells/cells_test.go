// Package cells_test runs the cells in testdata on the kernel.
package cells_test

import (
	"encoding/json"
	"go/version"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

func TestCells(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	for _, path := range Must(filepath.Glob("testdata/*.txt")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			labtest.Run(t, readSteps(t, path), "GOPROXY=off")
		})
	}
}

// readSteps reads cells that each end in a line of "--" and the other fields of a step.
func readSteps(t *testing.T, path string) (steps []labtest.Step) {
	code := ""
	for line := range strings.Lines(string(Must(os.ReadFile(path)))) {
		fields, ends := strings.CutPrefix(line, "--")
		if !ends {
			code += line
			continue
		}
		s := labtest.Step{Request: labtest.Request{Code: strings.Trim(code, "\n")}}
		Check(t, json.Unmarshal([]byte("{"+fields+"}"), &s))
		steps, code = append(steps, s), ""
	}
	return steps
}

func TestAGenericMethodAmongStatements(t *testing.T) {
	if labtest.NeedPython(t); version.Compare(version.Lang(runtime.Version()), "go1.27") < 0 {
		t.Skip("needs Go 1.27")
	}
	t.Parallel()
	const declares = `type box struct{ n int }
func (b box) adder[N int | float64](k N) func() N { return func() N { b.n++; return N(b.n) + k } }
next := box{1}.adder(0.5)
next()`
	labtest.Run(t, []labtest.Step{
		{Request: labtest.Request{Code: declares}, Shows: []string{"2.5"}},
		{Request: labtest.Request{Code: "next()"}, Shows: []string{"3.5"}},
	})
}

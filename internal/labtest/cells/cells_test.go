package cells_test

import (
	"encoding/json"
	"go/version"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

// step is a cell and what it must do.
type step struct {
	labtest.Request
	Fails        bool
	MayFail      bool `json:"may_fail"` // with a message, in place of what it shows
	Shows, Hides []string
	Figures      int
	Most         int // characters, if not 0
}

func (s step) allows(got labtest.Result) bool {
	shown := func(text string) bool { return strings.Contains(got.Text, text) }
	if slices.ContainsFunc(s.Hides, shown) || shown("ʹ") || shown("gonb_") || s.Most > 0 && utf8.RuneCountInString(got.Text) > s.Most {
		return false
	}
	if s.MayFail && got.Failed {
		return true
	}
	return got.Failed == s.Fails && got.Figures == s.Figures && !slices.ContainsFunc(s.Shows, func(text string) bool { return !shown(text) })
}

// run runs steps on a new kernel.
func run(t *testing.T, steps []step, env ...string) {
	t.Helper()
	var requests []labtest.Request
	for _, s := range steps {
		requests = append(requests, s.Request)
	}
	for i, got := range labtest.Drive(t, requests, env...) {
		if s := steps[i]; !s.allows(got) {
			t.Errorf("cell %d:\n%s\nwant failure %v, %d figures, %q and not %q\ngot failure %v, %d figures and:\n%.3000s",
				i+1, s.Code, s.Fails, s.Figures, s.Shows, s.Hides, got.Failed, got.Figures, got.Text)
		}
	}
}

func TestCells(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	for _, path := range Must(filepath.Glob("testdata/*.txt")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			run(t, readSteps(t, path), "GOPROXY=off")
		})
	}
	for _, path := range Must(filepath.Glob("testdata/*.json")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			var notebooks map[string][]step
			Check(t, json.Unmarshal(Must(os.ReadFile(path)), &notebooks))
			var steps []step
			for _, name := range slices.Sorted(maps.Keys(notebooks)) {
				steps = append(append(steps, notebooks[name]...), step{Request: labtest.Request{Code: "%reset"}})
			}
			run(t, steps)
		})
	}
}

func TestTheKernelFollowsJupytersProtocol(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	python := os.Getenv("CVNNLAB_NUMPY_PYTHON")
	if python == "" {
		t.Skip("needs CVNNLAB_NUMPY_PYTHON, with .ci/requirements.txt installed")
	}
	_, path := labtest.Jupyter()
	temporary := Must(os.MkdirTemp("", "")) // short enough for sockets
	t.Cleanup(func() { _ = os.RemoveAll(temporary) })
	t.Log(Must(labtest.Execute(temporary, []string{"JUPYTER_PATH=" + path, "TMPDIR=" + temporary}, python, Must(filepath.Abs("testdata/protocol.py")), "-v")))
}

// readSteps reads cells that each end in a line of "--" and the other fields of a step.
func readSteps(t *testing.T, path string) (steps []step) {
	code := ""
	for line := range strings.Lines(string(Must(os.ReadFile(path)))) {
		fields, ends := strings.CutPrefix(line, "--")
		if !ends {
			code += line
			continue
		}
		s := step{Request: labtest.Request{Code: strings.Trim(code, "\n")}}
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
	run(t, []step{
		{Request: labtest.Request{Code: declares}, Shows: []string{"2.5"}},
		{Request: labtest.Request{Code: "next()"}, Shows: []string{"3.5"}},
	})
}

package plots

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/internal/testkit"
)

var (
	goBlock     = regexp.MustCompile("(?s)```go\n(.*?)```")
	pythonBlock = regexp.MustCompile("(?s)```python\n(.*?)```")
	callRow     = regexp.MustCompile("(?m)^\\| `(.+?)` \\| `(.+?)` \\|")
	lonelyErr   = regexp.MustCompile(`^err :=`) // which a cell may repeat, and a function may not
	assignment  = regexp.MustCompile(`^([\w, ]+) :?= `)
)

// translation is the tables of docs/numpy.md as two programs, which record their results under the same keys.
type translation struct{ inGo, inPython strings.Builder }

// addRow adds the results of two calls: the expressions' values, or else the variables that they set.
func (tr *translation) addRow(python, ours string) {
	names := assignment.FindStringSubmatch(ours)
	if names == nil {
		fmt.Fprintf(&tr.inGo, "record(%q, %s)\n", ours, ours)
		if !strings.HasPrefix(ours, "plots.") {
			fmt.Fprintf(&tr.inPython, "record(%q, %s)\n", ours, python)
		}
		return
	}
	fmt.Fprintf(&tr.inGo, "%s\nplots.OK(err)\n", lonelyErr.ReplaceAllString(ours, "err ="))
	if !strings.Contains(ours, "plots.") {
		fmt.Fprintln(&tr.inPython, python)
	}
	for name := range strings.SplitSeq(names[1], ", ") {
		switch name {
		case "err", "df":
		case "vectors", "u", "v", "q", "r": // unique only up to phases; package num tests their identities
			fmt.Fprintln(&tr.inGo, "_ =", name)
		default:
			fmt.Fprintf(&tr.inGo, "record(%q, %[1]s)\n", name)
			if name == "values" {
				tr.inPython.WriteString("values = sorted(values, key=abs, reverse=True)\n")
			}
			fmt.Fprintf(&tr.inPython, "record(%q, %[1]s)\n", name)
		}
	}
}

// results runs a program in dir, and returns what it recorded.
func results(t *testing.T, dir string, command ...string) map[string][]complex128 {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	all := map[string][]complex128{}
	output, err := cmd.Output()
	testkit.Check(t, err)
	for line := range bytes.Lines(output) {
		var r struct {
			Key    string
			Re, Im []float64
		}
		testkit.Check(t, json.Unmarshal(line, &r))
		all[r.Key] = num.Complex(r.Re, r.Im)
	}
	return all
}

func TestTheManualsLinesRunAndAgreeWithPython(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	read := func(path string) string { return string(Must(os.ReadFile(path))) }
	page, dir := read("../docs/numpy.md"), t.TempDir()
	write := func(name, content string) string {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
		return filepath.Join(dir, name)
	}
	testkit.Check(t, os.CopyFS(filepath.Join(dir, "samples"), os.DirFS("../notebooks/samples")))

	var tr translation
	blocks, rows := goBlock.FindAllStringSubmatch(page, -1), callRow.FindAllStringSubmatch(page, -1)
	if len(rows) != strings.Count(page, "\n| `") || len(rows) == 0 {
		t.Fatalf("only %d of the page's rows hold two calls", len(rows))
	}
	tr.inGo.WriteString(blocks[1][1])
	tr.inPython.WriteString(pythonBlock.FindStringSubmatch(page)[1])
	for _, row := range rows {
		tr.addRow(row[1], row[2])
	}
	source := write("main.go", strings.Replace(read("testdata/manual.go"), "// The manual's lines go here.", tr.inGo.String(), 1))
	program := filepath.Join(dir, "manual")
	if output, err := exec.Command("go", "build", "-o", program, source).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	ours := results(t, dir, program)

	python := testkit.NumPyPython(t)
	theirs := results(t, dir, python, write("manual.py", read("testdata/manual.py")+tr.inPython.String()))
	for key, got := range ours {
		if !slices.EqualFunc(got, theirs[key], func(a, b complex128) bool { return cmplx.Abs(a-b) <= 1e-13*max(cmplx.Abs(b), 1) }) {
			t.Errorf("%s is %v, and in Python %v", key, got, theirs[key])
		}
	}
	if t.Log(len(rows), "rows,", len(ours), "results"); len(ours) != len(theirs) {
		t.Errorf("Python has %d results", len(theirs))
	}
}

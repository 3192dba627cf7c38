package manual_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

func read(page string) string {
	return string(Must(os.ReadFile(filepath.Join(labtest.Checkout, page))))
}

// A page's blocks run in order as the cells of a new notebook, beside the sample files. A block
// that starts with its package is a program, and runs as one.
func TestTheGoExamplesRun(t *testing.T) {
	labtest.NeedPython(t)
	pages := []string{"README.md"}
	for _, path := range Must(filepath.Glob(filepath.Join(labtest.Checkout, "docs", "*.md"))) {
		pages = append(pages, "docs/"+filepath.Base(path))
	}
	for _, page := range pages {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			Check(t, os.CopyFS(filepath.Join(dir, "samples"), os.DirFS(filepath.Join(labtest.Checkout, "notebooks", "samples"))))
			requests := []labtest.Request{{Code: "%cd " + dir}}
			for i, block := range labtest.GoBlocks(read(page)) {
				if strings.HasPrefix(block, "package ") {
					t.Log(Must(labtest.Execute(labtest.Checkout, nil, "go", "run", File(t, "main.go", block))))
					continue
				}
				labtest.CheckLayout(t, fmt.Sprint("example ", i+1), block)
				requests = append(requests, labtest.Request{Code: block})
			}
			if len(requests) == 1 {
				return
			}
			for i, got := range labtest.Drive(t, requests) {
				if got.Failed || strings.Contains(got.Text, "warning") {
					t.Errorf("this fails or warns:\n%s\n%s", requests[i].Code, got.Text)
				} else {
					t.Logf("%s\n=> %s", requests[i].Code, got.Text)
				}
			}
		})
	}
}

func TestDocShowsTheExamples(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	step := func(code string, shows ...string) labtest.Step {
		return labtest.Step{Request: labtest.Request{Code: code}, Shows: shows}
	}
	labtest.Run(t, []labtest.Step{
		step("%doc cvnn", "func NewMLP", "Example:\n\n\tnet, err := cvnn.NewMLP(2)", "\tcvnn.Trainer.BayesianDecay\n"),
		step("%doc cvnn.Trainer.BayesianDecay", "Example:", ".BayesianDecay()", "// Output:"),
		step("plots.Bode?", "Example:", "plots.Bode("),
		step("%doc newton.Problem", "Example:", "Scales:"),
	})
}

func TestPapermillPassesParameters(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	python := NumPyPython(t)
	_, section, _ := strings.Cut(read("docs/installing.md"), "## Parameters from papermill")
	notebook := labtest.NotebookOf(labtest.GoBlocks(section)[0], `fmt.Printf("got %T %[1]v, %T %[2]v and %q", units, decay, file)`)
	dir := filepath.Dir(File(t, "fit.ipynb", strings.Replace(notebook, `"metadata": {}`, `"metadata": {"tags": ["parameters"]}`, 1)))
	_, kernels := labtest.Jupyter()
	Check(t, os.CopyFS(filepath.Join(dir, "kernels", "cvnnlab"), os.DirFS(filepath.Join(kernels, "kernels", "gonb"))))
	command := strings.Fields(regexp.MustCompile(`(?m)^papermill fit.ipynb .*$`).FindString(section))
	Must(labtest.Execute(dir, []string{"JUPYTER_PATH=" + dir}, python, append([]string{"-m"}, command...)...))
	if out := labtest.ReadNotebook(t, filepath.Join(dir, "out.ipynb")).Text; !strings.Contains(out, `got int 12, float64 1e-06 and \"b.csv\"`) {
		t.Error(out)
	}
}

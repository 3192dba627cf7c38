package course_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

func TestCommittedNotebooksHaveTheirOutputs(t *testing.T) {
	labtest.CheckFinished(t, filepath.Join(labtest.Checkout, "notebooks"), len(short)+len(long))
}

// The long notebooks run only for a release.
var (
	short = []string{"01", "02", "03", "04", "05", "08"}
	long  = []string{"06", "07", "09", "10", "11", "12", "13", "14", "15", "16"}
)

func TestTheShortNotebooksRun(t *testing.T) {
	labtest.NeedPython(t)
	checkRun(t, short)
}

func TestTheLongNotebooksRun(t *testing.T) {
	labtest.ForRelease(t)
	checkRun(t, long)
}

func checkRun(t *testing.T, names []string) {
	t.Parallel()
	dir := t.TempDir()
	t.Log(Must(labtest.Execute(labtest.Checkout, nil, labtest.Binary, append([]string{"run", "-o", dir}, names...)...)))
	for _, path := range labtest.CheckFinished(t, dir, len(names)) {
		if page := Must(os.ReadFile(strings.TrimSuffix(path, "ipynb") + "html")); !strings.Contains(string(page), "data:image/png") {
			t.Errorf("the HTML of %s has no figure", path)
		}
	}
}

func TestAFailedCellFailsTheRun(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	check := File(t, "check.ipynb", labtest.NotebookOf("%%\nplots.Check(\"XOR has 5 patterns\", cvnn.XOR().Len() == 5)"))
	typo := File(t, "typo.ipynb", labtest.NotebookOf("%%\nnoSuchThing()"))
	err := ErrorOf(labtest.Execute(labtest.Checkout, nil, labtest.Binary, "run", "-o", t.TempDir(), check, typo, File(t, "text.ipynb", "hello")))
	WantError(t, err, "✗ XOR has 5 patterns", "undefined: noSuchThing", "is not a notebook", "check.ipynb, typo.ipynb, text.ipynb")
}

func TestEveryCellIsGofmtClean(t *testing.T) {
	for _, path := range Must(filepath.Glob(filepath.Join(labtest.Checkout, "notebooks", "[0-9]*.ipynb"))) {
		for i, source := range labtest.ReadNotebook(t, path).Code() {
			labtest.CheckLayout(t, fmt.Sprintf("%s, cell %d,", filepath.Base(path), i+1), source)
		}
	}
}

func TestThePaperNotebooksRunOnGoNBAlone(t *testing.T) {
	labtest.ForRelease(t)
	t.Parallel()
	python, path := labtest.Jupyter()
	var spec map[string]any
	const specFile = "kernels/gonb/kernel.json"
	Check(t, json.Unmarshal(Must(os.ReadFile(filepath.Join(path, specFile))), &spec))
	argv, dir := spec["argv"].([]any), t.TempDir()
	spec["argv"] = []any{argv[slices.Index(argv, "--gonb")+1], "--kernel", "{connection_file}", "--go_work", labtest.Checkout}
	Check(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(specFile)), 0o700))
	Check(t, os.WriteFile(filepath.Join(dir, specFile), Must(json.Marshal(spec)), 0o600))
	for _, path := range labtest.OfThePaper()[1:] {
		Must(labtest.Execute(labtest.Checkout, []string{"JUPYTER_PATH=" + dir}, python, "internal/lab/execute.py", path, dir))
		if n := labtest.ReadNotebook(t, filepath.Join(dir, filepath.Base(path))); n.Figures() == 0 || !strings.Contains(n.Text, "✓") {
			t.Errorf("%s drew or checked nothing", path)
		}
	}
}

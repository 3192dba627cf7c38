package lab_test

import (
	"encoding/json"
	"fmt"
	"go/format"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	. "example.com/cvnnlab/internal/testkit"
)

type notebook struct {
	Cells []struct {
		Type    string `json:"cell_type"`
		Count   *int   `json:"execution_count"`
		Source  any
		Outputs []struct {
			Type string `json:"output_type"`
			Name string
			Data map[string]any
		}
	}
	text string
}

func readNotebook(t *testing.T, path string) (n notebook) {
	t.Helper()
	n.text = string(Must(os.ReadFile(path)))
	Check(t, json.Unmarshal([]byte(n.text), &n))
	return n
}

// code returns the source of each code cell, which the format stores whole or in lines.
func (n notebook) code() (cells []string) {
	for _, cell := range n.Cells {
		source, whole := cell.Source.(string)
		if !whole {
			source = fmt.Sprint(cell.Source.([]any)...)
		}
		if cell.Type == "code" {
			cells = append(cells, source)
		}
	}
	return cells
}

func (n notebook) figures() int { return strings.Count(n.text, `"image/png"`) }

// notebookOf returns a notebook of code cells.
func notebookOf(cells ...string) string {
	for i, source := range cells {
		cells[i] = fmt.Sprintf(`{"cell_type": "code", "metadata": {}, "execution_count": null, "outputs": [], "source": %q}`, source)
	}
	return `{"nbformat": 4, "nbformat_minor": 4, "cells": [` + strings.Join(cells, ",") + `],
		"metadata": {"kernelspec": {"name": "gonb", "display_name": "Go (cvnnlab)", "language": "go"}}}`
}

var machinePath = regexp.MustCompile(`[ "](/tmp|/home|/root|/Users|/var)/`)

// checkFinished checks that the notebooks in dir read well with no kernel.
func checkFinished(t *testing.T, dir string, count int) []string {
	t.Helper()
	paths := Must(filepath.Glob(filepath.Join(dir, "[0-9][0-9]-*.ipynb")))
	if len(paths) != count {
		t.Errorf("found %d notebooks", len(paths))
	}
	for _, path := range paths {
		n := readNotebook(t, path)
		if len(n.text) >= 1e6 || n.figures() == 0 || !strings.Contains(n.text, `"✓`) || machinePath.MatchString(n.text) {
			t.Errorf("%s must be under 1 MB (it is %d bytes), with a figure and a passed check, and no machine's paths", path, len(n.text))
		}
		for i, cell := range n.Cells {
			if cell.Type == "code" && cell.Count == nil {
				t.Errorf("%s: cell %d has not run", path, i+1)
			}
			for _, out := range cell.Outputs {
				if out.Type == "error" || out.Name == "stderr" {
					t.Errorf("%s: cell %d complains", path, i+1)
				}
			}
		}
	}
	return paths
}

func TestCommittedNotebooksHaveTheirOutputs(t *testing.T) {
	checkFinished(t, filepath.Join(checkout, "notebooks"), 14)
}

func TestEveryNotebookRuns(t *testing.T) {
	needPython(t)
	t.Parallel()
	dir := t.TempDir()
	t.Log(Must(execute(checkout, nil, binary, "run", "-o", dir)))
	for _, path := range checkFinished(t, dir, 14) {
		if page := Must(os.ReadFile(strings.TrimSuffix(path, "ipynb") + "html")); !strings.Contains(string(page), "data:image/png") {
			t.Errorf("the HTML of %s has no figure", path)
		}
	}
}

func TestAFailedCellFailsTheRun(t *testing.T) {
	needPython(t)
	t.Parallel()
	check := File(t, "check.ipynb", notebookOf("%%\nplots.Check(\"XOR has 5 patterns\", cvnn.XOR().Len() == 5)"))
	typo := File(t, "typo.ipynb", notebookOf("%%\nnoSuchThing()"))
	err := ErrorOf(execute(checkout, nil, binary, "run", "-o", t.TempDir(), check, typo, File(t, "text.ipynb", "hello")))
	WantError(t, err, "✗ XOR has 5 patterns", "undefined: noSuchThing", "is not a notebook", "check.ipynb, typo.ipynb, text.ipynb")
}

// checkLayout compares each paragraph of a cell with gofmt's, as a cell is not a Go file.
func checkLayout(t *testing.T, where, source string) {
	const widest = 104 // fits JupyterLab in a laptop's window
	source = regexp.MustCompile(`(?m)^[%!].*$`).ReplaceAllString(source, "")
	source = regexp.MustCompile(`\n\n+(\S)`).ReplaceAllString(source, "\x00$1")
	for paragraph := range strings.SplitSeq(strings.Trim(source, "\n"), "\x00") {
		if clean, err := format.Source([]byte(paragraph)); err != nil || string(clean) != paragraph {
			t.Errorf("%s is not as gofmt has it (%v):\n%s", where, err, clean)
		}
		for line := range strings.Lines(paragraph) {
			if utf8.RuneCountInString(strings.ReplaceAll(line, "\t", "    ")) > widest {
				t.Errorf("%s has a long line: %s", where, line)
			}
		}
	}
}

func TestEveryCellIsGofmtClean(t *testing.T) {
	for _, path := range Must(filepath.Glob(filepath.Join(checkout, "notebooks", "[0-9]*.ipynb"))) {
		for i, source := range readNotebook(t, path).code() {
			checkLayout(t, fmt.Sprintf("%s, cell %d,", filepath.Base(path), i+1), source)
		}
	}
}

func TestTheReleasedNotebooksStillRun(t *testing.T) {
	needPython(t)
	t.Parallel()
	from, to := t.TempDir(), t.TempDir()
	Check(t, os.CopyFS(from, os.DirFS("testdata/c27ba9e")))
	Must(execute(checkout, nil, binary, append([]string{"run", "-o", to}, Must(filepath.Glob(filepath.Join(from, "*")))...)...))
	checkFinished(t, to, 10)
}

func TestThePaperNotebooksRunOnGoNBAlone(t *testing.T) {
	needPython(t)
	t.Parallel()
	_, env := jupyter()
	var spec map[string]any
	const specFile = "kernels/gonb/kernel.json"
	Check(t, json.Unmarshal(Must(os.ReadFile(filepath.Join(strings.TrimPrefix(env[0], "JUPYTER_PATH="), specFile))), &spec))
	argv, dir := spec["argv"].([]any), t.TempDir()
	spec["argv"] = []any{argv[slices.Index(argv, "--gonb")+1], "--kernel", "{connection_file}", "--go_work", checkout}
	Check(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(specFile)), 0o700))
	Check(t, os.WriteFile(filepath.Join(dir, specFile), Must(json.Marshal(spec)), 0o600))
	python, _ := jupyter()
	for _, path := range Must(filepath.Glob(filepath.Join(checkout, "notebooks", "0[2-7]-*.ipynb"))) {
		Must(execute(checkout, []string{"JUPYTER_PATH=" + dir}, python, "internal/lab/execute.py", path, dir))
		if n := readNotebook(t, filepath.Join(dir, filepath.Base(path))); n.figures() == 0 || !strings.Contains(n.text, "✓") {
			t.Errorf("%s drew or checked nothing", path)
		}
	}
}

package lab_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

type notebook struct {
	Cells []struct {
		Type    string `json:"cell_type"`
		Count   *int   `json:"execution_count"`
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
func checkFinished(t *testing.T, dir string) []string {
	t.Helper()
	paths := Must(filepath.Glob(filepath.Join(dir, "[0-9][0-9]-*.ipynb")))
	if len(paths) != 10 {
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
	checkFinished(t, filepath.Join(checkout, "notebooks"))
}

func TestEveryNotebookRuns(t *testing.T) {
	needPython(t)
	t.Parallel()
	dir := t.TempDir()
	t.Log(Must(execute(checkout, nil, binary, "run", "-o", dir)))
	for _, path := range checkFinished(t, dir) {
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

package labtest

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

// Notebook is a notebook's file.
type Notebook struct {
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
	Text string `json:"-"`
}

// ReadNotebook reads one.
func ReadNotebook(t *testing.T, path string) (n Notebook) {
	t.Helper()
	n.Text = string(Must(os.ReadFile(path)))
	Check(t, json.Unmarshal([]byte(n.Text), &n))
	return n
}

// Code returns the source of each code cell.
func (n Notebook) Code() []string { return n.sources("code") }

// Markdown returns the notebook's text.
func (n Notebook) Markdown() string { return strings.Join(n.sources("markdown"), "\n\n") }

// sources joins the lines of each cell of a type, where the file stores them apart.
func (n Notebook) sources(cellType string) (cells []string) {
	for _, cell := range n.Cells {
		source, whole := cell.Source.(string)
		if !whole {
			source = fmt.Sprint(cell.Source.([]any)...)
		}
		if cell.Type == cellType {
			cells = append(cells, source)
		}
	}
	return cells
}

// Figures counts the figures.
func (n Notebook) Figures() int { return strings.Count(n.Text, `"image/png"`) }

// NotebookOf returns a notebook of code cells.
func NotebookOf(cells ...string) string {
	for i, source := range cells {
		cells[i] = fmt.Sprintf(`{"cell_type": "code", "metadata": {}, "execution_count": null, "outputs": [], "source": %q}`, source)
	}
	return `{"nbformat": 4, "nbformat_minor": 4, "cells": [` + strings.Join(cells, ",") + `],
		"metadata": {"kernelspec": {"name": "gonb", "display_name": "Go (cvnnlab)", "language": "go"}}}`
}

var machinePath = regexp.MustCompile(`[ "](/tmp|/home|/root|/Users|/var)/`)

// CheckFinished checks that the notebooks in dir read well with no kernel.
func CheckFinished(t *testing.T, dir string, count int) []string {
	t.Helper()
	paths := Must(filepath.Glob(filepath.Join(dir, "[0-9][0-9]-*.ipynb")))
	if len(paths) != count {
		t.Errorf("found %d notebooks", len(paths))
	}
	for _, path := range paths {
		n := ReadNotebook(t, path)
		if len(n.Text) >= 1e6 || n.Figures() == 0 || !strings.Contains(n.Text, `"✓`) || machinePath.MatchString(n.Text) {
			t.Errorf("%s must be under 1 MB (it is %d bytes), with a figure and a passed check, and no machine's paths", path, len(n.Text))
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

// OfThePaper returns the paths of the notebooks that walk through it.
func OfThePaper() []string {
	in := func(pattern string) []string {
		return Must(filepath.Glob(filepath.Join(Checkout, "notebooks", pattern)))
	}
	return append(in("0[1-7]-*.ipynb"), in("16-*.ipynb")...)
}

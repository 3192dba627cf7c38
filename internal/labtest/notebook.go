package labtest

import (
	"encoding/json"
	"fmt"
	"os"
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

// Code returns the source of each code cell, which the format stores whole or in lines.
func (n Notebook) Code() (cells []string) {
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

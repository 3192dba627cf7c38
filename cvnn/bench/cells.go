package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// cells times warm cells on our kernel, beside GoNB alone. It must run in a checkout.
func (s *session) cells() {
	output := func(program string, args ...string) []byte {
		cmd := exec.Command(program, args...)
		cmd.Stderr = os.Stderr
		return must(cmd.Output())
	}
	kernel := strings.TrimSpace(string(output("go", "run", "example.com/cvnnlab", "setup")))
	var spec struct{ Metadata struct{ Python string } }
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(kernel, "kernel.json"))), &spec))
	var seconds map[string]float64
	check(json.Unmarshal(output(spec.Metadata.Python, "-c", string(must(peerFiles.ReadFile("peers/cells.py"))), kernel), &seconds))

	for _, peer := range [][2]string{{"gonb", "GoNB, a bare plot"}, {"gonb with import", "GoNB, with the import written out"}} {
		s.compare("a cell that plots a kept result", seconds["plot"], peer[1], seconds[peer[0]])
	}
	row := func(work, cell string) { s.report(work, duration(seconds[cell])) }
	row("the first Tab in a new kernel", "first tab")
	row("a cell that makes and shows a number", "number")
	row("the same, while a 160 MB signal is kept", "number beside signal")
	row("a cell that makes that signal", "make signal")
	row("a cell that reads it", "read signal")
}

package labtest

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"os"
	"os/exec"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

//go:embed drive.py
var driveScript string

// Request is a cell, with what to do to it. drive.py describes the fields.
type Request struct {
	Code      string   `json:"code"`
	Inspect   bool     `json:"inspect"`
	Interrupt []string `json:"interrupt"`
	Input     []string `json:"input"`
	Restart   bool     `json:"restart"`
}

// Result is what a request showed.
type Result struct {
	Text    string
	Failed  bool
	Figures int
}

// Drive sends requests to a new kernel, through Jupyter's own client.
func Drive(t *testing.T, requests []Request, env ...string) (results []Result) {
	t.Helper()
	python, path := Jupyter()
	var terminal bytes.Buffer
	cmd := exec.Command(python, "-c", driveScript)
	cmd.Dir, cmd.Env = t.TempDir(), append(append(os.Environ(), "JUPYTER_PATH="+path), env...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(Must(json.Marshal(requests))), &terminal
	out, err := cmd.Output()
	if err != nil || terminal.Len() > 0 {
		t.Fatalf("%v; the terminal shows:\n%s", err, &terminal)
	}
	Check(t, json.Unmarshal(out, &results))
	return results
}

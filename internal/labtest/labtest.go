// Package labtest runs the built command and its kernel for tests. The tests share the user's
// set-up, and make it if need be. They lie in several packages, so that none of them takes long.
package labtest

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	_ "example.com/cvnnlab/cvnn/bvp" // these are linked so that a change to them voids cached test results
	_ "example.com/cvnnlab/cvnn/iq"
	_ "example.com/cvnnlab/cvnn/keep"
	_ "example.com/cvnnlab/internal/kernel"
	_ "example.com/cvnnlab/internal/lab"
	. "example.com/cvnnlab/internal/testkit"
	_ "example.com/cvnnlab/plots"
)

var (
	// Checkout is the root of the project.
	Checkout = filepath.Dir(Must(Execute(".", nil, "go", "env", "GOMOD")))
	// Binary is the command, once Main has built it.
	Binary string
)

// Main builds the command and runs the tests.
func Main(m *testing.M) {
	dir := Must(os.MkdirTemp("", "cvnnlab-test-"))
	defer func() { _ = os.RemoveAll(dir) }()
	Binary = filepath.Join(dir, "cvnnlab")
	Must(Execute(Checkout, nil, "go", "build", "-buildvcs=false", "-o", Binary, "."))
	m.Run()
}

// Execute returns all that a program printed, which is also in its error.
func Execute(dir string, env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s %v: %w\n%s", program, args, err, out)
	}
	return string(out), err
}

// NeedPython skips a test under -short.
func NeedPython(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs Python")
	}
}

// ForRelease skips a slow check that only a release needs, unless CVNNLAB_RELEASE is set.
func ForRelease(t *testing.T) {
	t.Helper()
	if NeedPython(t); os.Getenv("CVNNLAB_RELEASE") == "" {
		t.Skip("only a release needs this; CVNNLAB_RELEASE=1 runs it")
	}
}

// Jupyter returns the set-up's Python, and the JUPYTER_PATH under which it finds our kernel.
var Jupyter = sync.OnceValues(func() (python, path string) {
	lines := strings.Split(strings.TrimSpace(Must(Execute(Checkout, nil, Binary, "setup"))), "\n")
	kernel := lines[len(lines)-1]
	var spec struct{ Metadata struct{ Python string } }
	Must(0, json.Unmarshal(Must(os.ReadFile(filepath.Join(kernel, "kernel.json"))), &spec))
	return spec.Metadata.Python, filepath.Dir(filepath.Dir(kernel))
})

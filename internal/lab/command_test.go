package lab_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	_ "example.com/cvnnlab/cvnn/bvp"
	_ "example.com/cvnnlab/cvnn/iq" // so that a change to the library voids cached test results
	. "example.com/cvnnlab/internal/testkit"
	_ "example.com/cvnnlab/plots"
)

// These tests drive the built command. They share the user's set-up, and make it if need be.
var (
	checkout = Must(filepath.Abs("../.."))
	binary   string
)

func TestMain(m *testing.M) {
	dir := Must(os.MkdirTemp("", "cvnnlab-test-"))
	defer func() { _ = os.RemoveAll(dir) }()
	binary = filepath.Join(dir, "cvnnlab")
	Must(execute(checkout, nil, "go", "build", "-buildvcs=false", "-o", binary, "."))
	m.Run()
}

// execute returns all that a program printed, which is also in its error.
func execute(dir string, env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s %v: %w\n%s", program, args, err, out)
	}
	return string(out), err
}

func needPython(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs Python")
	}
}

func TestXORNeedsNoPython(t *testing.T) {
	out := Must(execute(t.TempDir(), []string{"PATH="}, binary, "xor", "-trials", "3"))
	if !strings.Contains(out, "cubic, pseudo-Newton") || !strings.Contains(out, "ours, of 3") {
		t.Error(out)
	}
}

func TestMisuse(t *testing.T) {
	for want, args := range map[string][]string{
		`no command "fly"`: {"fly"}, "needs -o": {"run"}, "no notebook nowhere.ipynb": {"run", "nowhere.ipynb", "-o", "out"},
		"no trials": {"xor", "-trials", "0"}, "-port must be": {"-port", "0"}, "unexpected argument": {"xor", "3"},
	} {
		WantError(t, ErrorOf(execute(t.TempDir(), nil, binary, args...)), want)
	}
}

func TestAMissingPrerequisiteIsNamedWithItsCure(t *testing.T) {
	home := "CVNNLAB_HOME=" + t.TempDir()
	WantError(t, ErrorOf(execute(checkout, []string{home, "PATH="}, binary)), "no go command", "go.dev/dl")
	WantError(t, ErrorOf(execute(checkout, []string{home, "CVNNLAB_PYTHON=no-such-python"}, binary)), "no-such-python", "install Python")
	bare := File(t, "python", "#!/bin/sh\necho bare\n")
	Check(t, os.Chmod(bare, 0o700))
	WantError(t, ErrorOf(execute(checkout, []string{home, "CVNNLAB_PYTHON=" + bare}, binary)), "python3-venv")
}

func TestAnotherModuleImportsTheLibrary(t *testing.T) {
	needPython(t) // no Python, but it may download modules
	dir := filepath.Dir(File(t, "main.go", `package main
import ("fmt"; "example.com/cvnnlab/cvnn")
func main() { fmt.Println(cvnn.XOR().Len()) }`))
	for _, args := range [][]string{{"mod", "init", "mine"}, {"mod", "edit", "-replace", "example.com/cvnnlab=" + checkout}, {"mod", "tidy"}} {
		Must(execute(dir, nil, "go", args...))
	}
	if out := Must(execute(dir, nil, "go", "run", ".")); out != "4\n" {
		t.Error(out)
	}
}

func TestAnInstalledBinaryOutlivesItsCheckout(t *testing.T) {
	needPython(t)
	t.Parallel()
	if _, err := os.Stat(filepath.Join(checkout, ".git")); errors.Is(err, os.ErrNotExist) {
		t.Skip("needs a git checkout")
	}
	clone, elsewhere := t.TempDir(), t.TempDir()
	Must(execute(clone, nil, "git", "clone", "--quiet", "--depth=1", "file://"+checkout, "."))
	Must(execute(clone, []string{"GOBIN=" + elsewhere}, "go", "install", "."))
	Check(t, os.RemoveAll(clone))
	Must(execute(elsewhere, nil, "./cvnnlab", "run", "-o", "out", "01"))
	if n := readNotebook(t, filepath.Join(elsewhere, "out", "01-start-here.ipynb")); n.figures() == 0 {
		t.Error("the notebook drew nothing")
	}
}

func TestCellsNeedNoNetworkAfterTheSetUp(t *testing.T) {
	needPython(t)
	Must(execute(checkout, nil, binary, "setup"))
	modules := strings.TrimSpace(Must(execute(checkout, nil, "go", "env", "GOMODCACHE")))
	offline := []string{"GOPROXY=off", "GOSUMDB=sum.golang.org file://" + t.TempDir(), "GOPATH=" + t.TempDir(), "GOMODCACHE=" + modules}
	Must(execute(checkout, offline, binary, "run", "-o", t.TempDir(), "04"))
}

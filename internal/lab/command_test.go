package lab_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

func TestXORNeedsNoPython(t *testing.T) {
	out := Must(labtest.Execute(t.TempDir(), []string{"PATH="}, labtest.Binary, "xor", "-trials", "3"))
	if !strings.Contains(out, "cubic, pseudo-Newton") || !strings.Contains(out, "ours, of 3") {
		t.Error(out)
	}
}

func TestMisuse(t *testing.T) {
	for want, args := range map[string][]string{
		`no command "fly"`: {"fly"}, "needs -o": {"run"}, "no notebook nowhere.ipynb": {"run", "nowhere.ipynb", "-o", "out"},
		"no trials": {"xor", "-trials", "0"}, "-port must be": {"-port", "0"}, "unexpected argument": {"xor", "3"},
	} {
		WantError(t, ErrorOf(labtest.Execute(t.TempDir(), nil, labtest.Binary, args...)), want)
	}
}

func TestAMissingPrerequisiteIsNamedWithItsCure(t *testing.T) {
	home := "CVNNLAB_HOME=" + t.TempDir()
	WantError(t, ErrorOf(labtest.Execute(labtest.Checkout, []string{home, "PATH="}, labtest.Binary)), "no go command", "go.dev/dl")
	WantError(t, ErrorOf(labtest.Execute(labtest.Checkout, []string{home, "CVNNLAB_PYTHON=no-such-python"}, labtest.Binary)), "no-such-python", "install Python")
	bare := File(t, "python", "#!/bin/sh\necho bare\n")
	Check(t, os.Chmod(bare, 0o700))
	WantError(t, ErrorOf(labtest.Execute(labtest.Checkout, []string{home, "CVNNLAB_PYTHON=" + bare}, labtest.Binary)), "python3-venv")
}

func TestAnotherModuleImportsTheLibrary(t *testing.T) {
	labtest.NeedPython(t) // no Python, but it may download modules
	dir := filepath.Dir(File(t, "main.go", `package main
import ("fmt"; "example.com/cvnnlab/cvnn")
func main() { fmt.Println(cvnn.XOR().Len()) }`))
	for _, args := range [][]string{{"mod", "init", "mine"}, {"mod", "edit", "-replace", "example.com/cvnnlab=" + labtest.Checkout}, {"mod", "tidy"}} {
		Must(labtest.Execute(dir, nil, "go", args...))
	}
	if out := Must(labtest.Execute(dir, nil, "go", "run", ".")); out != "4\n" {
		t.Error(out)
	}
}

func TestAnInstalledBinaryOutlivesItsCheckout(t *testing.T) {
	labtest.ForRelease(t)
	t.Parallel()
	if _, err := os.Stat(filepath.Join(labtest.Checkout, ".git")); errors.Is(err, os.ErrNotExist) {
		t.Skip("needs a git checkout")
	}
	clone, elsewhere := t.TempDir(), t.TempDir()
	Must(labtest.Execute(clone, nil, "git", "clone", "--quiet", "--depth=1", "file://"+labtest.Checkout, "."))
	Must(labtest.Execute(clone, []string{"GOBIN=" + elsewhere}, "go", "install", "."))
	Check(t, os.RemoveAll(clone))
	Must(labtest.Execute(elsewhere, nil, "./cvnnlab", "run", "-o", "out", "01"))
	if n := labtest.ReadNotebook(t, filepath.Join(elsewhere, "out", "01-start-here.ipynb")); n.Figures() == 0 {
		t.Error("the notebook drew nothing")
	}
}

func TestCellsNeedNoNetworkAfterTheSetUp(t *testing.T) {
	labtest.NeedPython(t)
	Must(labtest.Execute(labtest.Checkout, nil, labtest.Binary, "setup"))
	modules := strings.TrimSpace(Must(labtest.Execute(labtest.Checkout, nil, "go", "env", "GOMODCACHE")))
	offline := []string{"GOPROXY=off", "GOSUMDB=sum.golang.org file://" + t.TempDir(), "GOPATH=" + t.TempDir(), "GOMODCACHE=" + modules}
	Must(labtest.Execute(labtest.Checkout, offline, labtest.Binary, "run", "-o", t.TempDir(), "04"))
}

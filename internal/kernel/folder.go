package kernel

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"
)

// folder holds a kernel's sockets and kept values. Only the user can read it. It is locked while
// its kernel lives, so the next kernel can remove what a killed one has left.
type folder struct {
	path string
	lock *flock.Flock
}

const (
	folderPrefix = "cvnnlab-kernel-"
	moduleNote   = "module" // names GoNB's folder
)

func newFolder() (*folder, error) {
	parent := os.TempDir()
	if len(parent) > 70 { // a socket's path has some 100 bytes
		parent = "/tmp"
	}
	notes, _ := filepath.Glob(filepath.Join(parent, folderPrefix+"*", moduleNote)) // at worst nothing is removed
	for _, note := range notes {
		if other := lockFolder(filepath.Dir(note)); other != nil {
			other.remove()
		}
	}
	path, err := os.MkdirTemp(parent, folderPrefix)
	if err != nil {
		return nil, err
	}
	f := lockFolder(path)
	if f == nil {
		return nil, errors.New("cannot lock " + path)
	}
	return f, errors.Join(os.Mkdir(f.values(), 0o700), os.Mkdir(f.tools(), 0o700))
}

func lockFolder(path string) *folder {
	f := &folder{path, flock.New(filepath.Join(path, "lock"))}
	if free, _ := f.lock.TryLock(); !free {
		return nil
	}
	return f
}

func (f *folder) values() string { return filepath.Join(f.path, "values") }

// capture is where GoNB copies the output of a running program.
func (f *folder) capture() string { return filepath.Join(f.path, "output") }

// tools is first on GoNB's PATH.
func (f *folder) tools() string { return filepath.Join(f.path, "tools") }

// hastyGo builds a program of ours without collecting garbage, which is a tenth of the time.
const hastyGo = `#!/bin/sh
case "$*" in *" ./` + programDir + `") export GOGC=off GOMEMLIMIT=1GiB ;; esac
exec '%s' "$@"
`

// hasten gives GoNB that go command, and a goimports that does nothing, since GoNB runs it on a file
// that is not built. The function that it returns takes them away. If it fails, cells are a little slower.
func (f *folder) hasten() func() {
	goimports, goCommand := filepath.Join(f.tools(), "goimports"), filepath.Join(f.tools(), "go")
	if nothing, err := exec.LookPath("true"); err == nil {
		_ = os.Symlink(nothing, goimports)
	}
	if path, err := exec.LookPath("go"); err == nil {
		_ = os.WriteFile(goCommand, fmt.Appendf(nil, hastyGo, strings.ReplaceAll(path, "'", `'\''`)), 0o700)
	}
	return func() { _, _ = os.Remove(goimports), os.Remove(goCommand) }
}

// adopt has GoNB's folder removed with this one.
func (f *folder) adopt(module string) error {
	return os.WriteFile(filepath.Join(f.path, moduleNote), []byte(filepath.Base(module)), 0o600)
}

// remove leaves what it cannot remove to the system's cleaning of temporary files.
func (f *folder) remove() {
	if name, _ := os.ReadFile(filepath.Join(f.path, moduleNote)); strings.HasPrefix(string(name), "gonb_") {
		_ = os.RemoveAll(filepath.Join(os.TempDir(), filepath.Base(string(name))))
	}
	_ = os.RemoveAll(f.path)
	_ = f.lock.Unlock()
}

// tidy removes every file of values but the live ones.
func (f *folder) tidy(live []string) {
	entries, _ := os.ReadDir(f.values()) // the next cell reports a folder that is gone
	for _, entry := range entries {
		if !slices.Contains(live, entry.Name()) {
			_ = os.Remove(filepath.Join(f.values(), entry.Name()))
		}
	}
}

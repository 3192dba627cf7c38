package lab

import (
	"io"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	. "example.com/cvnnlab/internal/testkit"
)

func TestLayingOutNeverOverwritesEdits(t *testing.T) {
	dir := t.TempDir()
	layOut := func(version string) {
		file := &fstest.MapFile{Data: []byte(version)}
		files := fstest.MapFS{"notebooks/edited.ipynb": file, "notebooks/plain.ipynb": file, "notebooks/deleted.ipynb": file, "notebooks/theirs.ipynb": file}
		Check(t, (&Lab{log: io.Discard}).layOut(dir, course(files)))
	}
	Check(t, os.WriteFile(filepath.Join(dir, "theirs.ipynb"), []byte("mine"), 0o600))
	layOut("1")
	Check(t, os.WriteFile(filepath.Join(dir, "edited.ipynb"), []byte("mine"), 0o600))
	Check(t, os.Remove(filepath.Join(dir, "deleted.ipynb")))
	layOut("2")
	layOut("3")
	for name, want := range map[string]string{"edited": "mine", "theirs": "mine", "plain": "3", "deleted": "3"} {
		if got := string(Must(os.ReadFile(filepath.Join(dir, name+".ipynb")))); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestRunningNeverOverwritesEdits(t *testing.T) {
	dir, files := t.TempDir(), fstest.MapFS{"notebooks/01-first.ipynb": {Data: []byte("ours")}}
	Check(t, (&Lab{log: io.Discard}).layOut(dir, course(files)))
	Must(locate(files, t.TempDir(), dir, nil))
	Check(t, os.WriteFile(filepath.Join(dir, "01-first.ipynb"), []byte("mine"), 0o600))
	WantError(t, ErrorOf(locate(files, t.TempDir(), dir, nil)), "would replace your", "01-first.ipynb")
	t.Chdir(dir)
	for _, names := range [][]string{nil, {"01"}} {
		if got := Must(os.ReadFile(Must(locate(files, t.TempDir(), ".", names))[0])); string(got) != "mine" {
			t.Errorf("in the workspace, %q runs %q", names, got)
		}
	}
}

func TestAStepIsRepeatedUntilItIsWhole(t *testing.T) {
	l, runs := &Lab{home: t.TempDir(), log: io.Discard}, 0
	proof := filepath.Join(l.home, "made")
	step := func(err error) error {
		return l.once("step", proof, func() error { runs++; Check(t, os.WriteFile(proof, nil, 0o600)); return err })
	}
	WantError(t, step(io.ErrUnexpectedEOF), "EOF")
	Check(t, step(nil))
	if Check(t, step(nil)); runs != 2 {
		t.Errorf("a failure and two starts ran the step %d times", runs)
	}
	Check(t, os.Remove(proof))
	if Check(t, step(nil)); runs != 3 {
		t.Error("what was deleted was not made again")
	}
}

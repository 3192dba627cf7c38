// Package protocol_test checks the kernel against Jupyter's messaging specification.
package protocol_test

import (
	"os"
	"path/filepath"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

func TestTheKernelFollowsJupytersProtocol(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	python := NumPyPython(t)
	_, path := labtest.Jupyter()
	temporary := Must(os.MkdirTemp("", "")) // short enough for sockets
	t.Cleanup(func() { _ = os.RemoveAll(temporary) })
	t.Log(Must(labtest.Execute(temporary, []string{"JUPYTER_PATH=" + path, "TMPDIR=" + temporary}, python, Must(filepath.Abs("testdata/protocol.py")), "-v")))
}

package dataio

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	. "example.com/cvnnlab/internal/testkit"
)

var hdf5Rounds = flag.Int("hdf5-rounds", 40, "generated HDF5 and v7.3 files of each kind")

func TestHDF5ReadsAsInH5py(t *testing.T) {
	var cases []struct {
		Path, Name, Values string
		Refused            bool
	}
	script := exec.Command(NumPyPython(t), "testdata/hdf5.py", t.TempDir(), fmt.Sprint(*hdf5Rounds))
	script.Stderr = os.Stderr
	Check(t, json.Unmarshal(Must(script.Output()), &cases))
	refused := 0
	for i, c := range cases {
		var got *mat.CDense
		var err error
		root := []string{"", "/"}[i%2]
		warnings(func() { got, err = ReadMatrix(c.Path, Array(root+c.Name)) })
		switch {
		case err != nil && c.Refused && !strings.Contains(err.Error(), "damaged"):
			refused++
		case err != nil:
			t.Errorf("%s: %v", c.Name, err)
		case !mat.CEqual(got, Must(ReadMatrix(c.Values))):
			t.Errorf("%s of %s is misread", c.Name, c.Path)
		}
	}
	if t.Logf("%d datasets, of which %d were refused", len(cases), refused); refused > len(cases)/2 {
		t.Error("too few were compared")
	}
}

// Each byte of a file's structure is spoilt in turn. None may crash the library, or hang it.
func TestSpoiltHDF5IsReadOrRefused(t *testing.T) {
	whole := Must(os.ReadFile("testdata/simulators/h5py.h5"))
	for at := range 1400 {
		content := slices.Clone(whole)
		content[at] ^= 0x41
		if _, err := ReadMatrix(File(t, "x.h5", string(content))); err != nil && strings.Contains(err.Error(), "panicked") {
			t.Errorf("byte %d: %v", at, err)
		}
	}
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.h5", string(whole[:len(whole)-8])))), "cut short")
	WantError(t, ErrorOf(ReadMatrix("testdata/simulators/v73.mat", MaxValues(5))), "limit of 5")
}

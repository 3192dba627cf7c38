// Package cases_test runs small notebooks on the kernel.
package cases_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

func TestCases(t *testing.T) {
	labtest.NeedPython(t)
	for _, path := range Must(filepath.Glob("testdata/*.json")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			var notebooks map[string][]labtest.Step
			Check(t, json.Unmarshal(Must(os.ReadFile(path)), &notebooks))
			var steps []labtest.Step
			for _, name := range slices.Sorted(maps.Keys(notebooks)) {
				steps = append(append(steps, notebooks[name]...), labtest.Step{Request: labtest.Request{Code: "%reset"}})
			}
			labtest.Run(t, steps)
		})
	}
}

// Package releases_test runs the notebooks of earlier releases.
package releases_test

import (
	"os"
	"path/filepath"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

func TestTheReleasedNotebooksStillRun(t *testing.T) {
	labtest.ForRelease(t)
	t.Parallel()
	for release, count := range map[string]int{"c27ba9e": 10, "52f1ba1": 14} {
		t.Run(release, func(t *testing.T) {
			t.Parallel()
			from, to := t.TempDir(), t.TempDir()
			Check(t, os.CopyFS(from, os.DirFS("testdata/"+release)))
			Must(labtest.Execute(labtest.Checkout, nil, labtest.Binary, append([]string{"run", "-o", to}, Must(filepath.Glob(filepath.Join(from, "*")))...)...))
			labtest.CheckFinished(t, to, count)
		})
	}
}

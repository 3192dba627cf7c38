// Package testkit holds what the tests of several packages share.
package testkit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Must returns v, and panics if err is not nil.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// ErrorOf returns err.
func ErrorOf[T any](_ T, err error) error { return err }

// Check ends the test if err is not nil.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WantError fails the test unless err holds each of the phrases.
func WantError(t testing.TB, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got error %v, want one with %q", err, phrase)
		}
	}
}

// File writes a temporary file and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// NumPyPython returns the Python of the checks against other programs, or skips the test.
func NumPyPython(t *testing.T) string {
	t.Helper()
	python := os.Getenv("CVNNLAB_NUMPY_PYTHON")
	if python == "" || testing.Short() {
		t.Skip("set CVNNLAB_NUMPY_PYTHON to a Python with .ci/requirements.txt")
	}
	return python
}

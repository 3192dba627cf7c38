package lab

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

//go:embed execute.py
var executeScript string

// Execute runs notebooks with no browser and writes each as .ipynb and .html to dir. A name is
// a path, which runs in its own folder, or the start of the name of one of ours, which runs in
// a temporary one. No names stand for all of ours.
func Execute(ctx context.Context, files fs.FS, log io.Writer, dir string, names []string) error {
	scratch, err := os.MkdirTemp("", "cvnnlab-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	paths, err := locate(files, scratch, dir, names)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	l, err := Prepare(ctx, files, log)
	if err != nil {
		return err
	}
	var failed []string
	for _, path := range paths {
		began := time.Now()
		l.say("%s ", filepath.Base(path))
		if err := l.execute(ctx, path, dir); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			failed = append(failed, filepath.Base(path))
			l.say("failed: %v\n", err)
		} else {
			l.say("%.0f s\n", time.Since(began).Seconds())
		}
	}
	if failed != nil {
		return fmt.Errorf("these failed: %s", strings.Join(failed, ", "))
	}
	return nil
}

// locate returns the path of each named notebook, unpacking ours into scratch. The output goes to dir.
func locate(files fs.FS, scratch, dir string, names []string) (paths []string, err error) {
	ours := shipped(files)
	if len(names) == 0 {
		names = ours
	}
	for _, path := range names {
		if i := slices.IndexFunc(ours, func(n string) bool { return strings.HasPrefix(n, path) }); i >= 0 {
			if path = ours[i]; !exists(path) { // a copy in the working directory comes first
				if path, err = unpack(files, ours[i], scratch, dir); err != nil {
					return nil, err
				}
			}
		} else if info, err := os.Stat(path); err != nil || info.IsDir() {
			return nil, fmt.Errorf("there is no notebook %s; give a path, or one of %s", path, strings.Join(ours, ", "))
		}
		if slices.ContainsFunc(paths, func(p string) bool { return filepath.Base(p) == filepath.Base(path) }) {
			return nil, fmt.Errorf("two notebooks are named %s, and one's output would replace the other's", filepath.Base(path))
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// unpack writes one of our notebooks to scratch, unless its output would replace a user's work in dir.
func unpack(files fs.FS, name, scratch, dir string) (string, error) {
	content, _ := fs.ReadFile(files, "notebooks/"+name) // it is embedded
	target := filepath.Join(dir, name)
	if theirs, err := os.ReadFile(target); err == nil && !bytes.Equal(theirs, content) && exists(filepath.Join(dir, workspaceRecord)) {
		return "", fmt.Errorf("the output would replace your %s; give that path to run your version, or choose another folder with -o", target)
	}
	path := filepath.Join(scratch, name)
	return path, os.WriteFile(path, content, 0o600)
}

func (l *Lab) execute(ctx context.Context, notebook, dir string) error {
	cmd, sweep := l.jupyter(ctx, "-c", executeScript, notebook, dir)
	defer sweep()
	_, err := output(cmd)
	return err
}

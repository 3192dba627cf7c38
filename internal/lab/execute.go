package lab

import (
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
	paths, err := locate(files, scratch, names)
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

// locate returns the path of each named notebook, unpacking ours into scratch.
func locate(files fs.FS, scratch string, names []string) (paths []string, err error) {
	ours := shipped(files)
	if len(names) == 0 {
		names = ours
	} else {
		ours = slices.DeleteFunc(ours, exists) // a file in the working directory comes first
	}
	for _, name := range names {
		path := name
		if i := slices.IndexFunc(ours, func(n string) bool { return strings.HasPrefix(n, name) }); i >= 0 {
			content, _ := fs.ReadFile(files, "notebooks/"+ours[i]) // it is embedded
			path = filepath.Join(scratch, ours[i])
			if err := os.WriteFile(path, content, 0o600); err != nil {
				return nil, err
			}
		} else if info, err := os.Stat(name); err != nil || info.IsDir() {
			return nil, fmt.Errorf("there is no notebook %s; give a path, or one of %s", name, strings.Join(shipped(files), ", "))
		}
		if slices.ContainsFunc(paths, func(p string) bool { return filepath.Base(p) == filepath.Base(path) }) {
			return nil, fmt.Errorf("two notebooks are named %s, and one's output would replace the other's", filepath.Base(path))
		}
		paths = append(paths, path)
	}
	return paths, nil
}

func (l *Lab) execute(ctx context.Context, notebook, dir string) error {
	cmd, sweep := l.jupyter(ctx, "-c", executeScript, notebook, dir)
	defer sweep()
	_, err := output(cmd)
	return err
}

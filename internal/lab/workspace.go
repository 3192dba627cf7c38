package lab

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/cvnnlab/internal/atomicfile"
)

// workspaceRecord marks a workspace, and holds a digest of each file as it was laid out.
const workspaceRecord = ".cvnnlab.json"

// shipped returns the names of the embedded notebooks, in reading order.
func shipped(files fs.FS) []string {
	names, _ := fs.Glob(files, "notebooks/*.ipynb") // the pattern is well formed
	for i, name := range names {
		names[i] = path.Base(name)
	}
	return names
}

// course returns the notebooks and the sample files, by their paths in a workspace.
func course(files fs.FS) map[string][]byte {
	samples, _ := fs.Glob(files, "notebooks/samples/*") // the pattern is well formed
	contents := map[string][]byte{}
	for _, name := range shipped(files) {
		contents[name], _ = fs.ReadFile(files, "notebooks/"+name) // it is embedded
	}
	for _, name := range samples {
		contents[strings.TrimPrefix(name, "notebooks/")], _ = fs.ReadFile(files, name)
	}
	return contents
}

// workspace returns the folder that JupyterLab shows, with the notebooks and the manual in it.
func (l *Lab) workspace(dir string) (string, error) {
	if dir == "" && l.checkout {
		dir = filepath.Join(l.source, "notebooks")
		if err := l.layOut(filepath.Join(dir, manualFolder), manual(os.DirFS(l.source))); err != nil {
			l.say("The manual is only in docs, since it cannot be copied beside the notebooks: %v\n", err)
		}
		return dir, nil
	}
	if dir == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(home, "cvnnlab-notebooks")
	}
	if err := l.layOut(dir, course(l.files)); err != nil {
		return "", err
	}
	if err := l.layOut(filepath.Join(dir, manualFolder), manual(l.files)); err != nil {
		return "", err
	}
	return filepath.Abs(dir)
}

// layOut writes the files that dir lacks, and updates those still exactly as it wrote them.
func (l *Lab) layOut(dir string, contents map[string][]byte) error {
	digest := func(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
	record, written := filepath.Join(dir, workspaceRecord), map[string]string{}
	if text, _ := os.ReadFile(record); json.Unmarshal(text, &written) != nil || written == nil {
		written = map[string]string{} // every file present then counts as the user's
	}
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		ours, target := contents[name], filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return err
		}
		theirs, err := os.ReadFile(target)
		switch {
		case err == nil && digest(theirs) == digest(ours):
		case errors.Is(err, fs.ErrNotExist) || err == nil && digest(theirs) == written[name]:
			if err := atomicfile.WriteBytes(target, ours); err != nil {
				return err
			}
		case written[name] != digest(ours):
			l.say("Kept your %s. Rename it to get this version's beside it.\n", name)
		}
		written[name] = digest(ours)
	}
	text, err := json.MarshalIndent(written, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(record, text)
}

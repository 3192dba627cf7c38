package lab

import (
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

// checkLinks follows the links of the files that match some patterns. A viewer makes an anchor of each heading.
func checkLinks(t *testing.T, files fs.FS, anchor func(heading string) string, patterns ...string) {
	followed := 0
	for _, pattern := range patterns {
		for _, name := range Must(fs.Glob(files, pattern)) {
			for _, link := range markdownLink.FindAllStringSubmatch(string(Must(fs.ReadFile(files, name))), -1) {
				target := name
				if link[1] != "" {
					target = path.Join(path.Dir(name), link[1])
				}
				page, err := fs.ReadFile(files, target)
				leadsThere := func(h []string) bool { return anchor(h[1]) == link[2] }
				if followed++; err != nil || link[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(string(page), -1), leadsThere) {
					t.Errorf("%s: the link %s leads nowhere", name, link[0])
				}
			}
		}
	}
	if followed < 50 {
		t.Errorf("only %d links were followed", followed)
	}
}

func TestLinksWorkInTheRepositoryAndBesideTheNotebooks(t *testing.T) {
	checkout := os.DirFS("../..")
	inJupyterLab := func(heading string) string { return strings.ReplaceAll(heading, " ", "-") }
	elsewhere := func(heading string) string {
		return strings.ToLower(punctuation.ReplaceAllString(inJupyterLab(heading), ""))
	}
	checkLinks(t, checkout, elsewhere, "README.md", "docs/*.md")

	dir := Must((&Lab{files: checkout, log: io.Discard}).workspace(t.TempDir()))
	checkLinks(t, os.DirFS(dir), inJupyterLab, "*.ipynb", "manual/*.md")
	Must(os.Stat(dir + "/samples/filter.s2p"))
}

package lab

import (
	"io/fs"
	"path"
	"regexp"
	"strings"
)

// manualFolder lies beside the notebooks, since JupyterLab shows nothing above them.
const manualFolder = "manual"

var (
	markdownLink = regexp.MustCompile(`\]\(([\w./-]+\.\w+)?(?:#([^()\s]+))?\)`) // to a file or a heading, and not a URL
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation  = regexp.MustCompile(`[^\pL\pN -]`)
)

// manual returns the README and the files of docs by their names, with links that work in manualFolder.
func manual(files fs.FS) map[string][]byte {
	sources, _ := fs.Glob(files, "docs/*") // the pattern is well formed
	pages := map[string][]byte{}
	for _, source := range append(sources, "README.md") {
		content, err := fs.ReadFile(files, source)
		if err != nil {
			continue
		}
		if path.Ext(source) == ".md" {
			content = markdownLink.ReplaceAllFunc(content, func(link []byte) []byte {
				parts := markdownLink.FindStringSubmatch(string(link))
				return []byte("](" + relink(files, source, parts[1], parts[2]) + ")")
			})
		}
		pages[path.Base(source)] = content
	}
	return pages
}

// relink returns where a link of the page source leads from manualFolder.
func relink(files fs.FS, source, target, fragment string) string {
	if target != "" {
		source = path.Join(path.Dir(source), target)
		target = path.Base(source)
	}
	if beside, is := strings.CutPrefix(source, "notebooks/"); is {
		target = "../" + beside
	}
	if fragment == "" {
		return target
	}
	// Other viewers of Markdown drop a heading's capitals and punctuation from its anchor. JupyterLab keeps them.
	page, _ := fs.ReadFile(files, source)
	for _, h := range heading.FindAllStringSubmatch(string(page), -1) {
		if anchor := strings.ReplaceAll(h[1], " ", "-"); strings.ToLower(punctuation.ReplaceAllString(anchor, "")) == fragment {
			return target + "#" + anchor
		}
	}
	return target + "#" + fragment
}

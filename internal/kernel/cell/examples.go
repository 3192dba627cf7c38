package cell

import (
	"bytes"
	"context"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// examples returns what to add to the documentation of a name in one of our packages: the code of
// its Example functions. For the name "" it also lists the other names that have some.
func (p *packages) examples(ctx context.Context, path, name string) (text string) {
	if !strings.HasPrefix(path, module+"/") {
		return ""
	}
	dir, err := p.run(ctx, "", "go", "list", "-find", "-f", "{{.Dir}}", path)
	if err != nil {
		return ""
	}
	all := examplesIn(strings.TrimSpace(string(dir)))
	for _, code := range all[name] {
		text += "\n\nExample:\n" + code
	}
	if delete(all, ""); name == "" && len(all) > 0 {
		text += "\n\nThese names have examples, which %doc shows:\n"
		for _, other := range slices.Sorted(maps.Keys(all)) {
			text += "\n\t" + filepath.Base(path) + "." + other
		}
	}
	return text
}

// exampleName matches ExampleType_Method_suffix, in which each part is optional.
var exampleName = regexp.MustCompile(`^Example(\w*?)(_[a-z]\w*)?$`)

// examplesIn returns the bodies of a folder's Example functions, by the name that they are for.
func examplesIn(dir string) map[string][]string {
	all := map[string][]string{}
	entries, _ := os.ReadDir(dir) // help does without what it cannot read
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		source, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		if !bytes.Contains(source, []byte("\nfunc Example")) {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
		if err != nil {
			continue
		}
		for _, declaration := range file.Decls {
			if f, is := declaration.(*ast.FuncDecl); is && f.Body != nil && exampleName.MatchString(f.Name.Name) {
				name := strings.ReplaceAll(exampleName.FindStringSubmatch(f.Name.Name)[1], "_", ".")
				body := source[f.Body.Lbrace+1-file.FileStart : f.Body.Rbrace-file.FileStart]
				all[name] = append(all[name], strings.TrimRight(string(body), "\n"))
			}
		}
	}
	return all
}

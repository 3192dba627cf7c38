package cell

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	module     = "example.com/cvnnlab"
	keepPath   = module + "/cvnn/keep"
	plotsPath  = module + "/plots"
	gonbuiPath = "github.com/janpfeifer/gonb/gonbui"
	gonumPlot  = "gonum.org/v1/plot"
)

// usual packages are found without a search, and before any namesake.
var usual = []string{
	module + "/cvnn", module + "/cvnn/bvp", module + "/cvnn/dataio", module + "/cvnn/experiment", module + "/cvnn/iq",
	module + "/cvnn/auto", module + "/cvnn/newton", module + "/cvnn/num", module + "/cvnn/onnx", module + "/cvnn/table", plotsPath, keepPath,
	"gonum.org/v1/gonum/mat", "gonum.org/v1/gonum/floats", "gonum.org/v1/gonum/cmplxs", "gonum.org/v1/gonum/stat",
	gonumPlot, gonumPlot + "/plotter", gonumPlot + "/vg", gonbuiPath,
	"context", "errors", "fmt", "math", "math/cmplx", "os", "slices", "strings", "time",
}

func usualPath(name string) string {
	for _, path := range usual {
		if path == name || strings.HasSuffix(path, "/"+name) {
			return path
		}
	}
	return ""
}

// packages loads the types of packages as the cells' module resolves them.
type packages struct {
	dir        string
	exports    map[string]string // the compiler's export data, by path
	isStandard set
	importer   types.Importer
	aliases    map[string]string // by path; they stay the same, since kept text holds them
	paths      map[string]string // by alias
	guesses    map[string]string // the path last taken for a name
	std        map[string]string
	// fruitless says when a search last failed. It is slow, and a failing cell is compiled again.
	fruitless map[string]time.Time
}

func newPackages(dir string) *packages {
	p := &packages{
		dir: dir, exports: map[string]string{}, isStandard: set{},
		aliases: map[string]string{}, paths: map[string]string{}, guesses: map[string]string{}, fruitless: map[string]time.Time{},
	}
	p.forget()
	return p
}

// forget has packages read anew, in case they have been edited. The standard ones have not.
func (p *packages) forget() {
	maps.DeleteFunc(p.exports, func(path, export string) bool {
		_, err := os.Stat(export) // Go's cache may have been cleaned
		return !p.isStandard[path] || err != nil
	})
	p.importer = importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(p.exports[path]) })
}

func (p *packages) run(ctx context.Context, input, program string, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = p.dir, strings.NewReader(input), &complaint
	out, err := cmd.Output()
	if err != nil && complaint.Len() > 0 {
		err = errors.New(strings.TrimSpace(complaint.String()))
	}
	return out, err
}

// list compiles those of the packages that are not yet known.
func (p *packages) list(ctx context.Context, paths ...string) error {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return p.exports[path] != "" || path == "unsafe" })
	if len(paths) == 0 {
		return nil
	}
	out, err := p.run(ctx, "", "go", append([]string{"list", "-e", "-export", "-deps", "-json=ImportPath,Export,Standard,Error", "--"}, paths...)...)
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var entry struct {
			ImportPath, Export string
			Standard           bool
			Error              *struct{ Err string }
		}
		if err := list.Decode(&entry); err != nil {
			return err
		}
		p.isStandard[entry.ImportPath] = entry.Standard
		if p.exports[entry.ImportPath] = entry.Export; entry.Error != nil && err == nil {
			err = errors.New(strings.TrimSpace(entry.Error.Err))
		}
	}
	return err
}

func (p *packages) load(ctx context.Context, path string) (*types.Package, error) {
	if err := p.list(ctx, path); err != nil {
		return nil, err
	}
	return p.importer.Import(path)
}

// fetch loads a package, and first gets its module if that is missing and get is set.
func (p *packages) fetch(ctx context.Context, path string, get bool) (*types.Package, error) {
	pkg, err := p.load(ctx, path)
	if first, _, _ := strings.Cut(path, "/"); err != nil && get && strings.Contains(first, ".") && strings.Contains(err.Error(), "module") {
		if _, err := p.run(ctx, "", "go", "get", "--", path); err != nil {
			return nil, err
		}
		return p.load(ctx, path)
	}
	return pkg, err
}

// alias returns the name by which programs import a package. No name of the user's can hide it.
func (p *packages) alias(path, name string) string {
	if p.aliases[path] == "" {
		alias := name + packageMark + strconv.Itoa(len(p.aliases))
		p.aliases[path], p.paths[alias] = alias, path
	}
	return p.aliases[path]
}

// guess returns the path of a package that has a name and some members, or "".
func (p *packages) guess(ctx context.Context, name string, members set, get bool) string {
	fits := func(path string) bool {
		if path == "" {
			return false
		}
		pkg, err := p.fetch(ctx, path, get)
		return err == nil && !slices.ContainsFunc(slices.Collect(maps.Keys(members)), func(m string) bool { return pkg.Scope().Lookup(m) == nil })
	}
	path := p.guesses[name]
	if !fits(path) {
		path = usualPath(name)
	}
	if path == "" && len(members) == 0 {
		path = p.standard(ctx)[name]
	}
	if !fits(path) && !strings.HasPrefix(path, module) {
		path = p.search(ctx, name, members)
	}
	if fits(path) {
		if len(members) > 0 {
			p.guesses[name] = path
		}
		return path
	}
	// With a misspelled member, the error should name that and not the package.
	for _, path := range []string{p.guesses[name], usualPath(name)} {
		if path != "" {
			return path
		}
	}
	return ""
}

// standard returns the paths of the standard packages by name. Of namesakes it takes the one that
// an analysis is likelier to mean.
func (p *packages) standard(ctx context.Context) map[string]string {
	if p.std == nil {
		out, err := p.run(ctx, "", "go", "list", "-find", "std")
		if err != nil {
			return nil
		}
		p.std = map[string]string{}
		for _, path := range append(strings.Fields(string(out)), "encoding/json", "math/rand/v2") {
			if !strings.Contains(path, "internal") && !strings.HasPrefix(path, "vendor/") {
				p.std[importSpec{path: path}.key()] = path
			}
		}
	}
	return p.std
}

// search asks goimports, as GoNB does.
func (p *packages) search(ctx context.Context, name string, members set) string {
	source := "package main\n"
	for _, member := range slices.Sorted(maps.Keys(members)) {
		if !token.IsExported(member) {
			return ""
		}
		source += fmt.Sprintf("var _ = %s.%s\n", name, member)
	}
	if time.Since(p.fruitless[source]) < 5*time.Second {
		return ""
	}
	out, _ := p.run(ctx, source, "goimports", "-srcdir", p.dir) // a failure leaves the name undefined
	file, err := parser.ParseFile(token.NewFileSet(), "", out, parser.ImportsOnly)
	if err != nil || len(file.Imports) != 1 {
		p.fruitless[source] = time.Now()
		return ""
	}
	return strings.Trim(file.Imports[0].Path.Value, `"`)
}

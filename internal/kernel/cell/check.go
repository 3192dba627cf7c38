package cell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// compiler makes one cell's program, on a copy of the session's state.
type compiler struct {
	*state
	ctx      context.Context
	session  *Session
	packages *packages
	cell     *Cell
	own      []*declaration          // the cell's, whose mistakes fail it
	vars     map[string]*declaration // of the kept variables and the new ones, by symbol
	pointers map[string]*declaration // to those, by name
	stored   map[string]string       // the names of the kept values, by the symbols that load them
	broken   map[*declaration]string // earlier ones that no longer compile, and why
	hopeless map[*declaration]bool   // those whose stubs do not compile either
	keeper   *declaration
}

func (s *Session) newCompiler(ctx context.Context, cell *Cell) *compiler {
	return &compiler{
		state: s.clone(), ctx: ctx, session: s, packages: s.packages, cell: cell,
		vars: map[string]*declaration{}, pointers: map[string]*declaration{}, stored: map[string]string{}, broken: map[*declaration]string{}, hopeless: map[*declaration]bool{},
		keeper: generated(position{}, fmt.Sprintf("var %s *%s.Cell", keeperName, s.packages.alias(keepPath, "keep"))),
	}
}

// fresh returns a name that no other has.
func (c *compiler) fresh(name string) string {
	c.session.serial++
	return fmt.Sprint(name, mark, c.session.serial)
}

var several = generated(position{}, "func "+severalName+"(...interface{}) {}")

func (c *compiler) lookup(name string) *declaration {
	switch name {
	case keeperName:
		return c.keeper
	case severalName:
		return several
	}
	d, _ := c.declared(name)
	return cmp.Or(c.vars[name], c.pointers[name], c.frozen[name], d)
}

// isStub tells whether a declaration that no longer compiles stays in programs, to fail if it is
// called. A type that lost a method would behave differently in silence.
func (c *compiler) isStub(d *declaration) bool {
	return c.broken[d] != "" && !c.hopeless[d] && (d.receiver != "" || c.frozen[d.name()] == d)
}

// needs returns the roots and all the declarations that they may refer to. Any method of a type may run.
func (c *compiler) needs(roots []*declaration) (all []*declaration) {
	add := func(d *declaration) {
		if d != nil && (c.broken[d] == "" || c.isStub(d)) && !slices.Contains(all, d) {
			all = append(all, d)
		}
	}
	for _, d := range roots {
		add(d)
	}
	for i := 0; i < len(all); i++ {
		d := all[i]
		for _, m := range d.free {
			if !d.qualifies(m) && (!c.isStub(d) || m.offset < d.body) {
				add(c.lookup(c.nameIn(d, m)))
			}
		}
		for _, key := range d.keys {
			add(c.lookup(key))
		}
		for _, method := range c.declarations {
			if d.kind == token.TYPE && method.receiver == d.name() {
				add(method)
			}
		}
	}
	return all
}

// nameIn returns the name that a declaration's mention has in programs.
func (c *compiler) nameIn(d *declaration, m mention) string {
	if d.qualifies(m) {
		if path := cmp.Or(c.imports[m.name].path, d.packages[m.name]); path != "" {
			return c.packages.alias(path, m.name)
		}
	} else if c.frozen[d.name()] == d && types.Universe.Lookup(m.name) != nil {
		return m.name
	} else if (d.kind == token.FUNC || d.kind == token.VAR) && d.name() != bodyName {
		return c.resolve(m)
	}
	return m.name
}

// guessPackages finds the packages that no import names. Declarations are taken together, so
// that they agree on one of two namesakes.
func (c *compiler) guessPackages(declarations []*declaration) {
	members := map[string]set{}
	for _, d := range declarations {
		for _, m := range d.free {
			if path, isPackage := d.packages[m.name]; isPackage && path == "" && m.member != "" && c.imports[m.name].path == "" {
				if members[m.name] == nil {
					members[m.name] = set{}
				}
				if m.member != placeholder {
					members[m.name][m.member] = true
				}
			}
		}
	}
	for name := range members {
		guess := c.packages.guess(c.ctx, name, members[name], c.session.AutoGet)
		for _, d := range declarations {
			if path, isPackage := d.packages[name]; isPackage && path == "" {
				d.packages[name] = guess
			}
		}
	}
}

// render returns a declaration as it stands in a program.
func (c *compiler) render(d *declaration, withBody bool) string {
	var edits []edit
	for _, m := range d.free {
		edits = append(edits, m.becomes(c.nameIn(d, m)))
	}
	if c.isStub(d) || !withBody && d.body > 0 && d.name() != bodyName {
		body := "{ for {} }"
		if c.isStub(d) {
			why := fmt.Sprintf("%s no longer compiles:\n%s", d.title(), c.broken[d])
			if d.receiver != "" {
				why += "\nDeclare it again, or drop it with %rm " + d.title()
			}
			body = fmt.Sprintf("{ for { %s.Check(%s.New(%q)) } }", keeperName, c.packages.alias("errors", "errors"), why)
		}
		edits = slices.DeleteFunc(edits, func(e edit) bool { return e.from > d.body })
		edits = append(edits, edit{span{d.body, d.end}, body})
	}
	return fmt.Sprintf("//line %v\n%s\n", d.position, apply(d.text, edits))
}

// importsOf returns the paths of the packages that some code refers to by alias.
func (c *compiler) importsOf(code string) []string {
	paths := set{}
	for _, t := range scan(code).tokens {
		if path := c.packages.paths[t.text]; t.Token == token.IDENT && path != "" {
			paths[path] = true
		}
	}
	return slices.Sorted(maps.Keys(paths))
}

// header returns the start of a file that goes on with some code.
func (c *compiler) header(code string, unnamed []importSpec) string {
	out := "package main\n"
	for _, path := range c.importsOf(code) {
		out += fmt.Sprintf("import %s %q\n", c.packages.aliases[path], path)
	}
	for _, spec := range unnamed {
		out += fmt.Sprintf("import %s %q\n", spec.name, spec.path)
	}
	return out
}

// checked is a program with its types.
type checked struct {
	source   string
	fset     *token.FileSet
	file     *ast.File
	pkg      *types.Package
	info     *types.Info
	parts    []*declaration // those of file.Decls after the imports
	unnamed  []importSpec   // the imports by . and _
	problems []types.Error  // in the cell's own code
}

func (k *checked) node(d *declaration) ast.Decl {
	return k.file.Decls[len(k.file.Imports)+slices.Index(k.parts, d)]
}

func (k *checked) offset(pos token.Pos) int  { return int(pos - k.file.FileStart) }
func (k *checked) span(n ast.Node) span      { return span{k.offset(n.Pos()), k.offset(n.End())} }
func (k *checked) at(pos token.Pos) position { return positionOf(k.fset.Position(pos)) }
func (k *checked) after(pos token.Pos) span  { return span{k.offset(pos), k.offset(pos)} }
func within(pos token.Pos, n ast.Node) bool  { return n.Pos() <= pos && pos <= n.End() }

// Import is for go/types.
func (c *compiler) Import(path string) (*types.Package, error) { return c.packages.load(c.ctx, path) }

// check finds the types of the roots and what they need. It leaves out earlier declarations
// that no longer compile.
func (c *compiler) check(roots []*declaration, withBodies bool) (*checked, error) {
	var unnamed []importSpec
	for _, key := range slices.Sorted(maps.Keys(c.imports)) {
		if strings.Contains(key, "~") {
			unnamed = append(unnamed, c.imports[key])
		}
	}
	for {
		k := &checked{fset: token.NewFileSet(), parts: c.needs(append(slices.Clone(roots), c.keeper)), unnamed: unnamed}
		for _, d := range k.parts {
			k.source += c.render(d, withBodies)
		}
		_ = c.packages.list(c.ctx, c.importsOf(k.source)...) // Import reports a failure
		k.source = c.header(k.source, unnamed) + k.source
		var err error
		k.file, err = parser.ParseFile(k.fset, "", k.source, parser.SkipObjectResolution)
		if list := (scanner.ErrorList{}); errors.As(err, &list) {
			return nil, Problems{{positionOf(list[0].Pos), list[0].Msg}}
		}
		k.info = &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
			Selections: map[*ast.SelectorExpr]*types.Selection{}, Instances: map[*ast.Ident]types.Instance{},
		}
		fresh := map[*declaration]bool{} // found broken in this round
		config := types.Config{Importer: c, Error: func(err error) {
			var e types.Error
			if !errors.As(err, &e) || strings.HasPrefix(e.Msg, "\t") {
				return
			}
			i := slices.IndexFunc(k.parts, func(d *declaration) bool { return within(e.Pos, k.node(d)) })
			switch {
			case i < 0 && strings.HasSuffix(e.Msg, "and not used"):
				unnamed = slices.DeleteFunc(slices.Clone(unnamed), func(spec importSpec) bool { return strings.HasPrefix(e.Msg, `"`+spec.path+`"`) })
				k.unnamed = unnamed
			case i < 0 || c.isOwn(k.parts[i]):
				k.problems = append(k.problems, e)
			case c.broken[k.parts[i]] == "":
				c.broken[k.parts[i]], fresh[k.parts[i]] = c.problem(k, e).String(), true
			case !fresh[k.parts[i]]:
				c.hopeless[k.parts[i]], fresh[k.parts[i]] = true, true
			}
		}}
		k.pkg, _ = config.Check("main", k.fset, []*ast.File{k.file}, k.info) // config.Error has seen it
		if len(fresh) == 0 {
			return k, c.ctx.Err()
		}
	}
}

// isOwn knows the cell's declarations after they have been edited, too.
func (c *compiler) isOwn(d *declaration) bool {
	return slices.ContainsFunc(c.own, func(own *declaration) bool {
		return own == d || own.position == d.position && own.kind == d.kind && d.kind != token.FUNC
	})
}

// problem explains an undefined name that was left out.
func (c *compiler) problem(k *checked, e types.Error) problem {
	name, undefined := strings.CutPrefix(e.Msg, "undefined: ")
	if why := c.broken[c.lookup(name)]; undefined && why != "" {
		e.Msg = fmt.Sprintf("%s cannot be used: %s", name, why)
		if c.vars[name] == nil {
			e.Msg = fmt.Sprintf("%s no longer compiles:\n%s", name, why)
		}
	}
	return problem{k.at(e.Pos), e.Msg}
}

func (c *compiler) complaint(k *checked) error {
	const most = 10
	if len(k.problems) == 0 {
		return nil
	}
	var all Problems
	for _, e := range k.problems {
		all = append(all, c.problem(k, e))
	}
	slices.SortStableFunc(all, func(a, b problem) int { return a.line - b.line })
	all = slices.Compact(all)
	return all[:min(len(all), most)]
}

package cell

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"

	"example.com/cvnnlab/internal/snapshot"
)

// Program is a cell as a file of package main.
type Program struct {
	Source string
	// Notices are for the user, one line each.
	Notices []string

	cell       *Cell
	code       *parsed
	start      *snapshot.Index
	loads      int               // how many variables
	shadows    map[string]shadow // of each variable that it makes
	retired    map[string]string // the new names of what those replace
	reached    []*declaration
	anchors    []string
	frozen     map[string]*declaration
	afterwards []string // notices, if it succeeds
}

// Compile makes a cell's program. Mistakes in the cell come as Problems.
func (s *Session) Compile(ctx context.Context, cell *Cell) (p *Program, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the kernel could not read this cell (%v); the values are as they were", cause)
		}
	}()
	s.sources[cell.Number] = cell.source
	if p, err = s.compile(ctx, cell, false); err == nil || ctx.Err() != nil {
		return p, ctx.Err()
	}
	// A package may have been edited. Or a cell such as "data := data()" is running again, and
	// its own variable hides what it calls.
	s.Reload()
	if p, err = s.compile(ctx, cell, false); err != nil {
		if other, failed := s.compile(ctx, cell, true); failed == nil {
			return other, nil
		}
	}
	return p, err
}

func (s *Session) compile(ctx context.Context, cell *Cell, hideRemade bool) (*Program, error) {
	c := s.newCompiler(ctx, cell)
	code, body, made, err := c.read(hideRemade)
	if err != nil {
		return nil, err
	}
	a, err := c.analyse(c.seeShadows(body), made, false)
	if err == nil && c.declareEarly(a) {
		a, err = c.analyse(c.seeShadows(body), made, false)
	}
	if err == nil {
		err = c.complaint(a.checked)
	}
	if err != nil {
		return nil, err
	}
	p := &Program{cell: cell, code: code, start: c.index, shadows: map[string]shadow{}, retired: map[string]string{}, afterwards: c.fleetingChanges(body)}
	if err := c.nameVariables(p, a, func(name string) bool { return c.isPackage(body, name) }); err != nil {
		return nil, err
	}
	for _, d := range code.declarations {
		d.repeats = d.repeats || d.isInit() && c.setsUp(d)
	}
	checkErrors := !cell.Classic || len(cell.Launch) == 0 && code.main == nil && !cell.replayed
	return p, c.link(p, c.rewrite(a, checkErrors))
}

// read takes in the cell's declarations. It returns its statements, and the names that they make.
func (c *compiler) read(hideRemade bool) (code *parsed, body *declaration, made set, err error) {
	if code, err = c.cell.parse(); err == nil {
		err = c.addImports(code.imports)
	}
	if err == nil {
		c.orderVariables(code)
		body, err = c.statementsOf(code)
	}
	if err != nil {
		return nil, nil, nil, err
	}
	for _, d := range code.variables {
		for _, m := range d.names {
			if old, _ := c.declared(d.key(m)); old != nil && old.repeats { // a flag cannot be defined twice
				c.rename(d.key(m), "_")
			}
		}
	}
	c.own = code.declarations
	c.declare(c.own)

	made, hidden := madeBy(body), set{}
	for name := range made {
		hidden[name] = hideRemade && c.shadows[name] != unshadowed
	}
	c.declareKept(hidden)
	c.findQualifiers(body, func(name string) bool {
		return c.vars[c.symbol(name)] != nil && !slices.ContainsFunc(code.imports, func(spec importSpec) bool { return spec.key() == name })
	})
	for _, d := range c.own {
		c.findQualifiers(d, func(name string) bool { return c.seenByFunctions(name) || made[name] && !c.isPackage(body, name) })
	}
	c.guessPackages(append(slices.Clone(c.declarations), body))
	return code, body, made, nil
}

func madeBy(body *declaration) set {
	made := set{}
	file, _ := parser.ParseFile(token.NewFileSet(), "", "package p;"+body.text, parser.SkipObjectResolution) // it has been parsed before
	for _, s := range file.Decls[0].(*ast.FuncDecl).Body.List {
		for _, id := range defined(s) {
			made[id.Name] = true
		}
	}
	return made
}

// isPackage tells whether a name stands for a package before the statements make a variable of it.
func (c *compiler) isPackage(body *declaration, name string) bool {
	_, qualifies := body.packages[name]
	return qualifies || c.imports[name].path != ""
}

func (c *compiler) addImports(specs []importSpec) error {
	var paths []string
	for _, spec := range specs {
		paths = append(paths, spec.path)
	}
	_ = c.packages.list(c.ctx, paths...) // all at once; fetch reports a failure
	for i, spec := range specs {
		pkg, err := c.packages.fetch(c.ctx, spec.path, c.session.AutoGet)
		if err != nil {
			return Problems{{spec.position, err.Error()}}
		}
		if spec.name == "" {
			specs[i].name = pkg.Name()
		}
		c.imports[specs[i].key()] = specs[i]
	}
	return nil
}

// seeShadows has a cell's body see the variables that are named like something else.
func (c *compiler) seeShadows(body *declaration) *declaration {
	var edits []edit
	for _, m := range body.free {
		if symbol := c.symbol(m.name); symbol != m.name && c.vars[symbol] != nil && !body.qualifies(m) {
			edits = append(edits, m.becomes(symbol))
		} else {
			edits = append(edits, m.becomes(c.nameIn(body, m)))
		}
	}
	return generated(body.position, apply(body.text, edits))
}

// roots returns the cell's declarations, and those that every program runs.
func (c *compiler) roots() []*declaration {
	return slices.DeleteFunc(slices.Clone(c.declarations), func(d *declaration) bool { return !d.repeats && !c.isOwn(d) })
}

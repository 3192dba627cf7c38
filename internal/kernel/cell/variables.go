package cell

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// variable is a top-level variable that the cell makes. A name has several if it is made again.
type variable struct {
	name    string
	local   string // its name in the body
	spelled string // its type; "" if that is private, so that it cannot be kept
	// published is set if it has the type of the last one of its name. Functions then see it.
	published bool
	// assigns is set if it is an earlier cell's variable; see assignsOld.
	assigns bool
}

// analysis is a cell's statements, with their variables.
type analysis struct {
	*checked
	body       *ast.FuncDecl
	statements []ast.Stmt
	variables  map[types.Object]*variable
	replaced   map[types.Object]*replaced
}

// replaced is what had a name before the cell made a variable of it.
type replaced struct {
	name     string
	symbol   string // by which the statements go on using it
	sameType bool
}

// defined returns the names that a top-level statement declares or redeclares.
func defined(s ast.Stmt) (ids []*ast.Ident) {
	switch s := s.(type) {
	case *ast.LabeledStmt:
		return defined(s.Stmt)
	case *ast.AssignStmt:
		for _, left := range s.Lhs {
			if id, named := left.(*ast.Ident); named && s.Tok == token.DEFINE {
				ids = append(ids, id)
			}
		}
	case *ast.DeclStmt:
		for _, spec := range s.Decl.(*ast.GenDecl).Specs {
			if spec, isVar := spec.(*ast.ValueSpec); isVar {
				ids = append(ids, spec.Names...)
			}
		}
	}
	return slices.DeleteFunc(ids, func(id *ast.Ident) bool { return id.Name == "_" })
}

// declareKept gives each kept variable a declaration, but for the hidden ones.
func (c *compiler) declareKept(hidden set) {
	for name, v := range c.index.Vars {
		if !hidden[name] {
			c.declareVariable(c.symbol(name), v.Source, v.Lost)
			c.stored[c.symbol(name)] = name
		}
	}
}

// declareVariable declares one as the type checker is to see it, beside the pointer that it stands for.
func (c *compiler) declareVariable(symbol, spelled, lost string) {
	d := generated(position{}, "var "+symbol+" "+spelled)
	if c.vars[symbol] = d; lost != "" {
		c.broken[d] = "it held " + lost + ", which cannot last between cells. Make it again"
	}
	c.pointers[symbol+pointerMark] = generated(position{}, "var "+symbol+pointerMark+" *"+spelled)
}

// analyse checks the statements as a function's body. Where Go would refuse to make a name again,
// a new scope opens. The problems that remain are in the result.
func (c *compiler) analyse(body *declaration, made set, withBodies bool) (*analysis, error) {
	own, others := c.own, c.roots()
	defer func() { c.own = own }()
	for name := range made {
		others = append(others, c.lookup(name), c.lookup(c.symbol(name)))
	}
	for scopes := 0; ; scopes++ {
		c.own = append(slices.Clone(own), body)
		k, err := c.check(append(others, body), withBodies)
		if err != nil {
			return nil, err
		}
		a := &analysis{checked: k, body: k.node(body).(*ast.FuncDecl)}
		a.statements = slices.Clone(a.body.Body.List)
		innermost := 0
		for range scopes {
			innermost = len(a.statements) - 1
			a.statements = append(a.statements[:innermost], a.statements[innermost].(*ast.BlockStmt).List...)
		}
		k.problems = slices.DeleteFunc(k.problems, func(e types.Error) bool {
			return strings.Contains(e.Msg, "declared and not used") || strings.HasSuffix(e.Msg, "is not used")
		})
		s := a.remaking(a.statements[innermost:])
		if s == nil {
			return a, nil
		}
		at := k.offset(s.Pos()) - k.offset(a.body.Pos())
		body = generated(body.position, body.text[:at]+"{"+body.text[at:]+"}")
	}
}

// remaking returns the first statement that fails where it makes a name of its scope again.
func (a *analysis) remaking(scope []ast.Stmt) ast.Stmt {
	known := set{}
	for _, s := range scope {
		again := slices.ContainsFunc(defined(s), func(id *ast.Ident) bool { return known[id.Name] })
		if again && slices.ContainsFunc(a.problems, func(e types.Error) bool { return within(e.Pos, s) }) {
			return s
		}
		for _, id := range defined(s) {
			known[id.Name] = true
		}
	}
	return nil
}

// declareEarly declares the variables that the cell's own constants and types need, as in
// "const n = len(array)", and tells whether there were any.
func (c *compiler) declareEarly(a *analysis) (some bool) {
	for _, s := range slices.Backward(a.statements) {
		for _, id := range defined(s) {
			needed := slices.ContainsFunc(c.own, func(d *declaration) bool {
				return d.kind != token.FUNC && slices.ContainsFunc(d.free, func(m mention) bool { return m.name == id.Name })
			})
			if obj := a.info.Defs[id]; needed && obj != nil && c.lookup(id.Name) == nil && c.packages.spell(obj.Type()) != "" {
				c.declareVariable(id.Name, c.packages.spell(obj.Type()), "")
				some = true
			}
		}
	}
	return some
}

// nameVariables declares the last variable of each name for functions to see, in place of what had the name.
func (c *compiler) nameVariables(p *Program, a *analysis, isPackage func(string) bool) error {
	a.variables, a.replaced = map[types.Object]*variable{}, map[types.Object]*replaced{}
	history := map[string][]types.Object{}
	for _, s := range a.statements {
		for _, id := range defined(s) {
			if obj := a.info.Defs[id]; obj != nil {
				history[id.Name] = append(history[id.Name], obj)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(history)) {
		last := history[name][len(history[name])-1]
		spelled := c.packages.spell(last.Type())
		for _, obj := range history[name] {
			published := spelled != "" && types.Identical(obj.Type(), last.Type())
			a.variables[obj] = &variable{name: name, local: c.fresh(name), spelled: c.packages.spell(obj.Type()), published: published}
		}
		if err := c.checkOrder(a, last); err != nil {
			return err
		}
		before := c.symbol(name)
		for i, obj := range history[name] {
			a.variables[obj].assigns = a.variables[obj].published && c.assignsOld(a, history, name, i)
		}
		c.shadows[name] = c.shadowOf(name, last.Type(), isPackage(name))
		p.shadows[name] = c.shadows[name]
		c.replace(p, a, before, last)
		if spelled == "" {
			c.declareVariable(c.symbol(name), "int", privateType)
		} else {
			c.declareVariable(c.symbol(name), spelled, "")
		}
	}
	return nil
}

// assignsOld tells whether x is to stay the same variable in "x, y := …", as it does in Go if y is
// new. Only a pointer to x can tell, so a kept x is not loaded for this unless there may be one.
func (c *compiler) assignsOld(a *analysis, history map[string][]types.Object, name string, version int) bool {
	x, old := history[name][version], a.pkg.Scope().Lookup(c.symbol(name))
	if version > 0 {
		old = history[name][version-1]
	} else if !c.isKept(name) || !c.index.IsPointedAt(name) && !a.uses(a.body, old) {
		return false
	}
	s := a.statements[slices.IndexFunc(a.statements, func(s ast.Stmt) bool { return within(x.Pos(), s) })]
	_, short := s.(*ast.AssignStmt)
	besideNew := slices.ContainsFunc(defined(s), func(id *ast.Ident) bool {
		return !c.session.isKept(id.Name) && a.info.Defs[id] == history[id.Name][0]
	})
	return short && besideNew && name != "err" && old != nil && types.Identical(old.Type(), x.Type())
}

func (k *checked) uses(node ast.Node, obj types.Object) bool {
	for n := range ast.Preorder(node) {
		if id, named := n.(*ast.Ident); named && k.info.Uses[id] == obj {
			return true
		}
	}
	return false
}

const privateType = "a value whose type is private to its package"

// replace moves what had a variable's name out of its way. A kept variable of the same type stays
// behind the same pointer, until the new one is made.
func (c *compiler) replace(p *Program, a *analysis, before string, by types.Object) {
	name, kept := by.Name(), c.stored[before] != ""
	delete(c.vars, before)
	delete(c.stored, before)
	old := a.pkg.Scope().Lookup(before)
	r := &replaced{name: name, symbol: before, sameType: old != nil && types.Identical(types.Default(old.Type()), by.Type())}
	switch d, _ := c.declared(name); {
	case kept && r.sameType:
		r.symbol = c.symbol(name)
		c.stored[r.symbol] = name
	case kept && old != nil:
		r.symbol = c.fresh(name)
		c.declareVariable(r.symbol, c.index.Vars[name].Source, "")
		c.stored[r.symbol] = name
	case d != nil && (d.kind == token.CONST || d.kind == token.VAR):
		r.symbol, r.sameType = c.fresh(name), r.sameType && d.lost == ""
		p.retired[name] = r.symbol
		c.retire(name, r.symbol)
	}
	if old != nil {
		a.replaced[old] = r
	}
}

// checkOrder refuses a declaration below a variable of its name, since the variable would win.
func (c *compiler) checkOrder(a *analysis, v types.Object) error {
	d, _ := c.declared(v.Name())
	if !slices.Contains(c.own, d) || d.line <= a.at(v.Pos()).line || a.uses(a.body, a.pkg.Scope().Lookup(v.Name())) {
		return nil
	}
	return Problems{{d.position, v.Name() + " is a variable of this cell; to replace it, declare this in a cell of its own"}}
}

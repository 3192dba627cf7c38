package cell

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
)

// rewriter makes a cell's statements publish and keep their variables.
type rewriter struct {
	*compiler
	*analysis
	edits []edit
}

// rewrite returns the function of the statements.
func (c *compiler) rewrite(a *analysis, checkErrors bool) *declaration {
	r := &rewriter{compiler: c, analysis: a}
	r.prologue()
	for i, s := range a.statements {
		if checkErrors {
			r.checkErrors(i)
		}
		r.define(s)
		if last, shows := s.(*ast.ExprStmt); i < len(a.statements)-1 {
			r.insert(s.End(), "; "+checkpointCall)
		} else if shows {
			r.show(last.X)
		}
	}
	for _, s := range a.statements {
		r.rename(s)
	}
	whole := a.span(a.body)
	return generated(position{c.cell.Number, 1}, apply(a.source[:whole.to], r.edits)[whole.from:])
}

// rename gives a statement's variables their names in the program.
func (r *rewriter) rename(s ast.Stmt) {
	called, literalEnd := map[ast.Expr]bool{}, token.NoPos
	for n := range ast.Preorder(s) {
		switch n := n.(type) {
		case *ast.CallExpr:
			called[callee(n)] = true
		case *ast.FuncLit:
			literalEnd = max(literalEnd, n.End())
		case *ast.Ident:
			inLiteral, old := n.Pos() < literalEnd, r.replaced[r.info.Uses[n]]
			name := r.nameOf(n, inLiteral)
			if v := r.variables[r.info.ObjectOf(n)]; v != nil && v.assigns && slices.Contains(defined(s), n) {
				name = v.local
			} else if inLiteral && r.isRemade(n, s) {
				name = r.predecessor(n, s)
			} else if inLiteral && old != nil && old.symbol == old.name {
				name = r.resolve(mention{name: name, called: called[n]})
			}
			if name != n.Name {
				r.replace(n, name)
			}
		}
	}
}

// isRemade tells whether a statement makes a new variable in place of what an identifier in it uses.
func (r *rewriter) isRemade(id *ast.Ident, s ast.Stmt) bool {
	obj := r.info.Uses[id]
	return (r.variables[obj] != nil && !within(obj.Pos(), s) || r.replaced[obj] != nil) && slices.ContainsFunc(defined(s), func(made *ast.Ident) bool {
		return made.Name == Plain(id.Name) && r.info.Defs[made] != nil
	})
}

// predecessor returns an expression that stays with the old f in "f := func() { f() }", as Go's does.
func (r *rewriter) predecessor(id *ast.Ident, s ast.Stmt) string {
	name, held := r.nameOf(id, false), r.fresh(Plain(id.Name))
	if f, isFunc := r.info.Uses[id].(*types.Func); isFunc && f.Signature().TypeParams() == nil {
		r.insert(s.Pos(), held+" := "+name+"; ")
		return held
	} else if r.vars[name] != nil {
		r.insert(s.Pos(), held+" := &"+name+"; ")
		return "(*" + held + ")"
	}
	return name
}

// nameOf returns the name that an identifier gets. A function literal sees the newest variable of
// a name, as a declared function does.
func (r *rewriter) nameOf(id *ast.Ident, inLiteral bool) string {
	obj := cmp.Or(r.info.Uses[id], r.info.Defs[id])
	switch v, old := r.variables[obj], r.replaced[obj]; {
	case v != nil && v.published && inLiteral, old != nil && old.sameType && inLiteral, v != nil && v.assigns:
		return r.symbol(Plain(id.Name))
	case v != nil:
		return v.local
	case old != nil:
		return old.symbol
	}
	return id.Name
}

// prologue fails the cell at once if a variable that it names could not be loaded. And until a
// variable is made, functions get the constant or function that it replaces.
func (r *rewriter) prologue() {
	text, named := "", set{}
	ast.Inspect(r.body, func(n ast.Node) bool {
		if id, is := n.(*ast.Ident); is && r.info.Uses[id] != nil && r.info.Uses[id].Parent() == r.pkg.Scope() {
			if symbol := r.nameOf(id, false); r.stored[symbol] != "" && !named[symbol] {
				named[symbol], text = true, text+r.at(id.Pos()).directive()+"_ = &"+symbol+"; "
			}
		}
		_, literal := n.(*ast.FuncLit)
		return !literal
	})
	for _, obj := range slices.SortedFunc(maps.Keys(r.replaced), func(a, b types.Object) int { return cmp.Compare(a.Name(), b.Name()) }) {
		_, isType := obj.(*types.TypeName)
		if old := r.replaced[obj]; old.sameType && !isType && r.vars[old.symbol] == nil && r.broken[r.vars[r.symbol(old.name)]] == "" {
			text += fmt.Sprintf("%s := %s; %s = &%[1]s; ", r.fresh(old.name), old.symbol, r.symbol(old.name)+pointerMark)
		}
	}
	r.insert(r.body.Body.Lbrace+1, text+r.at(r.body.Pos()).directive())
}

func (r *rewriter) insert(at token.Pos, text string) {
	r.edits = append(r.edits, edit{r.after(at), text})
}
func (r *rewriter) replace(n ast.Node, text string) { r.edits = append(r.edits, edit{r.span(n), text}) }

func (r *rewriter) replaceToken(at token.Pos, old, text string) {
	r.edits = append(r.edits, edit{span{r.offset(at), r.offset(at) + len(old)}, text})
}

// follow adds statements after a node. A failure in them names the node's first line.
func (r *rewriter) follow(n ast.Node, statements string) {
	r.insert(n.End(), "; "+r.at(n.Pos()).directive()+statements+r.at(n.End()).directive())
}

// define has the variables that a statement declares kept from there on.
func (r *rewriter) define(s ast.Stmt) {
	declaration, isDeclaration := s.(*ast.DeclStmt)
	if !isDeclaration || len(defined(s)) == 0 || !declaration.Decl.(*ast.GenDecl).Lparen.IsValid() {
		r.publish(s, defined(s))
		return
	}
	group := declaration.Decl.(*ast.GenDecl)
	r.replaceToken(group.TokPos, "var", "")
	r.replaceToken(group.Lparen, "(", "")
	r.replaceToken(group.Rparen, ")", "")
	for _, spec := range group.Specs {
		r.insert(spec.Pos(), "var ")
		r.publish(spec, spec.(*ast.ValueSpec).Names)
	}
}

func (r *rewriter) publish(after ast.Node, ids []*ast.Ident) {
	for _, id := range ids {
		v := r.variables[r.info.ObjectOf(id)]
		if v == nil || r.info.Defs[id] == nil && !v.assigns {
			continue
		}
		pointer := r.symbol(v.name) + pointerMark
		text := fmt.Sprintf("; %s = &%s", pointer, v.local)
		if v.assigns {
			text = fmt.Sprintf("; %s = %s", r.symbol(v.name), v.local)
		} else if !v.published {
			own := r.fresh(v.name)
			text, pointer = fmt.Sprintf("; %s = nil; %s := &%s", pointer, own, v.local), own
		}
		r.insert(after.End(), fmt.Sprintf("%s; %s.Made(%q, %q, &%s)", text, keeperName, v.name, v.spelled, pointer))
	}
}

package cell

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// emitter writes a checked program as the compiler is to see it.
type emitter struct {
	*compiler
	*checked
	made     map[string]*declaration // the frozen functions
	closures map[string]string       // the code of each
}

// surroundings are those of a piece of code.
type surroundings struct {
	params   typeParams
	captured map[types.Object]string // the names of the pointers to the captured variables
}

func (e *emitter) typeParamsOf(node ast.Decl) (all typeParams) {
	if d, isFunc := node.(*ast.FuncDecl); isFunc {
		signature := e.info.Defs[d.Name].Type().(*types.Signature)
		all = slices.AppendSeq(slices.Collect(signature.RecvTypeParams().TypeParams()), signature.TypeParams().TypeParams())
	}
	return all
}

func (e *emitter) declaration(d *declaration) string {
	node := e.node(d)
	if e.frozen[d.name()] == d {
		e.thaw(node.(*ast.FuncDecl))
		return ""
	}
	text := e.text(node, node.Pos(), surroundings{params: e.typeParamsOf(node)})
	return directivesOf(d) + e.at(node.Pos()).directive() + text + "\n"
}

// directivesOf returns the compiler's directives above a function, such as //go:noinline.
func directivesOf(d *declaration) (lines string) {
	for line := range strings.Lines(d.text[:d.names[0].offset]) {
		if strings.HasPrefix(line, "//go:") {
			lines += line
		}
	}
	return lines
}

// text returns a node's source from some point on, with pointers for its variables and frozen
// functions for its function values.
func (e *emitter) text(root ast.Node, from token.Pos, around surroundings, edits ...edit) string {
	called, constantEnd := map[ast.Expr]bool{}, token.NoPos
	ast.Inspect(root, func(n ast.Node) bool {
		x, isExpr := n.(ast.Expr)
		if !isExpr || n == root || n.Pos() < from {
			return true
		}
		if e.info.Types[x].Value != nil {
			constantEnd = max(constantEnd, x.End())
		}
		text := ""
		switch x := x.(type) {
		case *ast.CallExpr:
			called[callee(x)] = true
		case *ast.FuncLit:
			if !called[x] {
				text = e.freezeLiteral(x, around)
			}
		case *ast.Ident:
			text = e.variable(e.info.Uses[x], around, x.Pos() < constantEnd)
		}
		if id := e.declaredFunction(x); id != nil {
			if !called[x] {
				text = e.freezeFunction(id, around)
			}
			called[id] = true
		}
		if text != "" {
			if e.at(x.End()) != e.at(x.Pos()) {
				text += e.at(x.End()).directive()
			}
			edits = append(edits, edit{e.span(x), text})
		}
		return text == ""
	})
	return apply(e.source[:e.offset(root.End())], edits)[e.offset(from):]
}

// variable returns how to reach a variable through its pointer, or "" if it has none. A constant
// such as len(array) must hold no call.
func (e *emitter) variable(obj types.Object, around surroundings, constant bool) string {
	switch {
	case around.captured[obj] != "":
		return "(*" + around.captured[obj] + ")"
	case obj == nil || obj.Parent() != e.pkg.Scope() || e.vars[obj.Name()] == nil:
		return ""
	case constant:
		return "(*" + obj.Name() + pointerMark + ")"
	}
	return fmt.Sprintf("(*%s.Use(%s, %q))", e.packages.alias(keepPath, "keep"), obj.Name()+pointerMark, Plain(obj.Name()))
}

// declaredFunction returns the name in an expression that is a function of the notebook, with any
// type arguments.
func (e *emitter) declaredFunction(x ast.Expr) *ast.Ident {
	switch indexed := x.(type) {
	case *ast.IndexExpr:
		x = indexed.X
	case *ast.IndexListExpr:
		x = indexed.X
	}
	id, _ := x.(*ast.Ident)
	if f, is := e.info.Uses[id].(*types.Func); is && f.Parent() == e.pkg.Scope() {
		return id
	}
	return nil
}

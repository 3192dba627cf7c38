package cell

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// An err that nothing reads fails its cell.

var errorType = types.Universe.Lookup("error").Type()

// errSetBy returns the top-level err that a statement assigns, or nil.
func (r *rewriter) errSetBy(s ast.Node) *ast.Ident {
	var targets []*ast.Ident
	switch s := s.(type) {
	case *ast.AssignStmt:
		for _, left := range s.Lhs {
			if id, named := left.(*ast.Ident); named {
				targets = append(targets, id)
			}
		}
	case *ast.DeclStmt:
		targets = defined(s)
	}
	for _, id := range targets {
		if obj := r.info.ObjectOf(id); id.Name == "err" && obj != nil && types.Identical(obj.Type(), errorType) && (r.variables[obj] != nil || topLevel(obj)) {
			return id
		}
	}
	return nil
}

// readsErr tells whether a node may read the top-level err. If later is set, only code that
// can run after the node counts.
func (r *rewriter) readsErr(node ast.Node, later bool) (reads bool) {
	written := map[*ast.Ident]bool{}
	ast.Inspect(node, func(n ast.Node) bool {
		written[r.errSetBy(n)] = true
		switch n := n.(type) {
		case *ast.FuncLit:
			reads = reads || r.readsErr(n.Body, false)
			return false
		case *ast.UnaryExpr:
			reads = reads || n.Op == token.AND && r.readsErr(n.X, false)
		case *ast.Ident:
			obj := r.info.Uses[n]
			reads = reads || !later && n.Name == "err" && obj != nil && !written[n] && (r.variables[obj] != nil || topLevel(obj))
		}
		return true
	})
	return reads || !later && r.callsReaderOfErr(node)
}

func (r *rewriter) callsReaderOfErr(node ast.Node) bool {
	var used []*declaration
	for n := range ast.Preorder(node) {
		if id, named := n.(*ast.Ident); named {
			if f, is := r.info.Uses[id].(*types.Func); is && f.Pkg() == r.pkg && topLevel(f) {
				used = append(used, r.lookup(id.Name))
			}
		}
	}
	return slices.ContainsFunc(r.needs(used), func(d *declaration) bool {
		return slices.ContainsFunc(d.free, func(m mention) bool { return m.name == "err" })
	})
}

// checkErrors fails the cell wherever statement i sets an err that nothing goes on to read.
func (r *rewriter) checkErrors(i int) {
	s := r.statements[i]
	if slices.ContainsFunc(r.statements[:i], func(s ast.Stmt) bool { return r.readsErr(s, true) }) {
		return
	}
	for _, next := range r.statements[i+1:] {
		if r.readsErr(next, false) {
			return
		} else if r.errSetBy(next) != nil {
			break
		}
	}
	check := func(list ...ast.Stmt) {
		for _, s := range list {
			if id := r.errSetBy(s); id != nil {
				r.follow(s, keeperName+".Check("+r.nameOf(id, false)+")")
			}
		}
	}
	if check(s); r.readsErr(s, false) {
		return
	}
	ast.Inspect(s, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.BlockStmt:
			check(n.List...)
		case *ast.CaseClause:
			check(n.Body...)
		}
		_, literal := n.(*ast.FuncLit)
		return !literal
	})
}

package cell

import (
	"go/ast"
	"go/token"
	"regexp"
)

// mention is a name at an offset.
type mention struct {
	name             string
	offset           int
	member           string // that is selected from it
	called, assigned bool   // it, or what is selected from it
}

func (m mention) becomes(text string) edit { return edit{span{m.offset, m.offset + len(m.name)}, text} }

var setter = regexp.MustCompile(`^(Register|Set[A-Z]|(Seed|Chdir|Setenv|Unsetenv|Use|Handle|HandleFunc)$)`)

// changesPackage tells whether a mention of a package changes its state, as far as names tell.
func (m mention) changesPackage() bool { return m.assigned || m.called && setter.MatchString(m.member) }

// mentions are the names that a piece of code takes from outside.
type mentions struct {
	free []mention
	keys []string // of composite literals, which may be fields or variables
}

// mentionsOf uses the parser's own resolution of names, which needs no types.
func mentionsOf(root ast.Node, offset func(token.Pos) int) (m mentions) {
	outside := func(id *ast.Ident) bool { return id.Obj == nil && id.Name != "_" } //nolint:staticcheck // types are not known yet
	called, assigned := map[ast.Expr]bool{}, map[token.Pos]bool{}
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Recv != nil {
				ast.Inspect(n.Recv, visit)
			}
			if ast.Inspect(n.Type, visit); n.Body != nil {
				ast.Inspect(n.Body, visit)
			}
			return false
		case *ast.CallExpr:
			called[callee(n)] = true
		case *ast.AssignStmt:
			for _, left := range n.Lhs {
				assigned[left.Pos()] = true
			}
		case *ast.IncDecStmt:
			assigned[n.X.Pos()] = true
		case *ast.SelectorExpr:
			if id, named := n.X.(*ast.Ident); named && outside(id) {
				m.free = append(m.free, mention{id.Name, offset(id.Pos()), n.Sel.Name, called[n], assigned[id.Pos()]})
			} else {
				ast.Inspect(n.X, visit)
			}
			return false
		case *ast.KeyValueExpr:
			if id, named := n.Key.(*ast.Ident); named {
				m.keys = append(m.keys, id.Name)
				ast.Inspect(n.Value, visit)
				return false
			}
		case *ast.Ident:
			if outside(n) {
				m.free = append(m.free, mention{name: n.Name, offset: offset(n.Pos()), called: called[n], assigned: assigned[n.Pos()]})
			}
		}
		return true
	}
	ast.Inspect(root, visit)
	return m
}

func callee(call *ast.CallExpr) ast.Expr { return ast.Unparen(call.Fun) }

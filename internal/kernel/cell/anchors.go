package cell

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"example.com/cvnnlab/internal/snapshot"
)

// A kept value can hold a type or function that no cell is able to name, such as what errors.New
// returns, and the linker drops whatever a program does not reach. So a program that loads the
// value mentions, without calling it, all that the cell which first made such a value used of other
// packages. Those mentions are its anchors.

// anchorsOf returns expressions that link all that a program links.
func (c *compiler) anchorsOf(k *checked) []string {
	all, called := set{}, map[ast.Expr]bool{}
	for n := range ast.Preorder(k.file) {
		if call, is := n.(*ast.CallExpr); is {
			called[callee(call)] = true
		}
	}
	for _, value := range k.info.Types {
		_, function := value.Type.(*types.Signature)
		if t := c.packages.spell(value.Type); value.IsValue() && !function && t != "" {
			t = strings.TrimPrefix(t, "*")
			all["(*"+t+")(nil)"] = true
		}
	}
	for e, selection := range k.info.Selections {
		owner := selection.Recv()
		if _, pointer := owner.Underlying().(*types.Pointer); !pointer && !types.IsInterface(owner) && selection.Kind() == types.MethodVal {
			owner = types.NewPointer(owner)
		}
		switch t := c.packages.spell(owner); {
		case t == "" || selection.Kind() == types.FieldVal:
		case selection.Kind() == types.MethodVal && !called[e]:
			all[fmt.Sprintf("func(v %s) any { return v.%s }", t, e.Sel.Name)] = true
		default:
			all[fmt.Sprintf("(%s).%s", t, e.Sel.Name)] = true
		}
	}
	for id, obj := range k.info.Uses {
		instance, generic := k.info.Instances[id]
		if obj.Pkg() == nil || !topLevel(obj) || obj.Pkg() == k.pkg && !generic {
			continue
		}
		name := strings.TrimPrefix(c.packages.qualifier(obj.Pkg())+"."+obj.Name(), ".")
		switch obj.(type) {
		case *types.Var:
			all["&"+name] = true
		case *types.Func:
			var args []string
			for t := range instance.TypeArgs.Types() {
				args = append(args, c.packages.spell(t))
			}
			if generic {
				name += "[" + strings.Join(args, ", ") + "]"
			}
			all[name] = !slices.Contains(args, "")
		}
	}
	keep := c.packages.alias(keepPath, "keep")
	maps.DeleteFunc(all, func(anchor string, valid bool) bool { return !valid || strings.Contains(anchor, keep) })
	return slices.Sorted(maps.Keys(all))
}

// anchorsFor returns the declarations that link some symbols. Each stands alone, so that one that
// no longer compiles can be left out.
func (c *compiler) anchorsFor(symbols []snapshot.Symbol, known map[string]*declaration) (all []*declaration) {
	for _, symbol := range symbols {
		anchors, users := c.anchors[symbol], strings.Contains(symbol.Name, "main.")
		if match := environmentType.FindStringSubmatch(symbol.Name); match != nil {
			anchors = []string{match[1] + qualifierAtRunTime.ReplaceAllStringFunc(match[2], c.qualifierOf)}
		}
		for _, anchor := range anchors {
			if known[anchor] == nil {
				known[anchor] = generated(position{}, "var _ any = "+anchor)
			}
			// The user's types bring in their methods, and so the variables that those use.
			if d := known[anchor]; users || !slices.ContainsFunc(d.free, func(m mention) bool { return c.lookup(m.name) != nil }) {
				all = append(all, d)
			}
		}
	}
	return all
}

var (
	environmentType    = regexp.MustCompile(`^\*main\.([^\[]*` + frozenMark + `\d+)` + mark + `(.*)$`) // a frozen function's, and its type arguments
	qualifierAtRunTime = regexp.MustCompile(`[A-Za-z][\w./~%-]*\.`)
)

func (c *compiler) qualifierOf(pathAndDot string) string {
	path, _ := url.PathUnescape(strings.TrimSuffix(pathAndDot, ".")) // the anchor is left out
	if path == "main" {
		return ""
	}
	return c.packages.alias(path, importSpec{path: path}.key()) + "."
}

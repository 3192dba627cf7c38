package cell

import (
	"cmp"
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Inspect returns the documentation of the name at a cursor, or of the function whose arguments
// the cursor is among. It returns "" if there is none.
func (s *Session) Inspect(ctx context.Context, source string, cursor int) string {
	defer func() { _ = recover() }() // a cell that cannot be read has no help
	at := nameAt(source, cursor)
	if !token.IsIdentifier(source[at.from:at.to]) {
		tokens := scan(source[:cursor])
		for _, t := range slices.Backward(tokens.tokens) {
			if t.Token == token.LPAREN && t.depth < tokens.depth {
				at = nameAt(source, t.offset)
				break
			}
		}
	}
	name := source[at.from:at.to]
	if !token.IsIdentifier(name) {
		return ""
	}
	q := s.examine(ctx, source, at, name)
	if q == nil {
		return ""
	}
	if obj, owner := q.object(); obj != nil {
		return Plain(q.describe(obj, owner))
	} else if v, kept := s.index.Vars[name]; kept && q.selectedFrom() == nil {
		return fmt.Sprintf("%s was not kept: it held %s.", name, cmp.Or(v.Lost, "a type that has changed"))
	} else if path := cmp.Or(s.imports[name].path, s.packages.guess(ctx, name, nil, false)); path != "" && q.selectedFrom() == nil {
		return s.packages.doc(ctx, path)
	}
	return ""
}

// Doc returns the documentation of a name, a selector or a package's path.
func (s *Session) Doc(ctx context.Context, name string) (string, error) {
	text := s.Inspect(ctx, name, len(name))
	if text == "" && strings.Contains(name, "/") {
		text = s.packages.doc(ctx, name)
	}
	first, _, _ := strings.Cut(name, ".")
	for _, path := range usual {
		if text != "" || !token.IsExported(first) {
			break
		} else if pkg, err := s.packages.load(ctx, path); err == nil && pkg.Scope().Lookup(first) != nil {
			text = s.packages.doc(ctx, path, name)
		}
	}
	if text == "" {
		return "", fmt.Errorf("there is no name or package %s", name)
	}
	return text, nil
}

// object returns what the name stands for and, for a field or a method, the type that declares it.
func (q *query) object() (obj types.Object, owner types.Type) {
	if x := q.selectedFrom(); x != nil && q.info.TypeOf(x) != nil {
		owner = q.info.TypeOf(x)
		if member, path, _ := types.LookupFieldOrMethod(owner, true, q.pkg, q.name.Name); member != nil {
			for _, embedded := range path[:len(path)-1] {
				owner = pointee(owner).Underlying().(*types.Struct).Field(embedded).Type()
			}
			return member, pointee(owner)
		}
	}
	for _, n := range slices.Backward(q.around) {
		if literal, is := n.(*ast.CompositeLit); is && q.structAround() != nil {
			return q.info.ObjectOf(q.name), pointee(q.info.TypeOf(literal))
		}
	}
	return q.info.ObjectOf(q.name), nil
}

func (q *query) describe(obj types.Object, owner types.Type) string {
	summary := types.ObjectString(obj, func(p *types.Package) string { return strings.TrimPrefix(p.Name(), "main") })
	name, key := obj.Name(), obj.Name()
	if named, is := types.Unalias(owner).(*types.Named); is && obj.Parent() == nil {
		name, key = named.Obj().Name()+"."+name, named.Obj().Name()+"~"+name
	}
	if pkg, is := obj.(*types.PkgName); is {
		return cmp.Or(q.packages.doc(q.ctx, pkg.Imported().Path()), summary)
	} else if obj.Pkg() == nil {
		return cmp.Or(q.packages.doc(q.ctx, "builtin", name), summary)
	} else if obj.Pkg() != q.pkg {
		return cmp.Or(q.packages.doc(q.ctx, obj.Pkg().Path(), name), summary)
	}
	if d, _ := q.declared(key); d != nil && (obj.Parent() == nil || topLevel(obj)) {
		return strings.ReplaceAll(d.text, cursorMark, "")
	}
	if named, is := types.Unalias(pointee(obj.Type())).(*types.Named); is && named.Obj().Pkg() != nil {
		return summary + "\n\n" + q.describe(named.Obj(), nil)
	}
	return summary
}

// doc returns what "go doc" says of a package, or of a name in it, and our examples of it.
func (p *packages) doc(ctx context.Context, pathAndName ...string) string {
	unexported := fmt.Sprint("-u=", pathAndName[0] == "builtin")
	out, err := p.run(ctx, "", "go", append([]string{"doc", unexported, "--"}, pathAndName...)...)
	if err != nil {
		return ""
	}
	text, name := string(out), strings.Join(pathAndName[1:], "")
	if name != "" && strings.HasPrefix(text, "package ") {
		_, text, _ = strings.Cut(text, "\n")
	}
	return strings.TrimSpace(text) + p.examples(ctx, pathAndName[0], name)
}

package cell

import (
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
)

// Complete returns the names that could stand at a cursor, and the byte at which they would start.
func (s *Session) Complete(ctx context.Context, source string, cursor int) (names []string, start int) {
	defer func() { _ = recover() }() // a cell that cannot be read has no completions
	at := nameAt(source, cursor)
	start = at.from
	q := s.examine(ctx, source, at, placeholder)
	if q == nil {
		return nil, start
	}
	typed := strings.ToLower(source[at.from:cursor])
	names = slices.DeleteFunc(q.candidates(), func(name string) bool {
		return !strings.HasPrefix(strings.ToLower(name), typed) || strings.Contains(name, mark) || name == "_"
	})
	slices.Sort(names)
	return slices.Compact(names), start
}

func (q *query) candidates() []string {
	if x := q.selectedFrom(); x != nil {
		id, _ := x.(*ast.Ident)
		if pkg, is := q.info.Uses[id].(*types.PkgName); is {
			return slices.DeleteFunc(slices.Clone(pkg.Imported().Scope().Names()), func(name string) bool { return !token.IsExported(name) })
		}
		return q.members(q.info.TypeOf(x))
	}
	if fields := q.structAround(); fields != nil {
		var names []string
		for f := range fields.Fields() {
			if f.Exported() || f.Pkg() == q.pkg {
				names = append(names, f.Name())
			}
		}
		if _, keyed := q.around[len(q.around)-1].(*ast.KeyValueExpr); !keyed {
			names = append(names, q.inScope()...)
		}
		return names
	}
	return q.inScope()
}

// structAround returns the type of the struct literal in which the name is a key, or could be one.
func (q *query) structAround() *types.Struct {
	outer := q.around[len(q.around)-1]
	if pair, is := outer.(*ast.KeyValueExpr); is && pair.Key == q.name {
		outer = q.around[len(q.around)-2]
	}
	literal, is := outer.(*ast.CompositeLit)
	if !is || q.info.TypeOf(literal) == nil {
		return nil
	}
	fields, _ := pointee(q.info.TypeOf(literal)).Underlying().(*types.Struct)
	return fields
}

func pointee(t types.Type) types.Type {
	if pointer, is := t.Underlying().(*types.Pointer); is {
		return pointer.Elem()
	}
	return t
}

// members returns the fields and methods that a cell can select from a type.
func (q *query) members(t types.Type) (names []string) {
	if t == nil {
		return nil
	}
	for _, owner := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(owner).Methods() {
			names = append(names, method.Obj().Name())
		}
	}
	for structs := []types.Type{pointee(t)}; len(structs) > 0 && len(names) < 1000; structs = structs[1:] {
		fields, is := structs[0].Underlying().(*types.Struct)
		for i := 0; is && i < fields.NumFields(); i++ {
			if names = append(names, fields.Field(i).Name()); fields.Field(i).Embedded() {
				structs = append(structs, pointee(fields.Field(i).Type()))
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		obj, _, _ := types.LookupFieldOrMethod(t, true, q.pkg, name)
		return obj == nil
	})
}

func (q *query) inScope() []string {
	names := slices.Concat(slices.Collect(maps.Keys(q.index.Vars)), slices.Collect(maps.Keys(q.packages.standard(q.ctx))))
	for scope := q.pkg.Scope().Innermost(q.name.Pos()); scope != nil; scope = scope.Parent() {
		for _, name := range scope.Names() {
			if _, obj := scope.LookupParent(name, q.name.Pos()); obj != nil {
				names = append(names, name)
			}
		}
	}
	for _, d := range q.declarations {
		for _, m := range d.names {
			if d.receiver == "" {
				names = append(names, m.name)
			}
		}
	}
	for _, spec := range q.imports {
		names = append(names, strings.TrimPrefix(spec.key(), ".~"+spec.path))
	}
	for _, usual := range usual {
		names = append(names, path.Base(usual))
	}
	for keyword := token.BREAK; keyword.IsKeyword(); keyword++ {
		names = append(names, keyword.String())
	}
	return slices.DeleteFunc(names, func(name string) bool { return !token.IsIdentifier(name) && !token.IsKeyword(name) })
}

package cell

import (
	"go/types"
	"slices"
	"strings"
)

// spell writes a type as any program can, or returns "" if it is private to a package or a function.
func (p *packages) spell(t types.Type) string { return p.spellWithin(t, nil) }

// spellWithin lets the type have some type parameters.
func (p *packages) spellWithin(t types.Type, known typeParams) string {
	if !known.nameable(t) {
		if t = types.Unalias(t); !known.nameable(t) {
			return ""
		}
	}
	return types.TypeString(t, p.qualifier)
}

func (p *packages) qualifier(pkg *types.Package) string {
	if pkg.Path() == "main" {
		return ""
	}
	return p.alias(pkg.Path(), pkg.Name())
}

// visible tells whether package main can refer to an object by name.
func visible(obj types.Object) bool {
	pkg := obj.Pkg()
	if pkg == nil || pkg.Path() == "main" {
		return true
	}
	return obj.Exported() && !strings.Contains("/"+pkg.Path()+"/", "/internal/") && !strings.HasPrefix(pkg.Path(), "vendor/")
}

func topLevel(obj types.Object) bool { return obj.Pkg() == nil || obj.Parent() == obj.Pkg().Scope() }

type typeParams []*types.TypeParam

func (known typeParams) nameable(t types.Type) bool {
	all := true
	switch t := t.(type) {
	case *types.Basic:
		return t.Kind() != types.Invalid && t.Info()&types.IsUntyped == 0
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		all = visible(t.Obj()) && topLevel(t.Obj())
		for arg := range t.TypeArgs().Types() {
			all = all && known.nameable(arg)
		}
	case *types.TypeParam:
		return slices.Contains(known, t) && t.Obj().Name() != "_"
	case *types.Union: // only at the top level
	case *types.Map:
		return known.nameable(t.Key()) && known.nameable(t.Elem())
	case interface{ Elem() types.Type }:
		return known.nameable(t.Elem())
	case *types.Struct:
		for f := range t.Fields() {
			all = all && visible(f) && known.nameable(f.Type())
		}
	case *types.Interface:
		for m := range t.Methods() {
			all = all && visible(m) && known.nameable(m.Type())
		}
		for embedded := range t.EmbeddedTypes() {
			all = all && known.nameable(embedded)
		}
	case *types.Signature:
		all = t.TypeParams() == nil
		for _, v := range slices.Concat(slices.Collect(t.Params().Variables()), slices.Collect(t.Results().Variables())) {
			all = all && known.nameable(v.Type())
		}
	default:
		return false
	}
	return all
}

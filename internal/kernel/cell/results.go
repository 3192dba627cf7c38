package cell

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"
)

// show displays the last expression. An error that a call returns last fails the cell instead.
func (r *rewriter) show(e ast.Expr) {
	var results []types.Type
	if tuple, several := r.info.TypeOf(e).(*types.Tuple); several {
		for v := range tuple.Variables() {
			results = append(results, v.Type())
		}
	} else {
		results = append(results, r.info.TypeOf(e))
	}
	call, isCall := ast.Unparen(e).(*ast.CallExpr)
	quiet := strings.HasPrefix(strings.TrimLeft(r.source[r.offset(e.End()):], " \t"), ";")
	if isCall && types.ExprString(call.Fun) == severalName {
		if !quiet {
			r.showSeveral(call)
		}
		return
	}
	if isCall {
		if f, is := ast.Unparen(call.Fun).(*ast.SelectorExpr); is && r.info.Uses[f.Sel].Pkg() != nil {
			// Nobody wants to see how many bytes were printed.
			name := strings.ToLower(f.Sel.Name)
			quiet = quiet || len(results) == 2 && results[0] == types.Typ[types.Int] && (strings.Contains(name, "print") || strings.HasPrefix(name, "write"))
		}
	}
	if len(results) == 0 {
		return
	}
	var names, shown, then []string
	var shownTypes []types.Type
	for i, t := range results {
		name := r.fresh("result")
		switch {
		case isCall && i == len(results)-1 && types.Identical(t, errorType):
			then = append(then, keeperName+".Check("+name+")")
		case quiet:
			then = append(then, "_ = "+name)
		default:
			shown, shownTypes = append(shown, name), append(shownTypes, t)
		}
		names = append(names, name)
	}
	if shown != nil {
		then = append(then, fmt.Sprintf("%s.Show(%s, %s)", keeperName, r.drawer(shownTypes), strings.Join(shown, ", ")))
	}
	r.insert(e.Pos(), strings.Join(names, ", ")+" := ")
	r.follow(e, strings.Join(then, "; "))
}

// showSeveral displays a last line such as "a, b".
func (r *rewriter) showSeveral(call *ast.CallExpr) {
	var all []types.Type
	for _, value := range call.Args {
		all = append(all, r.info.TypeOf(value))
	}
	r.replace(call.Fun, keeperName+".Show")
	r.insert(call.Lparen+1, r.drawer(all)+", ")
}

func (r *rewriter) drawer(values []types.Type) string {
	for _, t := range values {
		if !printable(t, 0) {
			return r.packages.alias(plotsPath, "plots") + ".Show"
		}
	}
	return "nil"
}

// printable tells whether plots.Show would only print a value. Such a cell need not link it.
func printable(t types.Type, depth int) bool {
	methods := types.NewMethodSet(t)
	switch u := t.Underlying().(type) {
	case *types.Basic, *types.Map, *types.Signature, *types.Chan:
		return methods.Lookup(nil, "At") == nil
	case *types.Interface:
		return types.Identical(t, errorType)
	case *types.Slice, *types.Array:
		element := u.(interface{ Elem() types.Type }).Elem()
		record := element.Underlying()
		if pointer, is := record.(*types.Pointer); is {
			record = pointer.Elem().Underlying()
		}
		_, tabular := record.(*types.Struct)
		return methods.Lookup(nil, "At") == nil && !tabular && !types.Identical(element, types.Typ[types.Complex128]) && depth < 3 && printable(element, depth+1)
	}
	name := types.TypeString(t, nil)
	return methods.Lookup(nil, "At") == nil && !strings.Contains(name, "gonum.org") && (!strings.Contains(name, module) || strings.HasSuffix(name, "cvnn.Result"))
}

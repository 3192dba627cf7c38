package cell

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Go keeps no type for what a closure captures, and numbers literals anew in each program. So each
// function value is frozen: the session stores its text as
//
//	func name[type parameters](captured variables) any { constants; return func(…) {…} }
//
// under a name that is a digest of that text, and programs declare those that their values hold.
// In a program it is a struct of pointers to the captured variables, with a method that returns the
// literal; see environment in package snapshot. A declared function that is used as a value is
// frozen too, so that the value stays as it was if the function is declared anew.

// closure is a function literal or declaration, with what it takes from the function around it.
type closure struct {
	node      ast.Node
	from      token.Pos // its parameters
	body      *ast.BlockStmt
	signature types.Type
	params    typeParams
	variables []types.Object
	constants string // their declarations
}

func frozenLiteral(d *ast.FuncDecl) *ast.FuncLit {
	return d.Body.List[len(d.Body.List)-1].(*ast.ReturnStmt).Results[0].(*ast.FuncLit)
}

// closureOf returns nil if a literal uses a type that cannot be named at the top level.
func (e *emitter) closureOf(literal *ast.FuncLit, params typeParams) *closure {
	c := &closure{node: literal, from: literal.Type.Params.Pos(), body: literal.Body, signature: e.info.TypeOf(literal), params: params}
	met := map[types.Object]bool{}
	for n := range ast.Preorder(literal) {
		id, _ := n.(*ast.Ident)
		obj := e.info.Uses[id]
		if obj == nil || met[obj] || obj.Pkg() != e.pkg || obj.Parent() == nil || within(obj.Pos(), literal) {
			continue
		}
		met[obj] = true
		_, number, _ := strings.Cut(obj.Name(), mark) // a variable that has been replaced has one
		switch obj := obj.(type) {
		case *types.Var:
			if !topLevel(obj) || number != "" && obj.Name() != keeperName {
				c.variables = append(c.variables, obj)
			}
		case *types.Const:
			if !topLevel(obj) {
				if basic, _ := obj.Type().(*types.Basic); basic == nil && !params.nameable(obj.Type()) {
					return nil
				}
				c.constants += fmt.Sprintf("const %s %s = %s; ", obj.Name(), e.packages.spellWithin(obj.Type(), params), literalOf(obj))
			}
		case *types.TypeName:
			if _, isParam := obj.Type().(*types.TypeParam); !topLevel(obj) && !isParam {
				return nil
			}
		}
	}
	return c
}

// literalOf writes a constant's value so that an untyped one keeps its kind.
func literalOf(c *types.Const) string {
	float := func(v constant.Value) string {
		return "(0.0 + " + strings.Replace(v.ExactString(), "/", ".0/", 1) + ")"
	}
	switch info := c.Type().Underlying().(*types.Basic).Info(); {
	case info&types.IsComplex != 0:
		return float(constant.Real(c.Val())) + " + 1i*" + float(constant.Imag(c.Val()))
	case info&types.IsFloat != 0:
		return float(c.Val())
	case c.Type() == types.Typ[types.UntypedRune]:
		return `'\x00' + ` + c.Val().ExactString()
	}
	return c.Val().ExactString()
}

// freezeLiteral returns the expression for a literal, or "" if it has to stay as it is.
func (e *emitter) freezeLiteral(literal *ast.FuncLit, around surroundings) string {
	c := e.closureOf(literal, around.params)
	name := e.freeze("literal", c)
	if name == "" {
		return ""
	}
	var pointers []string
	for _, v := range c.variables {
		if text := e.variable(v, around, false); text != "" {
			pointers = append(pointers, "&"+text)
		} else {
			pointers = append(pointers, "&"+v.Name())
		}
	}
	_, arguments := e.typeLists(c.params)
	return name + arguments + "(" + strings.Join(pointers, ", ") + ")"
}

// freezeFunction returns the expression for a declared function's value, or "".
func (e *emitter) freezeFunction(id *ast.Ident, around surroundings) string {
	var arguments []string
	for t := range e.info.Instances[id].TypeArgs.Types() {
		arguments = append(arguments, e.packages.spellWithin(t, around.params))
	}
	d := e.node(e.lookup(id.Name)).(*ast.FuncDecl)
	declared := e.info.Uses[id].Type().(*types.Signature)
	signature := types.NewSignatureType(nil, nil, nil, declared.Params(), declared.Results(), declared.Variadic())
	if d.Body == nil || slices.Contains(arguments, "") {
		return ""
	}
	name := e.freeze(id.Name, &closure{node: d, from: d.Type.Params.Pos(), body: d.Body, signature: signature, params: e.typeParamsOf(d)})
	if name == "" {
		return ""
	}
	return name + bracketed(arguments) + "()"
}

func bracketed(list []string) string {
	if len(list) == 0 {
		return ""
	}
	return "[" + strings.Join(list, ", ") + ",]"
}

// typeLists returns type parameters as they are declared, and as they are passed on.
func (e *emitter) typeLists(params typeParams) (declared, passed string) {
	var whole, names []string
	for _, p := range params {
		names = append(names, p.Obj().Name())
		whole = append(whole, p.Obj().Name()+" "+e.packages.spellWithin(p.Constraint(), params))
	}
	return bracketed(whole), bracketed(names)
}

// freeze stores a closure and returns its name, or "" if it has a type that cannot be named.
func (e *emitter) freeze(name string, c *closure) string {
	if c == nil {
		return ""
	}
	needed, variables := []types.Type{c.signature}, ""
	for _, p := range c.params {
		needed = append(needed, p, p.Constraint())
	}
	for _, v := range c.variables {
		needed = append(needed, v.Type())
		variables += v.Name() + " " + e.packages.spellWithin(v.Type(), c.params) + ", "
	}
	if slices.ContainsFunc(needed, func(t types.Type) bool { return e.packages.spellWithin(t, c.params) == "" }) {
		return ""
	}
	params, _ := e.typeLists(c.params)
	text := fmt.Sprintf("%s(%s) interface{} { %sreturn func%s }", params, variables, c.constants, e.source[e.offset(c.from):e.offset(c.body.End())])
	name = fmt.Sprint(name, frozenMark, digest(e.at(c.from).String()+text))
	e.made[name] = generated(e.at(c.from), "func "+name+text)
	e.write(name, c)
	return name
}

// thaw writes the code of a frozen function that an earlier program has made.
func (e *emitter) thaw(d *ast.FuncDecl) {
	c := e.closureOf(frozenLiteral(d), e.typeParamsOf(d))
	c.variables = nil
	for _, field := range d.Type.Params.List {
		c.variables = append(c.variables, e.info.Defs[field.Names[0]])
	}
	e.write(d.Name.Name, c)
}

// closureCode takes the name, the type parameters as declared and as passed, the fields as declared,
// as parameters and as values, the signature, the constants and the literal. The last field gives the
// struct a size.
const closureCode = `type %[1]sʹ%[2]s struct { %[4]s _ byte }
func %[1]s%[2]s(%[5]s) %[7]s { return (&%[1]sʹ%[3]s{%[6]s}).Bindʹ().(%[7]s) }
//go:noinline
func (ownʹ0 *%[1]sʹ%[3]s) Bindʹ() interface{} { var envʹ0 interface{} = ownʹ0; %[8]sreturn %[9]s }
`

func (e *emitter) write(name string, c *closure) {
	if _, begun := e.closures[name]; begun {
		return
	}
	e.closures[name] = "" // a function may hold itself
	params, arguments := e.typeLists(c.params)
	around := surroundings{c.params, map[types.Object]string{}}
	fields, list, values, opening := "", "", "", "_ = envʹ0; "
	for i, v := range c.variables {
		field, kind := fmt.Sprint("v", mark, i), "*"+e.packages.spellWithin(v.Type(), c.params)
		fields, list, values = fields+field+" "+kind+"; ", list+field+" "+kind+", ", values+field+": "+field+", "
		around.captured[v] = fmt.Sprint(Plain(v.Name()), mark, "0", i+1)
		opening += fmt.Sprintf("%s := envʹ0.(*%sʹ%s).%s; _ = %[1]s; ", around.captured[v], name, arguments, field)
	}
	literal := e.at(c.from).directive() + "func" + e.text(c.node, c.from, around, edit{e.after(c.body.Lbrace + 1), opening})
	e.closures[name] = fmt.Sprintf("//line %v\n", position{}) +
		fmt.Sprintf(closureCode, name, params, arguments, fields, list, values, e.packages.spellWithin(c.signature, c.params), c.constants, literal)
}

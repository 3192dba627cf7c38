package cell

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"strconv"
	"strings"
)

type importSpec struct {
	position
	name, path string // the name is empty unless it is given
}

// parsed is a cell's Go.
type parsed struct {
	imports      []importSpec
	declarations []*declaration
	variables    []*declaration // of a classic cell
	main         *declaration
	statements   string // on their lines, in a cell that is not classic
}

func (c *Cell) parse() (*parsed, error) {
	spans, statements := c.parts()
	all := &parsed{}
	for _, s := range spans {
		if err := all.add(position{c.Number, 1 + strings.Count(c.code[:s.from], "\n")}, c.code[s.from:s.to]); err != nil {
			return nil, err
		}
	}
	p := &parsed{imports: all.imports, statements: statements}
	for _, d := range all.declarations {
		switch {
		case d.kind == token.VAR:
			p.variables = append(p.variables, d)
		case d.kind == token.FUNC && d.name() == "main" && d.body > 0:
			p.main = d
		case d.kind == token.FUNC && d.name() == "init":
			p.declarations = append(p.declarations, d.renamed(d.names[0], fmt.Sprint(initName, digest(d.text))))
		default:
			p.declarations = append(p.declarations, d)
		}
	}
	if c.Classic {
		return p, nil
	}
	if p.main != nil {
		return nil, Problems{{p.main.position, "a cell with func main cannot also have statements outside it"}}
	}
	for _, t := range scan(statements).tokens {
		if t.depth < 0 {
			return nil, Problems{{position{c.Number, 1 + strings.Count(statements[:t.offset], "\n")}, "unexpected " + t.String()}}
		}
	}
	_, err := p.body(c.Number, "")
	return p, err
}

// add reads one declaration. It divides a group of types or variables, and "var a, b = 1, 2".
func (p *parsed) add(at position, text string) error {
	head, fset := "package p;"+at.directive(), token.NewFileSet()
	file, err := parser.ParseFile(fset, "", head+text, 0)
	if list := (scanner.ErrorList{}); errors.As(err, &list) {
		return Problems{{positionOf(list[0].Pos), list[0].Msg}}
	}
	offset := func(pos token.Pos) int { return int(pos-file.FileStart) - len(head) }
	for _, node := range file.Decls {
		d := &declaration{position: at, text: text, kind: token.FUNC, mentions: mentionsOf(node, offset)}
		declare := func(ids ...*ast.Ident) {
			for _, id := range ids {
				d.names = append(d.names, mention{name: id.Name, offset: offset(id.Pos())})
			}
		}
		switch node := node.(type) {
		case *ast.FuncDecl:
			if declare(node.Name); node.Body != nil {
				body := node.Body
				if strings.Contains(node.Name.Name, frozenMark) {
					body = frozenLiteral(node).Body
				}
				d.body, d.end = offset(body.Pos()), offset(body.End())
			}
			if node.Recv != nil && len(d.free) > 0 {
				d.receiver = d.free[0].name
			}
		case *ast.GenDecl:
			d.kind = node.Tok
			divide := node.Lparen.IsValid() && (d.kind == token.TYPE || d.kind == token.VAR)
			for _, spec := range node.Specs {
				here := positionOf(fset.Position(spec.Pos()))
				if divide {
					err = errors.Join(err, p.add(here, fmt.Sprint(d.kind, " ", text[offset(spec.Pos()):offset(spec.End())])))
					continue
				}
				switch spec := spec.(type) {
				case *ast.ImportSpec:
					path, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
					if p.imports = append(p.imports, importSpec{here, "", path}); spec.Name != nil {
						p.imports[len(p.imports)-1].name = spec.Name.Name
					}
				case *ast.TypeSpec:
					declare(spec.Name)
				case *ast.ValueSpec:
					if d.kind == token.CONST || len(spec.Values) < 2 || len(spec.Values) != len(spec.Names) {
						declare(spec.Names...)
						continue
					}
					kind := text[offset(spec.Names[len(spec.Names)-1].End()):offset(spec.Values[0].Pos())]
					for i, value := range spec.Values {
						err = errors.Join(err, p.add(here, "var "+spec.Names[i].Name+kind+text[offset(value.Pos()):offset(value.End())]))
					}
				}
			}
		}
		if d.names != nil {
			p.declarations = append(p.declarations, d)
		}
	}
	return err
}

package cell

import (
	"context"
	"go/ast"
	"go/token"
	"slices"
	"strings"
	"unicode"
)

const (
	cursorMark  = "/*‸*/"
	placeholder = mark + "09" // stands for a name that is being typed
)

// query is a name in a cell, with the cell's types.
type query struct {
	*compiler
	*checked
	name   *ast.Ident
	around []ast.Node // from the file inwards
}

func inName(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// nameAt returns the span of the name that a cursor touches, which may be empty.
func nameAt(source string, cursor int) span {
	return span{len(strings.TrimRightFunc(source[:cursor], inName)), len(source) - len(strings.TrimLeftFunc(source[cursor:], inName))}
}

// examine checks a cell with a name in place of a span. The cell may be unfinished, so it tries
// the whole, then what stands before the name with its brackets closed, and then that line alone.
// It returns nil if nothing parses, or the span is not in Go code.
func (s *Session) examine(ctx context.Context, source string, at span, name string) *query {
	before := source[:at.from] + cursorMark + name
	line := before[strings.LastIndex(before, "\n")+1:]
	tries := []string{before + source[at.to:]}
	for _, start := range []string{before, line} {
		tries = append(tries, closed(start, ""), closed(start, " {}"), closed(start, ":"))
	}
	for _, text := range tries {
		c := s.newCompiler(ctx, Split(0, text))
		_, body, made, err := c.read(false)
		if err != nil {
			continue
		}
		if a, err := c.analyse(c.seeShadows(body), made, true); err == nil {
			return locate(c, a.checked)
		}
	}
	return nil
}

// closed closes the brackets that are open, with an ending for the innermost statement.
func closed(start, ending string) string {
	c := Split(0, start)
	var open []token.Token
	for _, t := range scan(strings.TrimSuffix(c.code, "\n}")).tokens {
		if t.Token == token.LPAREN || t.Token == token.LBRACK || t.Token == token.LBRACE {
			open = append(open[:min(max(t.depth, 0), len(open))], t.Token)
		} else {
			open = open[:min(max(t.depth, 0), len(open))]
		}
	}
	if strings.HasSuffix(c.code, "\n}") && len(open) > 0 { // %% closes its own
		open = open[1:]
	}
	for _, bracket := range slices.Backward(open) {
		if bracket == token.LBRACE {
			start, ending = start+ending, ""
		}
		start += map[token.Token]string{token.LPAREN: ")", token.LBRACK: "]", token.LBRACE: "}"}[bracket]
	}
	return start + ending
}

func locate(c *compiler, k *checked) (q *query) {
	offset := strings.Index(k.source, cursorMark) + len(cursorMark)
	ast.PreorderStack(k.file, nil, func(n ast.Node, around []ast.Node) bool {
		if id, named := n.(*ast.Ident); named && k.offset(id.Pos()) == offset {
			q = &query{c, k, id, slices.Clone(around)}
		}
		return q == nil
	})
	return q
}

// selectedFrom returns what stands before the name's dot, or nil.
func (q *query) selectedFrom() ast.Expr {
	if selector, is := q.around[len(q.around)-1].(*ast.SelectorExpr); is && selector.Sel == q.name {
		return selector.X
	}
	return nil
}

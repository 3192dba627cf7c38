package cell

import (
	"cmp"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

type lexeme struct {
	token.Token
	text        string
	offset, end int
	lead        int // where the comment lines above it begin
	depth       int // of brackets, outside the token itself
}

type scanned struct {
	tokens       []lexeme
	depth        int
	unterminated bool // it ends within a raw string or a comment
}

// scan works on code that does not parse, too.
func scan(code string) (s scanned) {
	var lexer scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(code))
	lexer.Init(file, []byte(code), func(_ token.Position, message string) {
		s.unterminated = s.unterminated || message == "raw string literal not terminated" || message == "comment not terminated"
	}, scanner.ScanComments)
	for lead := -1; ; {
		pos, tok, text := lexer.Scan()
		offset := file.Offset(pos)
		switch tok {
		case token.EOF:
			return s
		case token.COMMENT:
			if lead < 0 && (offset == 0 || code[offset-1] == '\n') {
				lead = offset
			}
			continue
		case token.RPAREN, token.RBRACK, token.RBRACE:
			s.depth--
		}
		if lead < 0 {
			lead = offset
		}
		end := offset + len(cmp.Or(text, tok.String()))
		if tok == token.STRING && text[0] == '`' { // its text lacks carriage returns
			end = offset + 2 + strings.IndexByte(code[offset+1:]+"`", '`')
		}
		s.tokens, lead = append(s.tokens, lexeme{tok, text, offset, min(end, len(code)), lead, s.depth}), -1
		if tok == token.LPAREN || tok == token.LBRACK || tok == token.LBRACE {
			s.depth++
		}
	}
}

// span is a range of bytes.
type span struct{ from, to int }

// statementsIn divides tokens after each semicolon at the top level.
func statementsIn(tokens []lexeme) (all [][]lexeme) {
	for len(tokens) > 0 {
		end := slices.IndexFunc(tokens, func(t lexeme) bool { return t.Token == token.SEMICOLON && t.depth <= 0 })
		if end < 0 {
			end = len(tokens) - 1
		}
		all, tokens = append(all, tokens[:end+1]), tokens[end+1:]
	}
	return all
}

// parts returns where the declarations are, and the code with those blanked out. A var is a
// statement, unless the cell is classic.
func (c *Cell) parts() (declarations []span, statements string) {
	rest := []byte(c.code)
	for _, tokens := range statementsIn(scan(c.code).tokens) {
		s := span{tokens[0].lead, len(c.code)}
		if last := tokens[len(tokens)-1]; last.Token == token.SEMICOLON && last.depth <= 0 {
			s.to = last.offset
		}
		if c.Classic || declares(tokens) {
			declarations = append(declarations, s)
			copy(rest[s.from:], blank(c.code[s.from:min(s.to+1, len(c.code))]))
		}
	}
	return declarations, string(rest)
}

func declares(t []lexeme) bool {
	if t[0].Token != token.FUNC || len(t) < 2 {
		return t[0].Token == token.IMPORT || t[0].Token == token.TYPE || t[0].Token == token.CONST
	}
	// After a receiver comes a name and a bracket. After a literal's parameters comes a type or a body.
	after := slices.IndexFunc(t, func(t lexeme) bool { return t.Token == token.RPAREN && t.depth == 0 }) + 1
	if t[1].Token == token.IDENT || after+1 >= len(t) || t[after].Token != token.IDENT {
		return t[1].Token == token.IDENT
	}
	if t[after+1].Token == token.LBRACK { // type parameters, or a result's type arguments
		after += slices.IndexFunc(t[after:], func(t lexeme) bool { return t.Token == token.RBRACK && t.depth == 0 })
	}
	return after+1 < len(t) && t[after+1].Token == token.LPAREN
}

// Completeness says whether a console should run the cell: "complete", "incomplete" or "invalid".
func (c *Cell) Completeness() string {
	s := scan(c.code)
	if n := len(s.tokens); s.depth > 0 || s.unterminated || n > 0 && s.depth == 0 && s.tokens[n-1].Token != token.SEMICOLON && s.tokens[n-1].Token != token.ILLEGAL {
		return "incomplete"
	}
	if _, err := c.parse(); err != nil {
		return "invalid"
	}
	return "complete"
}

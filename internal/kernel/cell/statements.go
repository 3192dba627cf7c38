package cell

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// statementsOf returns the function that a cell runs. As in a Go program, the variables come first,
// then each init, and then the rest.
func (c *compiler) statementsOf(code *parsed) (*declaration, error) {
	start := ""
	for _, d := range code.declarations {
		if d.isInit() {
			start += d.directive() + d.name() + "(); "
		}
	}
	if c.cell.Has(mainMagics...) || c.cell.Has("%args") && !c.cell.Classic {
		start += c.packages.alias("flag", "flag") + ".Parse(); "
	}
	if !c.cell.Classic {
		return code.body(c.cell.Number, start)
	}
	text := ""
	for _, d := range code.variables {
		text += d.directive() + d.text + "\n"
	}
	if text += start; code.main != nil && !c.cell.replayed {
		text += code.main.at(code.main.body).directive() + "func() " + code.main.text[code.main.body:code.main.end] + "()"
	}
	return bodyOf(c.cell.Number, text+"\n")
}

func bodyOf(number int, statements string) (*declaration, error) {
	var p parsed
	if err := p.add(position{number, 1}, "func "+bodyName+"() {"+statements+"}"); err != nil {
		return nil, err
	}
	return p.declarations[0], nil
}

// body returns the statements of a cell that is not classic, with more after its leading var.
func (p *parsed) body(number int, more string) (*declaration, error) {
	text := strings.TrimRight(p.statements, " \t\n")
	at := func(offset int) position { return position{number, 1 + strings.Count(text[:offset], "\n")} }
	list := statementsIn(scan(text).tokens)
	end := "\n" + at(len(text)).directive()
	var edits []edit
	if i := slices.IndexFunc(list, func(s []lexeme) bool { return s[0].Token != token.VAR }); i < 0 {
		end += more
	} else if offset := list[i][0].offset; more != "" {
		edits = append(edits, edit{span{offset, offset}, more + at(offset).directive()})
	}
	if n := len(list); n > 0 && listsValues(list[n-1]) {
		first, last := list[n-1][0], list[n-1][len(list[n-1])-2]
		edits = append(edits, edit{span{first.offset, first.offset}, severalName + "("}, edit{span{last.end, last.end}, ")"})
	}
	body, err := bodyOf(number, apply(text, edits)+end)
	if err != nil && scan(text).depth > 0 {
		return nil, Problems{{at(len(text)), "the cell ends with a bracket still open"}}
	}
	return body, err
}

// listsValues tells whether a statement is expressions with commas between them, which Go refuses.
func listsValues(statement []lexeme) bool {
	has := func(kinds ...token.Token) bool {
		return slices.ContainsFunc(statement, func(t lexeme) bool { return t.depth == 0 && slices.Contains(kinds, t.Token) })
	}
	return has(token.COMMA) && has(token.SEMICOLON) && !has(token.ASSIGN, token.DEFINE, token.VAR, token.RETURN)
}

// orderVariables puts a classic cell's variables in the order in which Go would make them. One
// whose type is private to its package cannot be kept, so it stays a declaration.
func (c *compiler) orderVariables(code *parsed) {
	if len(code.variables) == 0 {
		return
	}
	trial := c.session.newCompiler(c.ctx, c.cell)
	trial.imports, trial.own = c.imports, slices.Concat(code.declarations, code.variables)
	trial.declare(trial.own)
	trial.declareKept(nil)
	for _, d := range trial.own {
		trial.findQualifiers(d, trial.seenByFunctions)
	}
	trial.guessPackages(trial.declarations)
	k, err := trial.check(code.variables, true)
	if err != nil {
		return // the statements will show the mistake
	}
	rank := func(d *declaration) int {
		return slices.IndexFunc(k.info.InitOrder, func(i *types.Initializer) bool { return within(i.Lhs[0].Pos(), k.node(d)) })
	}
	slices.SortStableFunc(code.variables, func(a, b *declaration) int { return rank(a) - rank(b) })
	code.variables = slices.DeleteFunc(code.variables, func(d *declaration) bool {
		private := len(k.problems) == 0 && slices.ContainsFunc(d.names, func(m mention) bool {
			obj := k.pkg.Scope().Lookup(m.name)
			return obj != nil && c.packages.spell(obj.Type()) == ""
		})
		if d.repeats = trial.setsUp(d); private {
			code.declarations = append(code.declarations, d)
		}
		return private
	})
}

// setsUp tells whether an initialiser changes another package's state, as a flag does. That state
// ends with the process, so each later program runs the initialiser again.
func (c *compiler) setsUp(d *declaration) bool {
	reached := []*declaration{d}
	if d.isInit() {
		reached = c.needs(reached)
	}
	return slices.ContainsFunc(reached, func(d *declaration) bool {
		return slices.ContainsFunc(d.free, func(m mention) bool { return d.qualifies(m) && (m.name == "flag" || m.changesPackage()) })
	})
}

// fleetingChanges returns notices of what a cell's statements, and the functions that they may
// call, do to other packages.
func (c *compiler) fleetingChanges(body *declaration) (notices []string) {
	var called []*declaration
	for _, m := range body.free {
		if d := c.lookup(m.name); d != nil && d.kind == token.FUNC && !d.isInit() && !body.qualifies(m) {
			called = append(called, d)
		}
	}
	for _, d := range append(c.needs(called), body) {
		for _, m := range d.free {
			notice := fmt.Sprintf("What %s.%s changes ends with this cell. To have it in every cell, put it in a func init.", m.name, m.member)
			if d.kind == token.FUNC && d.qualifies(m) && m.changesPackage() && !slices.Contains(notices, notice) {
				notices = append(notices, notice)
			}
		}
	}
	return notices
}

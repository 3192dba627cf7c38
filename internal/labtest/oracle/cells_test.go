package oracle_test

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// statementCell may start by declaring something again. That comes first, because a cell's
// declarations hold throughout it.
func (g *generator) statementCell(first bool) {
	g.pastGoNB = true
	switch n := g.IntN(7); {
	case n < 2 || first && n < 5:
		g.function(true)
	case n == 2:
		g.constant(true)
	case n == 3:
		g.anyKind(g.IntN(5))
	case n == 5:
		g.twoCellsOfOneMethod()
	}
	for range 5 + g.IntN(10) {
		switch g.IntN(15) {
		case 0:
			g.newVariable(false)
		case 1, 2:
			g.remakeVariable(false)
		case 3, 4:
			g.feature(false)
		case 5:
			g.anyKind(g.IntN(2))
		case 6:
			if len(g.constants) > 0 { // a variable is made of the constant that it replaces
				name := pick(g, g.constants...)
				g.makeInteger(name, name+" + 1", "%s := %s", false)
			}
		case 7:
			g.wrapFunction()
		case 8: // Go assigns to the old variable when another is new
			old, value, added := pick(g, g.vars...), g.expression(), g.name("n")
			g.write(fmt.Sprintf("%s, %s := %s, 2", old, added, value), fmt.Sprintf("*%s, %s = %s, new(2)", old, added, g.plain(value)))
			g.declarations, g.vars = g.declarations+"var "+added+" *int\n", append(g.vars, added)
		default:
			g.use()
		}
	}
	g.statement(g.fill("fmt.Println(#)"))
	g.endCell(cell{})
}

// declarationsAlone writes a cell that GoNB would take.
func (g *generator) declarationsAlone() {
	switch g.IntN(7) {
	case 0:
		g.constant(false)
	case 1:
		g.function(false)
	case 2:
		g.remakeVariable(true)
	case 3:
		g.feature(true)
	case 4: // Go makes variables in the order that they need
		first, second := g.name("n"), g.name("n")
		g.declare(fmt.Sprintf("var %s = %s + 1", second, first), "var "+second+" *int")
		g.makeInteger(first, g.expression(), "var %s = %s", true)
		g.body += fmt.Sprintf("%s = new(*%s + 1)\n", second, first)
		g.vars = append(g.vars, first, second)
	default:
		g.newVariable(true)
		change := g.fill("@ = # + 1")
		g.write(fmt.Sprintf("func %s() { %s }", pick(g, "init", g.name("init_")), change), g.plain(change))
	}
}

// mainCell writes a cell of GoNB's kind that uses the kept variables.
func (g *generator) mainCell() {
	if g.IntN(2) == 0 {
		g.newVariable(true)
	}
	opening, closing := "%%", ""
	if g.IntN(2) == 0 {
		opening, closing = "func main() {", "}"
	}
	g.write(opening, "")
	for range 3 {
		g.use()
	}
	g.write(closing, "")
	g.endCell(cell{})
}

// failingCell changes things and then panics. Its work counts only if %recover follows.
func (g *generator) failingCell() {
	g.remakeVariable(false)
	for range 3 {
		g.use()
	}
	g.code += `panic("slip")`
	if g.IntN(2) == 0 {
		g.body = ""
		g.endCell(cell{fails: true})
		return
	}
	g.body = "mute := os.Stdout; os.Stdout = nil\n" + g.body + "os.Stdout = mute\n"
	g.body = strings.ReplaceAll(g.body, "mute", g.name("mute"))
	g.endCell(cell{fails: true})
	g.code = "%recover"
	g.endCell(cell{silent: true})
}

func (g *generator) use() {
	switch n := g.IntN(8); {
	case n == 0 && len(g.anyUse) > 0:
		g.statement(g.anyUse[pick(g, slices.Sorted(maps.Keys(g.anyUse))...)])
	case n < 3 || len(g.uses) == 0:
		g.statement(g.fill(pick(g, "@ = #", "@++", "fmt.Println(#)", "fmt.Println(~(#))", "@ = ~(#)", "for i := range 3 { @ += i }")))
	default:
		g.statement(g.fill(pick(g, g.uses...)))
	}
}

func (g *generator) makeInteger(name, value, form string, first bool) {
	if g.write(fmt.Sprintf(form, name, value), fmt.Sprintf("%s = new(%s)", name, g.plain(value))); first {
		g.declarations += "var " + name + " *int\n"
	}
}

func (g *generator) form(declared bool) string {
	if declared {
		return pick(g, "var %s = %s", "var %s int = %s")
	}
	return pick(g, "%s := %s", "%s := %s", "var %s = %s")
}

func (g *generator) newVariable(declared bool) {
	name, value := g.name("n"), g.expression()
	if g.pastGoNB && g.IntN(3) == 0 {
		value = g.fill("~(#)")
	}
	g.makeInteger(name, value, g.form(declared), true)
	g.vars = append(g.vars, name)
}

func (g *generator) remakeVariable(declared bool) {
	value := fmt.Sprint(g.IntN(50)) // GoNB refuses one that depends on itself
	if g.pastGoNB {
		value = g.fill(pick(g, "#", "~(#)"))
	}
	g.makeInteger(pick(g, g.vars...), value, g.form(declared), false)
}

// constant makes a name as a constant, or makes one again as a constant or a variable.
func (g *generator) constant(statements bool) {
	if len(g.constants) == 0 || g.IntN(4) == 0 {
		g.constants = append(g.constants, g.name("c"))
		g.makeInteger(g.constants[len(g.constants)-1], fmt.Sprint(g.IntN(50)), "const %s = %s", true)
		return
	}
	form := "const %s = %s"
	if g.pastGoNB && g.IntN(2) == 0 {
		form = g.form(!statements)
	}
	g.makeInteger(pick(g, g.constants...), fmt.Sprint(g.IntN(50)), form, false)
}

// function makes a function or makes one again. It calls only older ones, so all calls end.
func (g *generator) function(statements bool) {
	i := g.IntN(len(g.funcs) + 1)
	if i == len(g.funcs) {
		g.funcs = append(g.funcs, g.name("f"))
		g.declarations += "var " + g.funcs[i] + " func(int) int\n"
	}
	body := pick(g, "", "@ = (@ + k) % 997; ")
	if i > 0 && g.IntN(2) == 0 {
		body += "k = " + pick(g, g.funcs[:i]...) + "(k); "
	}
	rest, form := g.fill("(k int) int { "+body+"return (3*k + #) % 997 }"), "func %s%s"
	if statements && g.IntN(2) == 0 {
		form = "%s := func%s"
	}
	g.write(fmt.Sprintf(form, g.funcs[i], rest), g.funcs[i]+" = func"+g.plain(rest))
}

// wrapFunction makes a function again, of its own old value.
func (g *generator) wrapFunction() {
	if len(g.funcs) > 0 {
		const literal = "func(k int) int { return (%s(k) + 1) %% 997 }"
		f, old := pick(g, g.funcs...), g.name("old")
		g.write(f+" := "+fmt.Sprintf(literal, f), fmt.Sprintf("%s := %s; %[2]s = ", old, f)+fmt.Sprintf(literal, old))
	}
}

// anyKind makes a name as one of five kinds, whatever it was before. The first two are variables.
func (g *generator) anyKind(kind int) {
	name, number := pick(g, "k1", "k2"), g.IntN(50)
	g.versions[name]++
	text := fmt.Sprintf([]string{"%s := []int{%d}", `%s := "text %d"`, "const %s = %d.5", "func %s() int { return %d }", "type %s [%d %% 3]bool"}[kind], name, number)
	if kind < 2 {
		g.write(text, g.plain(text+"; _ = "+name))
	} else {
		g.declare(text, g.plain(text))
	}
	g.anyUse[name] = "fmt.Println(" + name + []string{"", "", "", "()", "{}"}[kind] + ")"
}

// twoCellsOfOneMethod keeps a value in an interface, and then declares its method again.
func (g *generator) twoCellsOfOneMethod() {
	t, value, code := g.name("M"), g.name("value"), g.name("code")
	g.declare(fmt.Sprintf("type %s int", t), fmt.Sprintf("type %[1]s int\nvar %[2]s func(%[1]s) string\nfunc (m %[1]s) String() string { return %[2]s(m) }", t, code))
	method := func() {
		body := g.fill("string { return fmt.Sprint(int(m), #) }")
		g.write(fmt.Sprintf("func (m %s) String() %s", t, body), fmt.Sprintf("%s = func(m %s) %s", code, t, g.plain(body)))
	}
	method()
	g.statement(fmt.Sprintf("%s := any(%s(4))\nfmt.Println(%[1]s)", value, t))
	g.endCell(cell{})
	method()
	g.uses = append(g.uses, "fmt.Println("+value+")")
}

var (
	definition = regexp.MustCompile(`(?m)^([\w, ]+) :=`)
	loop       = regexp.MustCompile(`(?m)^for `)
)

func (g *generator) feature(declared bool) {
	f, number := pick(g, features...), g.name("_")
	if declared && loop.MatchString(f.makes) {
		g.newVariable(true)
		return
	}
	unique := func(text string) string { return strings.ReplaceAll(text, "§", number) }
	declares, makes := g.fill(unique(f.declares)), g.fill(unique(f.makes))
	if declared {
		makes = definition.ReplaceAllString(makes, "var $1 =")
	}
	g.declare(declares, g.plain(declares))
	g.statement(makes)
	for _, use := range f.uses {
		g.uses = append(g.uses, unique(use))
	}
}

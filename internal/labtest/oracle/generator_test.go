package oracle_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// A generator writes a notebook, and beside it the plain program that the notebook stands for.
//
// The two have the same text but for the names that are made again. In the program, such a name
// refers to its newest maker:
//
//	n1  a variable, which functions read and assign to  a pointer, set anew by each maker
//	c1  a constant or a variable, in turn               likewise
//	f1  a function or a variable that holds one         a variable, set anew by each maker
//	k1  anything at all, which only statements use      a new name for each maker
type generator struct {
	*rand.Rand
	cells        []cell
	declarations string // of the program
	main         string
	code, body   string // the cell under way, and its part of main

	vars, constants, funcs []string
	uses                   []string
	anyUse                 map[string]string // how to print each k
	versions               map[string]int
	serial                 int
	pastGoNB               bool // the notebook has had a cell of statements
}

type cell struct {
	code          string
	fails, silent bool // the output of a silent cell is not compared
}

const (
	endOfCell = "\n--\n"
	imports   = `import ("bufio"; "container/list"; "encoding/base64"; "errors"; "fmt"; "image"; "io"; "log"; "math/rand/v2"; "os"; "slices"; "sort"; "strings"; "sync"; "time")`
)

func generate(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 17)), anyUse: map[string]string{}, versions: map[string]int{}}
	g.declare(imports, "")
	startsOnGoNB := g.IntN(4) == 0
	if g.newVariable(startsOnGoNB); startsOnGoNB {
		for range g.IntN(3) {
			g.endCell(cell{})
			g.declarationsAlone()
		}
		g.endCell(cell{})
	}
	g.statementCell(!startsOnGoNB)
	for range 1 + g.IntN(3) {
		switch g.IntN(8) {
		case 0, 1:
			g.declarationsAlone()
			g.endCell(cell{})
		case 2:
			g.mainCell()
		case 3:
			g.failingCell()
		default:
			g.statementCell(false)
		}
	}
	for _, use := range g.uses {
		g.statement(g.fill(use))
	}
	g.statement("fmt.Println(" + strings.Join(slices.Concat(g.vars, g.constants), ", ") + ")")
	g.endCell(cell{})
	return g
}

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

func (g *generator) name(prefix string) string {
	g.serial++
	return fmt.Sprint(prefix, g.serial)
}

func (g *generator) expression() string {
	names := slices.Concat(g.vars, g.constants)
	if len(names) == 0 || g.IntN(4) == 0 {
		return fmt.Sprint(g.IntN(50))
	}
	return fmt.Sprintf("(%s*%d + %s) %% 997", pick(g, names...), 1+g.IntN(5), pick(g, names...))
}

var holes = regexp.MustCompile(`#|@|~[^a-z]|~$`)

// fill puts expressions and names in the holes of a feature's text.
func (g *generator) fill(text string) string {
	return holes.ReplaceAllStringFunc(text, func(hole string) string {
		switch {
		case hole == "#":
			return g.expression()
		case hole == "@":
			return pick(g, g.vars...)
		case len(g.funcs) == 0:
			return "func(k int) int { return k + 1 }" + hole[1:]
		}
		return pick(g, g.funcs...) + hole[1:]
	})
}

var (
	pointerNames = regexp.MustCompile(`\b[nc]\d+\b`)
	anyNames     = regexp.MustCompile(`\bk\d+\b`)
)

// plain returns a text as the program has it.
func (g *generator) plain(text string) string {
	text = pointerNames.ReplaceAllString(text, "(*$0)")
	return anyNames.ReplaceAllStringFunc(text, func(name string) string { return fmt.Sprint(name, "v", g.versions[name]) })
}

func (g *generator) write(code, body string) {
	g.code, g.body = g.code+code+"\n", g.body+body+"\n"
}

func (g *generator) statement(text string) { g.write(text, g.plain(text)) }

func (g *generator) declare(code, declaration string) {
	g.code, g.declarations = g.code+code+"\n", g.declarations+declaration+"\n"
}

func (g *generator) endCell(c cell) {
	c.code = g.code
	if !c.fails && !c.silent {
		g.body += fmt.Sprintf("fmt.Print(%q)\n", endOfCell)
	}
	g.cells, g.main, g.code, g.body = append(g.cells, c), g.main+g.body, "", ""
}

// program returns the plain program, as a package with a function Main.
func (g *generator) program(name string) string {
	const used = "var _ = []any{bufio.ErrTooLong, list.New, base64.StdEncoding, errors.New, image.Rect, io.EOF, log.Default, os.Exit, rand.New, slices.Max[[]int], sort.Sort, strings.Cut, sync.OnceFunc, time.Now}"
	return fmt.Sprintf("package %s\n%s\n%s\n%s\nfunc Main() {\n%s}\n", name, imports, used, g.declarations, g.main)
}

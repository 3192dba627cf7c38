package cell

import (
	"fmt"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Cell is a cell taken apart.
type Cell struct {
	Number int
	// Setup holds the magics and shell commands that act before the code. Launch holds those
	// that say how it runs, such as "%%" and "%args".
	Setup, Launch []string
	// Rest is the cell with Setup blanked out, for GoNB.
	Rest string
	// Classic is set if it is GoNB's kind of cell: declarations, and perhaps a main function.
	Classic bool
	// Foreign is set if it is not Go, as with %%bash.
	Foreign bool
	// Timed is set by %%time.
	Timed bool

	source   string
	code     string // Go alone, on the lines of the source
	replayed bool   // GoNB has run it, and only its variables are still to be made
}

var (
	foreignMagics = []string{"%%writefile", "%%script", "%%bash", "%%sh", "%%gx"}
	mainMagics    = []string{"%%", "%main", "%exec"}
	launchMagics  = slices.Concat(mainMagics, []string{"%args", "%test", "%wasm", "%capture"})
)

// Fields returns a magic's name, with its mark, and its arguments.
func Fields(magic string) (name string, args []string) {
	magic = strings.ReplaceAll(strings.TrimPrefix(magic, "//gonb:"), "\\\n", " ")
	if magic == "" {
		return "", nil
	}
	fields := strings.Fields(magic[1:])
	if len(fields) == 0 {
		return magic[:1], nil
	}
	return magic[:1] + fields[0], fields[1:]
}

// Split takes a cell apart.
func Split(number int, source string) *Cell {
	first, _, _ := strings.Cut(source, "\n")
	if name, _ := Fields(first); slices.Contains(foreignMagics, name) {
		return &Cell{Number: number, Rest: source, Classic: true, Foreign: true}
	}
	c := split(number, source)
	_, err := parser.ParseFile(token.NewFileSet(), "", "package p;"+c.code, parser.SkipObjectResolution)
	c.Classic = err == nil || c.Has(mainMagics...) || c.Has("%test", "%wasm")
	return c
}

// GoNB takes any line that starts like this for its own, even within a string.
var special = regexp.MustCompile(`(?m)^((//gonb:)?[%!].|package )`)

// continues tells whether a line goes on with the string, comment or expression of the code above it.
func continues(code, line string) bool {
	s := scan(code)
	if s.unterminated || len(s.tokens) == 0 || line[0] != '!' {
		return s.unterminated
	}
	last := s.tokens[len(s.tokens)-1].Token
	return last != token.SEMICOLON && (last != token.LBRACE || strings.HasSuffix(strings.TrimSpace(line), ","))
}

// question returns the name in a line such as "plots.New?", or "".
func question(line string) string {
	line = strings.TrimSpace(line)
	name := strings.Trim(line, "?")
	if name == line || special.MatchString(line) {
		return ""
	}
	if _, err := parser.ParseExpr(name); err != nil || strings.Contains(name, "//") {
		return ""
	}
	return name
}

func split(number int, source string) *Cell {
	c, closing := &Cell{Number: number, source: source}, ""
	var code, rest strings.Builder
	for lines := slices.Collect(strings.Lines(source)); len(lines) > 0; {
		line := lines[0]
		lines = lines[1:]
		switch asked, isSpecial := question(line), special.MatchString(line); {
		case asked == "" && !isSpecial || continues(code.String(), line):
			if code.WriteString(line); isSpecial && !inRawString(code.String(), code.Len()-len(line)) {
				line = " " + line
			}
			rest.WriteString(line)
			continue
		case asked != "" || strings.HasPrefix(line, "package "):
			if asked != "" {
				c.Setup = append(c.Setup, "%doc "+asked)
			}
			rest.WriteString(blank(line))
			code.WriteString(blank(line))
			continue
		}
		for ; strings.HasSuffix(line, "\\\n") && len(lines) > 0; lines = lines[1:] {
			line += lines[0]
		}
		magic := strings.TrimSuffix(line, "\n")
		switch name, args := Fields(magic); {
		case name == "%%" || name == "%main":
			code.WriteString("func main() {")
			closing = "\n}"
		case name == "%exec" && len(args) > 0:
			code.WriteString("func main() { " + args[0] + "() }")
		case name == "%%time":
			c.Timed, line = true, blank(line)
		case len(name) == 1: // a mark alone
			line = blank(line)
		case !slices.Contains(launchMagics, name):
			c.Setup, line = append(c.Setup, magic), blank(line)
		}
		if strings.TrimSpace(line) != "" {
			c.Launch = append(c.Launch, magic)
		}
		rest.WriteString(line)
		code.WriteString(blank(line))
	}
	c.code, c.Rest = code.String()+closing, quoteRawStrings(rest.String())
	return c
}

func isRaw(t lexeme) bool { return t.Token == token.STRING && t.text[0] == '`' }

func inRawString(code string, offset int) bool {
	return slices.ContainsFunc(scan(code).tokens, func(t lexeme) bool { return isRaw(t) && t.offset < offset && offset < t.end })
}

// quoteRawStrings writes those that GoNB would cut up as interpreted strings, on as many lines.
func quoteRawStrings(code string) string {
	var edits []edit
	for _, t := range scan(code).tokens {
		if text, err := strconv.Unquote(t.text); isRaw(t) && err == nil && special.MatchString(t.text) {
			edits = append(edits, edit{span{t.offset, t.end}, "(" + strings.Repeat("\n", strings.Count(text, "\n")) + strconv.Quote(text) + ")"})
		}
	}
	return apply(code, edits)
}

// blank keeps a text's length and lines.
func blank(text string) string {
	b := []byte(text)
	for i := range b {
		if b[i] != '\n' {
			b[i] = ' '
		}
	}
	return string(b)
}

// Has tells whether the cell has one of the named launch magics.
func (c *Cell) Has(names ...string) bool {
	return slices.ContainsFunc(c.Launch, func(magic string) bool {
		name, _ := Fields(magic)
		return slices.Contains(names, name)
	})
}

// Empty tells whether the cell has no Go to run.
func (c *Cell) Empty() bool { return len(scan(c.code).tokens) == 0 && !c.Has("%test") }

// Prompter returns a cell that makes GoNB's programs ask for input when they wait for it, or ""
// if this cell reads none.
func (c *Cell) Prompter() string {
	if !strings.Contains(c.code, "fmt.Scan") && !strings.Contains(c.code, "os.Stdin") {
		return ""
	}
	return fmt.Sprintf("import (keepʹ %q; gonbuiʹ %q)\nfunc init_prompt() { %s }", keepPath, gonbuiPath, promptCall("keepʹ", "gonbuiʹ"))
}

func promptCall(keep, gonbui string) string {
	return fmt.Sprintf("%s.Prompt(func() { %s.RequestInput(%q, false) })", keep, gonbui, Prompt)
}

package cell

import (
	"go/token"
	"slices"
	"strings"
)

// declaration is a function, a method, a type, a group of constants or a line of variables.
type declaration struct {
	position
	text      string
	kind      token.Token
	names     []mention // that it declares
	receiver  string    // a method's type
	body, end int       // of a function's braces, or of the literal's that a frozen function returns
	mentions
	// repeats is set if every later program runs it; see setsUp.
	repeats bool
	// lost names what a declared variable holds that can be changed, and cannot be kept.
	lost string
	// packages holds the qualifiers that were no variable or type when it was declared, with the
	// path guessed for each, if one has been.
	packages map[string]string
}

// key tells what a later declaration must declare to replace this one's name.
func (d *declaration) key(name mention) string {
	switch {
	case d.receiver != "":
		return d.receiver + "~" + name.name
	case name.name == "_":
		return "_~" + d.text
	}
	return name.name
}

func (d *declaration) name() string {
	if len(d.names) == 0 {
		return ""
	}
	return d.key(d.names[0])
}

// title names it in a message.
func (d *declaration) title() string {
	if strings.HasPrefix(d.name(), "literal"+frozenMark) {
		return "a function that a variable holds"
	}
	return Plain(strings.ReplaceAll(d.name(), "~", "."))
}

// isInit knows GoNB's init_x too.
func (d *declaration) isInit() bool {
	return d.kind == token.FUNC && d.receiver == "" && (strings.HasPrefix(d.name(), initName) || strings.HasPrefix(d.name(), "init_"))
}

// redefinesFlagOf tells whether two inits seem to define the same flag, which cannot be done twice.
func (d *declaration) redefinesFlagOf(other *declaration) bool {
	if !d.isInit() || !other.isInit() || !strings.Contains(d.text, "flag.") || !strings.Contains(other.text, "flag.") {
		return false
	}
	return slices.ContainsFunc(scan(d.text).tokens, func(t lexeme) bool {
		return t.Token == token.STRING && t.text != `""` && strings.Contains(other.text, t.text)
	})
}

// qualifies tells whether one of its mentions is of a package.
func (d *declaration) qualifies(m mention) bool {
	_, isPackage := d.packages[m.name]
	return isPackage && m.member != ""
}

func (d *declaration) at(offset int) position {
	return position{d.cell, d.line + strings.Count(d.text[:offset], "\n")}
}

func (d *declaration) edited(edits []edit) *declaration {
	e := generated(d.position, apply(d.text, edits))
	e.packages, e.repeats, e.lost = d.packages, d.repeats, d.lost
	return e
}

// renamed returns a copy that declares another name, or nil if that leaves only blanks.
func (d *declaration) renamed(name mention, to string) *declaration {
	if to == "_" && !slices.ContainsFunc(d.names, func(m mention) bool { return m != name && m.name != "_" }) {
		return nil
	}
	edits := []edit{name.becomes(to)}
	if d.kind == token.CONST && to != "_" { // the others of its group may be made of it
		for _, t := range scan(d.text).tokens {
			if t.text == name.name && t.offset != name.offset && d.text[t.offset-1] != '.' {
				edits = append(edits, edit{span{t.offset, t.end}, to})
			}
		}
	}
	return d.edited(edits)
}

// generated reads one declaration of our own making. If that fails, the type check says why.
func generated(at position, text string) *declaration {
	var p parsed
	if p.add(at, text) != nil || len(p.declarations) != 1 {
		return &declaration{position: at, text: text}
	}
	return p.declarations[0]
}

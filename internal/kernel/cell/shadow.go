package cell

import (
	"go/token"
	"go/types"
	"strings"
)

// shadow tells what functions see of a variable that is named like something else. Statements
// always see the variable, as they would see a local one. In programs its name has a mark.
type shadow int

const (
	unshadowed       shadow = iota
	unseen                  // it is named like a type or a package
	seenUnlessCalled        // it is named like a function, and holds none
	seen
)

// shadowOf tells how a new variable stands to what else has its name.
func (s *state) shadowOf(name string, t types.Type, isPackage bool) shadow {
	d, _ := s.declared(name)
	predeclared := types.Universe.Lookup(name)
	_, builtin := predeclared.(*types.Builtin)
	_, callable := t.Underlying().(*types.Signature)
	switch function := builtin || d != nil && d.kind == token.FUNC; {
	case name == "main" || name == "init" || function && callable:
		return seen
	case function:
		return seenUnlessCalled
	case isPackage || predeclared != nil || d != nil && d.kind == token.TYPE:
		return unseen
	}
	return unshadowed
}

// symbol returns the name of a kept variable in programs.
func (s *state) symbol(name string) string {
	if s.shadows[name] != unshadowed {
		return name + mark
	}
	return name
}

func (s *state) seenByFunctions(name string) bool { return s.isKept(name) && s.shadows[name] != unseen }

// resolve returns the name that a function's mention has in programs. A frozen function has marked
// the variables that were shadows when it was made.
func (s *state) resolve(m mention) string {
	name, marked := strings.CutSuffix(m.name, mark)
	called := m.called && m.member == ""
	if marked || s.shadows[name] == seen || s.shadows[name] == seenUnlessCalled && !called {
		return s.symbol(name)
	}
	return name
}

// retire gives a constant or a declared variable another name, since a new variable takes its own.
// Types and other constants keep the old one, and functions see the new.
func (s *state) retire(name, to string) {
	s.rename(name, to)
	for i, d := range s.declarations {
		var edits []edit
		for _, m := range d.free {
			if m.name == name && (d.kind == token.CONST || d.kind == token.TYPE) {
				edits = append(edits, m.becomes(to))
			}
		}
		if edits != nil {
			s.declarations[i] = d.edited(edits)
		}
	}
}

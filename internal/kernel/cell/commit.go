package cell

import (
	"fmt"
	"go/token"
	"maps"
	"slices"
	"strings"

	"example.com/cvnnlab/internal/snapshot"
)

// Commit takes in a program that has ended without a failure. If it called os.Exit, only a classic
// cell's declarations count.
func (s *Session) Commit(p *Program, report *snapshot.Report) (notices []string) {
	if report.Finished || p.cell.Classic {
		s.adopt(p, p.code.declarations)
	}
	if !report.Finished {
		if len(p.shadows) > 0 || p.loads > 0 {
			notices = append(notices, "The cell called os.Exit, so all variables are as they were before it.")
		}
		return notices
	}
	s.index = report.Index
	s.touch(slices.Concat(report.Made, report.Changed)...)
	s.noteValues(p, report.Made)
	if !p.cell.Classic {
		s.spend(p.reached)
		notices = p.afterwards
	}
	for _, name := range slices.Sorted(maps.Keys(s.index.Vars)) {
		if why := s.index.Vars[name].Lost; why != "" && (slices.Contains(report.Made, name) || p.start.Vars[name].Lost == "") {
			notices = append(notices, fmt.Sprintf("%s will not last beyond this cell: it holds %s.", name, why))
		}
	}
	return notices
}

// adopt takes a program's imports and some of its declarations. An init is dropped once it has
// run, unless it repeats.
func (s *Session) adopt(p *Program, declarations []*declaration) {
	s.noteImports(p.code.imports)
	s.declare(declarations)
	s.declarations = slices.DeleteFunc(s.declarations, func(d *declaration) bool { return d.isInit() && !d.repeats })
}

// noteValues brings the session up to date with an index in which a program has made some variables.
func (s *Session) noteValues(p *Program, made []string) {
	maps.Copy(s.frozen, p.frozen)
	for _, name := range made {
		switch d, _ := s.declared(name); {
		case d != nil && d.kind == token.CONST && p.retired[name] != "":
			s.retire(name, p.retired[name])
		case d != nil && (d.kind == token.VAR || d.kind == token.CONST):
			s.rename(name, "_")
		}
		if s.shadows[name] = p.shadows[name]; s.index.Vars[name].Source == "" {
			s.index.Vars[name] = snapshot.Variable{Source: "int", Lost: privateType}
		}
	}
	for _, d := range p.code.variables {
		s.leaveDeclared(d, made)
	}
	s.index.Prune()
	for _, symbol := range symbolsOf(s.index, slices.Collect(maps.Keys(s.index.Vars))...) {
		if s.anchors[symbol] == nil {
			s.anchors[symbol] = p.anchors
		}
	}
}

// leaveDeclared has later programs evaluate a classic cell's var again, as GoNB does, if it sets
// a package up or its value cannot be kept.
func (s *Session) leaveDeclared(d *declaration, made []string) {
	stays := d.repeats
	for _, m := range d.names {
		if m.name == "_" {
			continue
		} else if !slices.Contains(made, m.name) {
			return
		}
		lost := s.index.Vars[m.name].Lost
		if stays = stays || lost != ""; lost != "" && !d.repeats && !snapshot.Immutable(lost) {
			d.lost = lost
		}
	}
	if stays {
		s.declare([]*declaration{d})
	}
}

// spend drops the declared variables that statements may have changed. Evaluating them again would
// undo that in silence.
func (s *Session) spend(reached []*declaration) {
	for _, d := range reached {
		for _, m := range d.names {
			if current, _ := s.declared(m.name); d.lost != "" && current != nil && current.kind == token.VAR {
				s.rename(m.name, "_")
				s.index.Vars[m.name] = snapshot.Variable{Source: "int", Lost: d.lost}
			}
		}
	}
}

// Index returns the kept values that the program starts from.
func (p *Program) Index() *snapshot.Index { return p.start }

// IsTest tells whether the program is a file of tests.
func (p *Program) IsTest() bool { return p.cell.Has("%test") }

// Launcher returns the cell that has GoNB build and run the program, with the user's arguments.
func (p *Program) Launcher() string {
	var lines []string
	for _, magic := range p.cell.Launch {
		name, args := Fields(magic)
		_, rest, _ := strings.Cut(magic, name[1:])
		switch {
		case name == "%exec" && len(args) > 0:
			_, rest, _ = strings.Cut(rest, args[0])
			magic = "%args" + rest
		case name == "%%":
			magic = "%args" + strings.TrimPrefix(strings.TrimPrefix(magic, "//gonb:"), "%%")
		case name == "%main":
			magic = "%args" + rest
		case name == "%test" && len(args) == 0:
			magic = "%test -test.v -test.bench=."
		}
		lines = append(lines, magic)
	}
	return strings.Join(append(lines, "func main() {}"), "\n")
}

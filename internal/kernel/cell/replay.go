package cell

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/cvnnlab/internal/snapshot"
)

// GoNB evaluates every var and init again in each cell, and keeps no values. When a notebook first
// needs values that last, those cells are replayed in their order, once.

// pending is a cell that GoNB has run, or a name that has been removed since.
type pending struct {
	cell        *Cell
	initialises bool // it has a var or an init
	removed     string
}

// Remember notes the declarations of a cell that GoNB has compiled.
func (s *Session) Remember(c *Cell) {
	code, err := c.parse()
	if err != nil || c.Foreign {
		return
	}
	s.sources[c.Number] = c.source
	s.note(code, slices.Concat(code.declarations, code.variables))
	again := *c
	again.replayed, again.Launch = true, nil
	initialises := len(code.variables) > 0 || slices.ContainsFunc(code.declarations, (*declaration).isInit)
	s.pending = append(s.pending, pending{cell: &again, initialises: initialises})
}

func (s *Session) note(code *parsed, declarations []*declaration) {
	s.noteImports(code.imports)
	s.declare(declarations)
	for _, d := range declarations {
		s.findQualifiers(d, s.isKept)
	}
}

// NeedsReplay tells whether GoNB has run cells with variables that are not yet kept.
func (s *Session) NeedsReplay() bool {
	return slices.ContainsFunc(s.pending, func(p pending) bool { return p.initialises })
}

// Replay makes the variables of those cells, with a function that runs a program. If ctx ends, all
// is as it was.
func (s *Session) Replay(ctx context.Context, run func(*Program) (*snapshot.Report, error)) (notices []string, _ error) {
	before, steps := s.state, s.pending
	if !s.NeedsReplay() {
		s.pending = nil
		return nil, nil
	}
	s.Reset()
	for _, step := range steps {
		if step.cell == nil {
			s.remove(step.removed)
			continue
		}
		code, _ := step.cell.parse() // Remember has parsed it
		notices = append(notices, s.lostChanges(code)...)
		if !step.initialises {
			s.note(code, code.declarations)
			continue
		}
		err := s.replay(ctx, step.cell, run)
		if ctx.Err() != nil {
			s.state, s.pending = before, steps
			return nil, ctx.Err()
		}
		if err != nil {
			s.note(code, slices.Concat(code.declarations, code.variables))
			s.declarations = slices.DeleteFunc(s.declarations, func(d *declaration) bool {
				return slices.Contains(code.variables, d) || d.isInit() && slices.Contains(code.declarations, d)
			})
			notices = append(notices, fmt.Sprintf("The variables of Cell[%d] could not be kept, so run it again: %v", step.cell.Number, err))
		}
	}
	return notices, nil
}

// lostChanges tells of the variables that a cell's main function seems to have changed.
func (s *Session) lostChanges(code *parsed) (notices []string) {
	if code.main == nil {
		return nil
	}
	var names []string
	for _, m := range code.main.free {
		own := slices.ContainsFunc(code.variables, func(d *declaration) bool { return d.name() == m.name })
		if (m.assigned || m.called && m.member != "") && (own || s.isKept(m.name)) && !slices.Contains(names, m.name) {
			names = append(names, m.name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("Cell[%d] ran before values were kept. If it changed %s, run it again.", code.main.cell, strings.Join(names, " or "))}
}

func (s *Session) replay(ctx context.Context, cell *Cell, run func(*Program) (*snapshot.Report, error)) error {
	p, err := s.Compile(ctx, cell)
	if err != nil {
		return err
	}
	report, err := run(p)
	if err == nil && !report.Finished {
		err = errors.New("it called os.Exit")
	}
	if err == nil {
		s.Commit(p, report)
	}
	return err
}

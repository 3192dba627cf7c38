package cell

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/cvnnlab/internal/snapshot"
)

// failure is a failed cell that had finished some variables.
type failure struct {
	program  *Program
	report   *snapshot.Report
	before   *state
	finished []string
	since    set // the variables that later cells have made, changed or removed
}

// mostFailures are remembered, so that a second slip does not cost what the first had left.
const mostFailures = 5

// Fail notes a program that has failed, and returns advice if it left something to recover.
func (s *Session) Fail(p *Program, report *snapshot.Report) (advice string) {
	if report.Index == nil {
		return ""
	}
	s.index.Last = report.Index.Last // later files get other names
	names := slices.Compact(slices.Sorted(slices.Values(slices.Concat(report.Made, report.Changed))))
	names = slices.DeleteFunc(names, func(name string) bool { v := report.Index.Vars[name]; return v.Lost != "" || v.Source == "" })
	if len(names) == 0 || slices.Equal(names, []string{"err"}) {
		return ""
	}
	s.failures = append(s.failures[max(len(s.failures)+1-mostFailures, 0):], &failure{p, report, s.clone(), names, set{}})
	return "The cell changed nothing. %recover takes the variables that it had finished: " + strings.Join(names, ", ") + "."
}

func (s *Session) touch(names ...string) {
	for _, f := range s.failures {
		for _, name := range names {
			f.since[name] = true
		}
	}
}

// Recover takes the variables that the last failed cell had finished, with those that share their
// memory, and the declarations of that cell that have not been replaced since.
func (s *Session) Recover() (string, error) {
	if len(s.failures) == 0 {
		return "", errors.New("no failed cell has left variables to recover")
	}
	f := s.failures[len(s.failures)-1]
	s.failures = s.failures[:len(s.failures)-1]
	s.adopt(f.program, slices.DeleteFunc(slices.Clone(f.program.code.declarations), func(d *declaration) bool {
		return slices.ContainsFunc(d.names, func(m mention) bool {
			then, _ := f.before.declared(d.key(m))
			now, _ := s.declared(d.key(m))
			return then != now || f.since[d.key(m)]
		})
	}))
	names := slices.DeleteFunc(f.report.Index.Sharing(f.finished), func(name string) bool {
		made := slices.Contains(f.report.Made, name)
		return !made && !s.isKept(name) || !slices.Contains(f.finished, name) && f.since[name]
	})
	s.index.Take(f.report.Index, names)
	s.noteValues(f.program, slices.DeleteFunc(slices.Clone(f.report.Made), func(name string) bool { return !slices.Contains(names, name) }))
	s.touch(names...)
	return fmt.Sprintf("Recovered from Cell[%d]: %s.", f.program.cell.Number, strings.Join(names, ", ")), nil
}

// Files returns the names of the files of values that are still needed.
func (s *Session) Files() (names []string) {
	chunks := slices.Collect(maps.Values(s.index.Chunks))
	for _, f := range s.failures {
		for _, id := range f.report.Index.Reach(f.report.Index.Sharing(f.finished)...) {
			chunks = append(chunks, f.report.Index.Chunks[id])
		}
	}
	for _, chunk := range chunks {
		names = append(names, chunk.File)
	}
	return names
}

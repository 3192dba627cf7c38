package cell

import (
	"context"
	"fmt"
	"go/token"
	"maps"
	"slices"
	"strings"

	"example.com/cvnnlab/internal/snapshot"
)

// Session is what a notebook has declared and kept so far.
type Session struct {
	// AutoGet lets an import fetch its module.
	AutoGet bool

	*state
	storage  string
	packages *packages
	sources  map[int]string // of the cells, by number
	noticed  map[*declaration]bool
	serial   int // of the last name that we made
	pending  []pending
	failures []*failure
}

// state is what a cell changes if it succeeds.
type state struct {
	declarations []*declaration // in the order given
	imports      map[string]importSpec
	index        *snapshot.Index
	shadows      map[string]shadow
	frozen       map[string]*declaration
	anchors      map[snapshot.Symbol][]string
}

// NewSession starts one whose cells build in the module at dir, and keep their values in storage.
func NewSession(dir, storage string) *Session {
	s := &Session{AutoGet: true, storage: storage, packages: newPackages(dir), sources: map[int]string{}, noticed: map[*declaration]bool{}}
	s.Reset()
	return s
}

// Reset drops all declarations and variables.
func (s *Session) Reset() {
	s.state = &state{nil, map[string]importSpec{}, new(snapshot.Index).Clone(), map[string]shadow{}, map[string]*declaration{}, map[snapshot.Symbol][]string{}}
	s.pending, s.failures = nil, nil
	clear(s.packages.guesses)
}

// Reload has packages read anew, after a change to them or to go.mod.
func (s *Session) Reload() { s.packages.forget() }

// Warm loads the packages that most cells use.
func (s *Session) Warm(ctx context.Context) { _ = s.packages.list(ctx, usual...) } // a cell that needs one reports its error

// Index returns the index of the kept values.
func (s *Session) Index() *snapshot.Index { return s.index }

// symbolsOf returns what must be linked to load some variables.
func symbolsOf(index *snapshot.Index, names ...string) (symbols []snapshot.Symbol) {
	for _, id := range index.Reach(names...) {
		symbols = append(symbols, index.Chunks[id].Symbols...)
	}
	return symbols
}

func (s *state) clone() *state {
	return &state{slices.Clone(s.declarations), maps.Clone(s.imports), s.index.Clone(), maps.Clone(s.shadows), maps.Clone(s.frozen), maps.Clone(s.anchors)}
}

// declared returns the declaration with a key, or nil.
func (s *state) declared(key string) (*declaration, mention) {
	for _, d := range s.declarations {
		for _, name := range d.names {
			if d.key(name) == key {
				return d, name
			}
		}
	}
	return nil, mention{}
}

// rename gives a declared name another; "_" removes it.
func (s *state) rename(key, to string) bool {
	d, name := s.declared(key)
	if d == nil {
		return false
	}
	i := slices.Index(s.declarations, d)
	if s.declarations[i] = d.renamed(name, to); s.declarations[i] == nil {
		s.declarations = slices.Delete(s.declarations, i, i+1)
	}
	return true
}

func (s *state) isKept(name string) bool {
	_, kept := s.index.Vars[name]
	return kept
}

func (s *state) drop(name string) {
	delete(s.index.Vars, name)
	delete(s.shadows, name)
	s.index.Prune()
}

func (s *state) noteImports(specs []importSpec) {
	for _, spec := range specs {
		s.imports[spec.key()] = spec
	}
}

// declare adds a cell's declarations, in place of older ones and variables of the same names.
func (s *state) declare(declarations []*declaration) {
	for _, d := range declarations {
		s.declarations = slices.DeleteFunc(s.declarations, d.redefinesFlagOf)
		for _, name := range d.names {
			if s.rename(d.key(name), "_"); s.isKept(d.key(name)) {
				s.drop(name.name)
			}
		}
	}
	s.declarations = append(s.declarations, declarations...)
}

// findQualifiers notes which of a declaration's names stand for packages, given the variables.
func (s *state) findQualifiers(d *declaration, variable func(string) bool) {
	d.packages = map[string]string{}
	for _, m := range d.free {
		if other, _ := s.declared(m.name); m.member != "" && other == nil && !variable(m.name) && !strings.Contains(m.name, mark) {
			d.packages[m.name] = ""
		}
	}
}

// key returns the name that an import brings in, as far as its path tells.
func (spec importSpec) key() string {
	if spec.name == "." || spec.name == "_" {
		return spec.name + "~" + spec.path
	} else if spec.name != "" {
		return spec.name
	}
	elements := strings.Split(spec.path, "/")
	last := elements[len(elements)-1]
	if len(elements) > 1 && strings.TrimRight(last, "0123456789") == "v" {
		last = elements[len(elements)-2]
	}
	last, _, _ = strings.Cut(strings.TrimPrefix(last, "go-"), ".")
	return last
}

// Remove drops a variable, a declaration or an import, and tells whether there was one.
func (s *Session) Remove(name string) bool {
	if s.pending != nil {
		s.pending = append(s.pending, pending{removed: name})
	}
	s.touch(name)
	return s.remove(name)
}

func (s *state) remove(name string) bool {
	if count := len(s.declarations); name == "init" && !s.isKept(name) {
		s.declarations = slices.DeleteFunc(s.declarations, func(d *declaration) bool { return strings.HasPrefix(d.name(), initName) })
		return len(s.declarations) < count
	}
	if s.isKept(name) {
		s.drop(name)
		return true
	}
	_, imported := s.imports[name]
	delete(s.imports, name)
	return imported || s.rename(strings.Replace(name, ".", "~", 1), "_")
}

// Listing returns the lines of %ls.
func (s *Session) Listing() string {
	kinds := map[token.Token][]string{token.IMPORT: slices.Collect(maps.Keys(s.imports))}
	for _, d := range s.declarations {
		for _, name := range d.names {
			if name.name != "_" && (d.isInit() || !strings.Contains(name.name, mark)) {
				kinds[d.kind] = append(kinds[d.kind], Plain(d.key(name)))
			}
		}
	}
	var out strings.Builder
	for _, kind := range []token.Token{token.IMPORT, token.CONST, token.TYPE, token.VAR, token.FUNC} {
		if slices.Sort(kinds[kind]); kinds[kind] != nil {
			fmt.Fprintf(&out, "%-7s%s\n", kind, strings.Join(kinds[kind], ", "))
		}
	}
	return out.String() + "%who lists the kept variables.\n"
}

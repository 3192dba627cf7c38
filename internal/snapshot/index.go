// Package snapshot carries Go values from one process to the next, with their bits, their
// unexported fields and all sharing between them.
//
// Memory is saved as objects: maximal runs of overlapping pointees and slices. Objects that the
// same variables reach make one chunk, which is one file, so a process loads only what its
// variables reach. Types and functions are saved by name, and the loading program must link them.
// Files are for one machine and one Go version.
package snapshot

import (
	"maps"
	"slices"
)

// Index lists the saved variables and the chunks that hold them.
type Index struct {
	Vars   map[string]Variable
	Chunks map[int]Chunk // numbered from 1
	Last   int           // the highest number given to a chunk or file
}

// Variable is a name and the object that holds its value.
type Variable struct {
	Source        string // its type, as the caller spelled it
	Type          TypeID
	Chunk, Object int    // chunk 0 if it takes no memory or is lost
	Lost          string // what it held that cannot last
}

// Chunk is one file of objects.
type Chunk struct {
	File    string
	Size    int64
	Needs   []int // the chunks that it points into
	Types   []TypeID
	Names   []string // of functions and globals
	Symbols []Symbol
	Lost    string // what has been put in it that cannot last
}

// Symbol is something that a program must link to load a chunk, and that the types of its
// variables do not bring in.
type Symbol struct {
	Kind SymbolKind
	Name string
}

// SymbolKind tells what a Symbol names.
type SymbolKind int

// A symbol names the type in an interface or around a pointee, a function, or a variable of another package.
const (
	TypeSymbol SymbolKind = iota
	FuncSymbol
	GlobalSymbol
)

// Reach returns the numbers of the chunks that the named variables need, in order.
func (x *Index) Reach(names ...string) []int {
	seen := map[int]bool{}
	var visit func(id int)
	visit = func(id int) {
		if id == 0 || seen[id] {
			return
		}
		seen[id] = true
		for _, next := range x.Chunks[id].Needs {
			visit(next)
		}
	}
	for _, name := range names {
		visit(x.Vars[name].Chunk)
	}
	return slices.Sorted(maps.Keys(seen))
}

// Size returns the bytes that loading a variable reads.
func (x *Index) Size(name string) (size int64) {
	for _, id := range x.Reach(name) {
		size += x.Chunks[id].Size
	}
	return size
}

// Clone returns an index that can be changed apart from x.
func (x *Index) Clone() *Index {
	y := &Index{Vars: map[string]Variable{}, Chunks: map[int]Chunk{}, Last: x.Last}
	maps.Copy(y.Vars, x.Vars)
	maps.Copy(y.Chunks, x.Chunks)
	return y
}

// Prune marks the variables that reach a lost chunk, and drops the chunks that none reaches.
func (x *Index) Prune() {
	for name, v := range x.Vars {
		for _, id := range x.Reach(name) {
			if why := x.Chunks[id].Lost; why != "" {
				x.Vars[name] = Variable{Source: v.Source, Lost: why}
			}
		}
	}
	live := x.Reach(slices.Collect(maps.Keys(x.Vars))...)
	maps.DeleteFunc(x.Chunks, func(id int, _ Chunk) bool { return !slices.Contains(live, id) })
}

// Sharing returns the named variables and, in turn, those that share memory with them.
func (x *Index) Sharing(names []string) []string {
	all := slices.Sorted(maps.Keys(x.Vars))
	for count := -1; count < len(names); {
		count = len(names)
		reached, given := x.Reach(names...), names
		names = slices.DeleteFunc(slices.Clone(all), func(name string) bool {
			shares := slices.ContainsFunc(x.Reach(name), func(id int) bool { return slices.Contains(reached, id) })
			return !shares && !slices.Contains(given, name)
		})
	}
	return names
}

// Take copies variables from an index that has the same folder, in place of any of their names.
// They share memory with each other, and not with those that were here.
func (x *Index) Take(from *Index, names []string) {
	x.Last = max(x.Last, from.Last)
	ids, numbers := from.Reach(names...), map[int]int{}
	for _, id := range ids {
		x.Last++
		numbers[id] = x.Last
	}
	for _, id := range ids {
		chunk := from.Chunks[id]
		chunk.Needs = slices.Clone(chunk.Needs)
		for i, need := range chunk.Needs {
			chunk.Needs[i] = numbers[need]
		}
		x.Chunks[numbers[id]] = chunk
	}
	for _, name := range names {
		v := from.Vars[name]
		v.Chunk = numbers[v.Chunk]
		x.Vars[name] = v
	}
	x.Prune()
}

// IsPointedAt tells, of a variable that is a pointer, whether another variable reaches its pointee.
// The pointer then has a chunk to itself.
func (x *Index) IsPointedAt(name string) bool {
	chunk := x.Chunks[x.Vars[name].Chunk]
	return chunk.Size == int64(word) && len(chunk.Needs) > 0
}

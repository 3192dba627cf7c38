package snapshot

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"unsafe"
)

// Root is a variable of the running program.
type Root struct {
	Name    string
	Source  string // is saved as Variable.Source
	Pointer any    // to the variable
}

func (r Root) typ() reflect.Type { return reflect.TypeOf(r.Pointer).Elem() }
func (r Root) region() region {
	return regionOf(reflect.ValueOf(r.Pointer).UnsafePointer(), r.typ(), 1)
}

// Heap is the part of an index that a program has loaded.
type Heap struct {
	// Unusable says of each root that could not be loaded, and is still zero, why that is.
	Unusable map[string]error
	// Local holds the names of the types that package main declares inside functions, each with the
	// pointer to its namesake at the top level, or nil. No other program could tell them apart.
	Local map[string]reflect.Type

	dir     string
	index   *Index
	roots   map[string]Root
	globals map[string]reflect.Value
	library *library
	loaded  map[int][]loaded
	digests map[int]uint64 // of the chunks, as they were loaded
}

// loaded is an object back in memory.
type loaded struct {
	region
	table reflect.Value // the map, if the region is its entries
}

// Load sets the roots, which must be zero, to their saved values. Globals are pointers that every
// program has, such as io.EOF: they keep their identity even where the program has no symbol table.
func Load(dir string, index *Index, roots []Root, globals map[string]any) *Heap {
	h := &Heap{
		Unusable: map[string]error{}, Local: map[string]reflect.Type{},
		dir: dir, index: index, roots: map[string]Root{}, globals: map[string]reflect.Value{}, library: readLibrary(),
	}
	for name, g := range globals {
		if p := reflect.ValueOf(g); p.Kind() == reflect.Pointer && !p.IsNil() && p.Type().Elem().Size() > 0 {
			h.globals[name] = p
		}
	}
	homes := map[[2]int]unsafe.Pointer{}
	for _, root := range roots {
		switch v, saved := index.Vars[root.Name]; {
		case !saved:
			h.Unusable[root.Name] = unusable{root.Name, errors.New("it was not kept")}
		case v.Lost != "":
			h.Unusable[root.Name] = unusable{root.Name, fmt.Errorf("it held %s, which cannot last between cells", v.Lost)}
		case v.Type != idOf(root.typ()):
			h.Unusable[root.Name] = unusable{root.Name, changed(v.Type)}
		default:
			homes[[2]int{v.Chunk, v.Object}] = root.region().at
			h.Bind(root)
		}
	}
	home := func(chunk, object int) loaded { return loaded{region: region{at: homes[[2]int{chunk, object}]}} }
	for failure := (unusable{}); errors.As(h.read(home), &failure); {
		for _, root := range h.roots {
			reflect.ValueOf(root.Pointer).Elem().SetZero()
		}
		v := index.Vars[failure.name]
		delete(homes, [2]int{v.Chunk, v.Object})
		delete(h.roots, failure.name)
		h.Unusable[failure.name] = failure
	}
	return h
}

// read loads all that the roots reach. An object goes to its place, if it has one.
func (h *Heap) read(place func(chunk, object int) loaded) error {
	h.loaded, h.digests = map[int][]loaded{}, map[int]uint64{}
	var readers []*reader
	for _, name := range slices.Sorted(maps.Keys(h.roots)) {
		for _, id := range h.index.Reach(name) {
			if h.loaded[id] != nil {
				continue
			}
			r := &reader{Heap: h, id: id, chunk: h.index.Chunks[id], owner: name}
			if err := r.readObjects(place); err != nil {
				return unusable{name, err}
			}
			readers = append(readers, r)
		}
	}
	for _, r := range readers {
		if err := r.readLinks(); err != nil {
			return unusable{r.owner, err}
		}
	}
	h.fillMaps()
	for id, objects := range h.loaded {
		h.digests[id] = digest(objects, func(o loaded) region { return o.region })
	}
	return nil
}

// fillMaps comes last, since a key can be hashed only when it is whole.
func (h *Heap) fillMaps() {
	for _, objects := range h.loaded {
		for _, o := range objects {
			if o.form != entries {
				continue
			}
			list := reflect.SliceAt(o.element, o.at, o.count)
			for i := range o.count {
				o.table.SetMapIndex(list.Index(i).Field(0), list.Index(i).Field(1))
			}
		}
	}
}

// Bind has Save keep a variable, in place of any of the same name.
func (h *Heap) Bind(root Root) { h.roots[root.Name] = root }

// unusable says why a variable cannot be loaded.
type unusable struct {
	name  string
	cause error
}

func (u unusable) Error() string {
	return fmt.Sprintf("%s cannot be used: %v. Make it again", u.name, u.cause)
}

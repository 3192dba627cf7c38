package snapshot

import (
	"maps"
	"reflect"
	"slices"
	"sort"
	"strings"
)

// object is a region that overlaps no other.
type object struct {
	region
	next         []*object // what it points into
	lost         string
	owners       int // stands for the set of roots that reach it
	visit        int // the last search that came by
	chunk, index int
}

// graph is all the memory to be saved.
type graph struct {
	*tracer
	objects  []*object
	searches int
	local    map[string]reflect.Type
}

// find returns the object that holds r, or nil.
func (g *graph) find(r region) *object {
	i := sort.Search(len(g.objects), func(i int) bool { return g.objects[i].start() > r.start() }) - 1
	if i < 0 || r.end() > g.objects[i].end() {
		return nil
	}
	return g.objects[i]
}

const (
	moving    = "memory that a goroutine is still changing"
	localType = "a value of a type that is declared inside a function"
)

// isLocal tells whether a type is made of one that package main declares inside a function. Among
// type arguments, the name of such a type has a dot and a number.
func (g *graph) isLocal(t reflect.Type) bool {
	if len(g.local) == 0 {
		return false
	} else if t.Name() == "" {
		return slices.ContainsFunc(partsOf(t), g.isLocal)
	}
	name, arguments, _ := strings.Cut(t.Name(), "[")
	namesake, declared := g.local[name]
	return strings.Contains(arguments, "·") || declared && t.PkgPath() == "main" && (namesake == nil || namesake.Elem() != t)
}

func (g *graph) connect() {
	g.trace()
	g.objects = g.merge()
	lazy := g.library.setUpLazily()
	for _, o := range g.objects {
		if path := o.typ.PkgPath(); lazy[path] {
			o.lost = "a value of package " + path + ", which sets itself up on first use"
		}
		if g.isLocal(o.typ) {
			o.lost = localType
		}
		g.scan(o.region, func(_ uintptr, l link) {
			if l.typ != nil && g.isLocal(l.typ) {
				o.lost = localType
			} else if l.kind == toForeign {
				o.lost = l.name
			} else if l.to.at == nil {
				return
			} else if target := g.find(l.to); target != nil {
				o.next = append(o.next, target)
			} else {
				o.lost = moving
			}
		})
	}
}

// reach returns all that some objects lead to, and the first thing among them that cannot last.
func (g *graph) reach(from ...*object) (all []*object, lost string) {
	g.searches++
	add := func(objects []*object) {
		for _, o := range objects {
			if o.visit != g.searches {
				o.visit, all = g.searches, append(all, o)
			}
		}
	}
	add(from)
	for i := 0; i < len(all); i++ {
		if all[i].lost != "" {
			return nil, all[i].lost
		}
		add(all[i].next)
	}
	return all, ""
}

// Save writes the bound variables to new files and returns the index that holds them. The files
// of the index that was loaded are left as they are.
func (h *Heap) Save() (*Index, error) {
	index := h.index.Clone()
	g := &graph{tracer: newTracer(h.globals, h.library), local: h.Local}
	names := slices.Sorted(maps.Keys(h.roots))
	for _, name := range names {
		g.add(h.roots[name].region())
	}
	pinned := map[int][]region{}
	for _, id := range h.pinned() {
		for _, l := range h.loaded[id] {
			if l.form == entries {
				l.region = g.entriesOf(l.table)
			}
			g.add(l.region)
			pinned[id] = append(pinned[id], l.region)
		}
	}
	g.connect()

	sets := 0
	own := func(from ...*object) string {
		all, lost := g.reach(from...)
		wider := map[int]int{}
		for _, o := range all {
			if wider[o.owners] == 0 {
				sets++
				wider[o.owners] = sets
			}
			o.owners = wider[o.owners]
		}
		return lost
	}
	members := map[int][]*object{}
	for id, regions := range pinned {
		objects := make([]*object, len(regions))
		for i, r := range regions {
			objects[i] = g.find(r)
		}
		if lost := own(objects...); lost != "" {
			index.Chunks[id] = Chunk{Lost: lost}
			continue
		}
		for i, o := range objects {
			o.chunk, o.index = id, i
		}
		members[id] = objects
	}
	homes := map[string]*object{}
	for _, name := range names {
		root := h.roots[name]
		v := Variable{Source: root.Source, Type: idOf(root.typ())}
		if root.region().size() > 0 {
			home := g.find(root.region())
			if v.Lost = own(home); v.Lost == "" {
				homes[name] = home
			}
		}
		index.Vars[name] = v
	}

	chunkOf := map[int]int{}
	for _, o := range g.objects {
		if o.owners == 0 || o.chunk != 0 {
			continue
		}
		if chunkOf[o.owners] == 0 {
			index.Last++
			chunkOf[o.owners] = index.Last
		}
		o.chunk = chunkOf[o.owners]
		o.index, members[o.chunk] = len(members[o.chunk]), append(members[o.chunk], o)
	}
	for name, o := range homes {
		v := index.Vars[name]
		v.Chunk, v.Object = o.chunk, o.index
		index.Vars[name] = v
	}
	ids := map[reflect.Type]TypeID{}
	for id, objects := range members {
		index.Last++
		chunk, err := (&writer{graph: g, ids: ids}).write(h.dir, index.Last, id, objects)
		if err != nil {
			return nil, err
		}
		for _, s := range index.Chunks[id].Symbols { // a pinned chunk keeps objects that nothing leads to now
			if !slices.Contains(chunk.Symbols, s) {
				chunk.Symbols = append(chunk.Symbols, s)
			}
		}
		index.Chunks[id] = chunk
	}
	h.index.Last = index.Last // a later Save must leave these files too
	index.Prune()
	return index, nil
}

// pinned returns the loaded chunks that a variable outside this program points into. They keep
// their numbers and all their objects; the others are divided anew.
func (h *Heap) pinned() []int {
	var outside, ids []int
	for name, v := range h.index.Vars {
		if _, bound := h.roots[name]; !bound {
			outside = append(outside, v.Chunk)
		}
	}
	for seen := map[int]bool{0: true}; len(outside) > 0; outside = outside[1:] {
		switch id := outside[0]; {
		case seen[id]:
		case h.loaded[id] != nil:
			seen[id], ids = true, append(ids, id)
		default:
			seen[id], outside = true, append(outside, h.index.Chunks[id].Needs...)
		}
	}
	return ids
}

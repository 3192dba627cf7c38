package snapshot

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"
)

// region is an array in memory. A map's is a copy of its entries.
type region struct {
	at      unsafe.Pointer
	form    form
	typ     reflect.Type
	element reflect.Type
	count   int
}

func (r region) size() uintptr  { return uintptr(r.count) * r.element.Size() }
func (r region) start() uintptr { return uintptr(r.at) }
func (r region) end() uintptr   { return r.start() + r.size() }

// regionOf flattens arrays, so that a slice of one has the same element.
func regionOf(at unsafe.Pointer, t reflect.Type, count int) region {
	for t.Kind() == reflect.Array {
		t, count = t.Elem(), count*t.Len()
	}
	return region{at, plain, t, t, count}
}

// typed is an address and what lies there.
type typed struct {
	address uintptr
	typ     reflect.Type
}

// tracer finds all the memory that some regions reach.
type tracer struct {
	layouts layouts
	globals map[typed]string // by pointer
	library *library
	regions []region
	queue   []region
	scanned map[typed]uintptr         // by a region's end, the lowest start so far
	maps    map[unsafe.Pointer]region // the entries of each
	boxes   map[typed]region          // copies of values in interfaces, which may lie in shared read-only memory
}

func newTracer(globals map[string]reflect.Value, l *library) *tracer {
	t := &tracer{library: l, layouts: layouts{}, globals: map[typed]string{}, scanned: map[typed]uintptr{}, maps: map[unsafe.Pointer]region{}, boxes: map[typed]region{}}
	for name, p := range globals {
		key := typed{p.Pointer(), p.Type().Elem()}
		if other, taken := t.globals[key]; !taken || name < other {
			t.globals[key] = name
		}
	}
	return t
}

// add notes a region. Of slices that end alike, only the part not yet seen is scanned.
func (t *tracer) add(r region) {
	key := typed{r.end(), r.element}
	lowest, seen := t.scanned[key]
	if r.size() == 0 && r.form == plain || seen && lowest <= r.start() {
		return
	}
	t.scanned[key], t.regions = r.start(), append(t.regions, r)
	if seen {
		r.count = int((lowest - r.start()) / r.element.Size())
	}
	if t.layouts.of(r.element) != nil {
		t.queue = append(t.queue, r)
	}
}

func (t *tracer) trace() {
	for len(t.queue) > 0 {
		r := t.queue[len(t.queue)-1]
		t.queue = t.queue[:len(t.queue)-1]
		t.scan(r, func(_ uintptr, l link) {
			if l.to.at != nil {
				t.add(l.to)
			}
		})
	}
}

type linkKind uint64

const (
	toObject linkKind = iota
	toMap
	toMethod  // a method value: an object, and the name of its code
	toClosure // an object, which is its environment
	toNothing
	toGlobal
	toFunc
	toText
	toType // the first word of an interface
	toClock
	toZero
	toForeign
)

// link is what a slot holds.
type link struct {
	kind    linkKind
	to      region
	name    string // or the text, or what is foreign
	typ, as reflect.Type
}

// scan visits the slots of r that are not nil, each with its offset.
func (t *tracer) scan(r region, visit func(offset uintptr, l link)) {
	slots, size := t.layouts.of(r.element), r.element.Size()
	for i := 0; i < r.count && slots != nil; i++ {
		for _, s := range slots {
			t.read(r.at, uintptr(i)*size+s.offset, s, visit)
		}
	}
}

func (t *tracer) read(base unsafe.Pointer, offset uintptr, s slot, visit func(uintptr, link)) {
	if s.typ.Size() == 0 {
		return
	}
	at := unsafe.Add(base, offset)
	switch s.kind {
	case clockSlot:
		if (*clock)(at).monotonic() {
			visit(offset, link{kind: toClock})
		}
		return
	case scratchSlot:
		visit(offset, link{kind: toZero, typ: s.typ})
		return
	case foreignSlot:
		if slices.Max(bytesAt(at, s.typ.Size())) > 0 {
			visit(offset, link{kind: toForeign, name: s.what})
		}
		return
	}
	p := *(*unsafe.Pointer)(at)
	if p == nil {
		return
	}
	switch s.kind {
	case pointerSlot:
		if name := cmp.Or(t.globals[typed{uintptr(p), s.typ.Elem()}], t.library.nameOf(p)); name != "" && p != nothing {
			visit(offset, link{kind: toGlobal, name: name})
		} else {
			visit(offset, pointAt(regionOf(p, s.typ.Elem(), 1)))
		}
	case sliceSlot:
		visit(offset, pointAt(regionOf(p, s.typ.Elem(), cap(*(*[]struct{})(at)))))
	case stringSlot:
		visit(offset, link{kind: toText, name: *(*string)(at)})
	case mapSlot:
		to := t.entriesOf(reflect.NewAt(s.typ, at).Elem())
		to.typ = s.typ // the map may have been met under another type
		visit(offset, link{kind: toMap, to: to})
	case funcSlot:
		visit(offset, linkToFunc(p, s.typ))
	case interfaceSlot:
		value := reflect.NewAt(s.typ, at).Elem().Elem()
		visit(offset, link{kind: toType, typ: value.Type(), as: s.typ})
		if !isDirect(value.Type()) {
			visit(offset+word, pointAt(t.boxOf(words(at)[1], value)))
			return
		}
		for _, inner := range t.layouts.of(value.Type()) {
			t.read(base, offset+word, inner, visit)
		}
	}
}

func pointAt(r region) link {
	if r.size() == 0 {
		return link{kind: toNothing}
	}
	return link{kind: toObject, to: r}
}

func (t *tracer) boxOf(at unsafe.Pointer, value reflect.Value) region {
	key := typed{uintptr(at), value.Type()}
	box, known := t.boxes[key]
	if !known {
		fresh := reflect.New(value.Type())
		fresh.Elem().Set(value)
		box = regionOf(fresh.UnsafePointer(), value.Type(), 1)
		t.boxes[key] = box
	}
	return box
}

func (t *tracer) entriesOf(m reflect.Value) region {
	r, known := t.maps[m.UnsafePointer()]
	if known {
		return r
	}
	element := entries.element(m.Type())
	list := reflect.MakeSlice(reflect.SliceOf(element), m.Len()+1, m.Len()+1) // a spare gives an empty map an address
	at := list.UnsafePointer()
	if element.Size() == 0 {
		at = unsafe.Pointer(new([2]uint64))
	}
	for i, entry := 0, m.MapRange(); entry.Next(); i++ {
		list.Index(i).Field(0).SetIterKey(entry)
		list.Index(i).Field(1).SetIterValue(entry)
	}
	r = region{at, entries, m.Type(), element, m.Len()}
	t.maps[m.UnsafePointer()] = r
	return r
}

// merge joins regions that overlap, in order of address. The largest element covers the others.
func (t *tracer) merge() (objects []*object) {
	slices.SortFunc(t.regions, func(a, b region) int { return cmp.Compare(a.start(), b.start()) })
	for i := 0; i < len(t.regions); {
		o := &object{region: t.regions[i]}
		end, bare := o.end(), t.layouts.of(o.element) == nil
		for i++; i < len(t.regions) && t.regions[i].start() < end; i++ {
			r := t.regions[i]
			end, bare = max(end, r.end()), bare && t.layouts.of(r.element) == nil
			if r.element.Size() > o.element.Size() {
				o.typ, o.element = r.typ, r.element
			}
		}
		if size := end - o.start(); o.form == plain {
			if size%o.element.Size() != 0 {
				if o.region = regionOf(o.at, reflect.TypeFor[byte](), 0); !bare {
					o.lost = "memory that is shared through package unsafe"
				}
			}
			o.count = int(size / o.element.Size())
		}
		objects = append(objects, o)
	}
	return objects
}

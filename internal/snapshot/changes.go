package snapshot

import (
	"hash/maphash"
	"maps"
	"reflect"
	"slices"
	"unsafe"
)

var seed = maphash.MakeSeed()

// digest sums the memory of a chunk's objects, and takes a map's entries in any order.
func digest(objects []loaded, entriesOf func(loaded) region) (sum uint64) {
	for _, o := range objects {
		if sum *= 31; o.form != entries {
			sum += maphash.Bytes(seed, bytesAt(o.at, o.size()))
			continue
		}
		r, size := entriesOf(o), o.element.Size()
		for i := range uintptr(r.count) {
			sum += maphash.Bytes(seed, bytesAt(unsafe.Add(r.at, i*size), size))
		}
	}
	return sum
}

// Changed returns the saved variables, loaded or not, that reach memory which the program has changed.
func (h *Heap) Changed() (names []string) {
	t, changed := &tracer{maps: map[unsafe.Pointer]region{}}, map[int]bool{}
	for id, objects := range h.loaded {
		changed[id] = h.digests[id] != digest(objects, func(o loaded) region { return t.entriesOf(o.table) })
	}
	for _, name := range slices.Sorted(maps.Keys(h.index.Vars)) {
		if slices.ContainsFunc(h.index.Reach(name), func(id int) bool { return changed[id] }) {
			names = append(names, name)
		}
	}
	return names
}

// Restore takes back all changes to the loaded values. They stay at their addresses.
func (h *Heap) Restore() error {
	if h.Changed() == nil {
		return nil
	}
	places := h.loaded
	for _, objects := range places {
		for _, o := range objects {
			if reflect.SliceAt(o.element, o.at, o.count).Clear(); o.form == entries {
				o.table.Clear()
			}
		}
	}
	return h.read(func(chunk, object int) loaded { return places[chunk][object] })
}

package snapshot

import (
	"fmt"
	"hash/fnv"
	"io"
	"reflect"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// TypeID names a type across programs.
type TypeID struct {
	Name  string
	Shape string // a digest of the names, fields and tags of all the types in it
}

func idOf(t reflect.Type) TypeID {
	digest := fnv.New128a()
	describe(digest, t, map[reflect.Type]bool{})
	return TypeID{t.String(), fmt.Sprintf("%x", digest.Sum(nil))}
}

// describe leaves out methods: asking for them makes the linker keep every one in the program.
func describe(w io.Writer, t reflect.Type, seen map[reflect.Type]bool) {
	_, _ = fmt.Fprintln(w, t.PkgPath(), t.String(), t.Kind(), t.Size())
	if seen[t] {
		return
	}
	seen[t] = true
	if t.Kind() == reflect.Struct {
		for i := range t.NumField() {
			_, _ = fmt.Fprintln(w, t.Field(i).Name, t.Field(i).Tag)
		}
	}
	for _, part := range partsOf(t) {
		describe(w, part, seen)
	}
}

func partsOf(t reflect.Type) (parts []reflect.Type) {
	switch t.Kind() {
	case reflect.Map:
		return []reflect.Type{t.Key(), t.Elem()}
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Chan:
		return []reflect.Type{t.Elem()}
	case reflect.Struct:
		for i := range t.NumField() {
			parts = append(parts, t.Field(i).Type)
		}
	case reflect.Func:
		for i := range t.NumIn() {
			parts = append(parts, t.In(i))
		}
		for i := range t.NumOut() {
			parts = append(parts, t.Out(i))
		}
	}
	return parts
}

// typelinks lists the program's unnamed types, among them a pointer to each named one. The Go
// project keeps it open to other packages: see go.dev/issue/67401.
//
//go:linkname typelinks reflect.typelinks
func typelinks() (sections []unsafe.Pointer, offsets [][]int32)

// linkedTypes returns every type in the program, by its short name.
var linkedTypes = sync.OnceValue(func() map[string][]reflect.Type {
	all := map[string][]reflect.Type{}
	var add func(t reflect.Type)
	add = func(t reflect.Type) {
		if name := t.String(); !slices.Contains(all[name], t) {
			all[name] = append(all[name], t)
			for _, part := range partsOf(t) {
				add(part)
			}
		}
	}
	sections, offsets := typelinks()
	for i, section := range sections {
		for _, offset := range offsets[i] {
			var holder any
			words(unsafe.Pointer(&holder))[0] = unsafe.Add(section, offset)
			add(reflect.TypeOf(holder))
		}
	}
	return all
})

// words returns the two halves of an interface value.
func words(p unsafe.Pointer) *[2]unsafe.Pointer { return (*[2]unsafe.Pointer)(p) }

func findType(id TypeID) (reflect.Type, error) {
	var found []reflect.Type
	for _, t := range linkedTypes()[id.Name] {
		if idOf(t) == id {
			found = append(found, t)
		}
	}
	switch {
	case len(found) > 1 && found[0].Name() != "":
		return nil, fmt.Errorf("several types are named %s", short(id.Name))
	case len(found) > 0:
		return found[0], nil
	case len(linkedTypes()[id.Name]) > 0:
		return nil, changed(id)
	}
	return nil, fmt.Errorf("the type %s is no longer declared at the top level", short(id.Name))
}

func changed(id TypeID) error {
	return fmt.Errorf("the type %s has changed since the value was made", strings.TrimLeft(short(id.Name), "*"))
}

func short(name string) string { return strings.ReplaceAll(name, "main.", "") }

package snapshot

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"reflect"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unsafe"
)

// A sentinel or a singleton, such as io.EOF or log.Default(), is a pointer into another package's
// variable, or one that such a variable has held since the program started. It is saved by the
// variable's name in the executable's symbol table, and so keeps its identity.

// global is a package-level variable.
type global struct {
	name        string
	address     uintptr // as linked, until readLibrary moves it to where it was loaded
	size        uintptr
	hasPointers bool
}

// dataSections tells of each section of variables whether it may hold pointers.
var dataSections = map[string]bool{"data": true, "bss": true, "noptrdata": false, "noptrbss": false}

// packagePath reads a name such as gopkg.in/yaml%2ev3.cache.
func (g global) packagePath() string {
	last := strings.LastIndex(g.name, "/") + 1
	name, _, _ := strings.Cut(g.name[last:], ".")
	path, _ := url.PathUnescape(g.name[:last] + name) // a path that fails matches no type
	return path
}

// library is the variables of the other packages.
type library struct {
	globals []global            // by address
	held    map[uintptr]uintptr // for each pointer that they held at the start, where it lay
	onces   []global            // those that could be a sync.Once that had not yet run
}

const (
	onceSize = 12
	padding  = 32 // which Mach-O counts with a variable
)

// pointerTo turns the address of a package-level variable into a pointer.
func pointerTo(address uintptr) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(&landmark), address-uintptr(unsafe.Pointer(&landmark)))
}

// readLibrary finds nothing in an executable whose symbols have been stripped.
func readLibrary() *library {
	l, own := &library{held: map[uintptr]uintptr{}}, reflect.TypeFor[library]().PkgPath()+"."
	path, _ := os.Executable() // no path has no symbols
	all := readGlobals(path)
	known := slices.IndexFunc(all, func(g global) bool { return g.name == own+"landmark" })
	if known < 0 {
		return l
	}
	slide := uintptr(unsafe.Pointer(&landmark)) - all[known].address
	for _, g := range all {
		skips := func(prefix string) bool { return strings.HasPrefix(g.name, prefix) }
		if strings.Contains(g.name, "..") || slices.ContainsFunc([]string{"main.", "runtime.", "go:", "type:", own}, skips) {
			continue
		}
		g.address += slide
		l.globals = append(l.globals, g)
		if !g.hasPointers && g.size >= onceSize && g.size < onceSize+padding && *(*[3]uint32)(pointerTo(g.address)) == [3]uint32{} {
			l.onces = append(l.onces, g)
		}
		for at := g.address; g.hasPointers && at+word <= g.address+g.size; at += word {
			if value := *(*uintptr)(pointerTo(at)); value > 1<<16 && l.held[value] == 0 {
				l.held[value] = at
			}
		}
	}
	slices.SortFunc(l.globals, func(a, b global) int { return cmp.Compare(a.address, b.address) })
	return l
}

// nameOf returns "&variable+offset" for a pointer into a variable, "*variable+offset" for one
// that a variable holds, and "" for any other.
func (l *library) nameOf(p unsafe.Pointer) string {
	address, operator := uintptr(p), "&"
	if at := l.held[address]; at != 0 && *(*uintptr)(pointerTo(at)) == address {
		address, operator = at, "*"
	}
	if n := len(l.globals); n == 0 || address >= l.globals[n-1].address+l.globals[n-1].size {
		return ""
	}
	i := sort.Search(len(l.globals), func(i int) bool { return l.globals[i].address > address }) - 1
	if i < 0 || address >= l.globals[i].address+l.globals[i].size {
		return ""
	}
	return fmt.Sprintf("%s%s+%d", operator, l.globals[i].name, address-l.globals[i].address)
}

// find returns the pointer that nameOf has named, or nil.
func (l *library) find(name string) unsafe.Pointer {
	variable, digits, _ := strings.Cut(name[1:], "+")
	offset, err := strconv.Atoi(digits)
	i := slices.IndexFunc(l.globals, func(g global) bool { return g.name == variable })
	if err != nil || i < 0 || uintptr(offset) >= l.globals[i].size {
		return nil
	}
	p := pointerTo(l.globals[i].address + uintptr(offset))
	if name[0] == '*' {
		return *(*unsafe.Pointer)(p)
	}
	return p
}

// setUpLazily returns the packages in which a sync.Once has run since the start. Their values may
// rely on what it did, which the next program will lack. The table foreign covers the standard
// library, and the types of this module rely on no such thing.
func (l *library) setUpLazily() map[string]bool {
	module, _, _ := strings.Cut(reflect.TypeFor[library]().PkgPath(), "/internal/")
	paths := map[string]bool{}
	for _, g := range l.onces {
		path := g.packagePath()
		host, _, _ := strings.Cut(path, "/")
		if *(*[3]uint32)(pointerTo(g.address)) == [3]uint32{1} && strings.Contains(host, ".") && !strings.HasPrefix(path, module) {
			paths[path] = true
		}
	}
	return paths
}

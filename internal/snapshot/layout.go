package snapshot

import (
	"reflect"
	"strings"
	"time"
	"unsafe"
)

const word = unsafe.Sizeof(uintptr(0))

type slotKind int

const (
	pointerSlot slotKind = iota
	sliceSlot
	stringSlot
	mapSlot
	funcSlot
	interfaceSlot
	clockSlot   // the first two words of a time.Time
	scratchSlot // comes back as zero
	foreignSlot // cannot last unless it is zero
)

// slot is a part of a value that its bits alone do not carry to another process.
type slot struct {
	offset uintptr
	kind   slotKind
	typ    reflect.Type
	what   string // of a foreign slot
}

// foreign types stand for something that ends with the process.
var foreign = map[string]string{
	"os.file":            "an open file",
	"internal/poll.FD":   "an open file or connection",
	"os.Process":         "a process",
	"time.Timer":         "a timer",
	"time.Ticker":        "a ticker",
	"context.cancelCtx":  "a context that can be cancelled",
	"unique.Handle":      "a unique.Handle",
	"hash/maphash.Seed":  "a maphash.Seed",
	"sync.Map":           "a sync.Map",
	"internal/abi.Type":  reflectType,
	"runtime.Func":       "a runtime.Func",
	"runtime/cgo.Handle": "a cgo.Handle",
	"os.root":            "an open folder",

	// These use tables that their constructors fill on first use.
	"compress/flate.decompressor": "a decompressor",
	"hash/crc32.digest":           "a CRC-32 under way",
	"crypto/des.desCipher":        "a DES cipher",
	"crypto/elliptic.nistCurve":   "an elliptic curve",
	"net/textproto.Reader":        "a textproto.Reader",
}

const reflectType = "a reflect.Type or reflect.Value"

// Immutable tells whether a reason in Variable.Lost names something that cannot be changed.
func Immutable(lost string) bool { return lost == reflectType || lost == genericFunc }

// layouts remembers the slots of each type.
type layouts map[reflect.Type][]slot

func (l layouts) of(t reflect.Type) []slot {
	slots, known := l[t]
	if !known {
		slots = l.find(t)
		l[t] = slots
	}
	return slots
}

func (l layouts) find(t reflect.Type) (slots []slot) {
	one := func(kind slotKind, what string) []slot { return []slot{{0, kind, t, what}} }
	add := func(offset uintptr, inner []slot) {
		for _, s := range inner {
			s.offset += offset
			slots = append(slots, s)
		}
	}
	name, _, _ := strings.Cut(t.PkgPath()+"."+t.Name(), "[")
	if what := foreign[name]; what != "" {
		return one(foreignSlot, what)
	}
	switch t.Kind() {
	case reflect.Pointer:
		return one(pointerSlot, "")
	case reflect.Slice:
		return one(sliceSlot, "")
	case reflect.String:
		return one(stringSlot, "")
	case reflect.Map:
		return one(mapSlot, "")
	case reflect.Func:
		return one(funcSlot, "")
	case reflect.Interface:
		return one(interfaceSlot, "")
	case reflect.Chan:
		return one(foreignSlot, "a channel")
	case reflect.UnsafePointer:
		return one(foreignSlot, "an unsafe.Pointer")
	case reflect.Array:
		for i, inner := 0, l.of(t.Elem()); i < t.Len() && inner != nil; i++ {
			add(uintptr(i)*t.Elem().Size(), inner)
		}
	case reflect.Struct:
		if t.ConvertibleTo(reflect.TypeFor[time.Time]()) {
			slots = one(clockSlot, "")
		}
		for i := range t.NumField() {
			switch f := t.Field(i); {
			case name == "sync.Pool" && !f.IsExported():
				add(f.Offset, []slot{{0, scratchSlot, f.Type, ""}})
			case name == "sync/atomic.Pointer" && f.Type.Kind() == reflect.UnsafePointer:
				add(f.Offset, l.of(t.Field(0).Type.Elem())) // the first field is a [0]*T
			default:
				add(f.Offset, l.of(f.Type))
			}
		}
	}
	return slots
}

// clock mirrors the start of a time.Time. Its monotonic reading counts from the start of the
// process, so it is saved as if it counted from 1970.
type clock struct {
	wall    uint64
	reading int64
}

func (c *clock) monotonic() bool { return c.wall>>63 == 1 }

var processStart = func() int64 {
	now := time.Now()
	return now.UnixNano() - (*clock)(unsafe.Pointer(&now)).reading
}()

// isDirect tells whether an interface holds a value of type t itself, and not its address.
func isDirect(t reflect.Type) bool {
	if t.Size() != word {
		return false
	}
	zero := reflect.Zero(t).Interface()
	return words(unsafe.Pointer(&zero))[1] == nil
}

// form says how an object's elements derive from its type.
type form uint64

const (
	plain    form = iota
	entries       // of a map of that type
	receiver      // a method value on that type
)

func (f form) element(t reflect.Type) reflect.Type {
	switch f {
	case entries:
		return reflect.StructOf([]reflect.StructField{{Name: "Key", Type: t.Key()}, {Name: "Value", Type: t.Elem()}})
	case receiver:
		return reflect.StructOf([]reflect.StructField{{Name: "Code", Type: reflect.TypeFor[uintptr]()}, {Name: "Receiver", Type: t}})
	}
	return t
}

func bytesAt(p unsafe.Pointer, size uintptr) []byte { return unsafe.Slice((*byte)(p), size) }

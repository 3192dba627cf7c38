package snapshot

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"unsafe"
)

// A chunk's file holds the number of objects; for each its form, type, count and bytes, with
// every pointer zeroed; and then the links that fill those in. Numbers are unsigned varints. A link
// names its target's chunk by its place in Needs, from 1, or by 0 for its own. So chunks can be
// numbered anew with their files unchanged.

// writer writes one chunk.
type writer struct {
	*graph
	ids   map[reflect.Type]TypeID
	chunk Chunk
	needs map[int]uint64
	types map[reflect.Type]uint64
	names map[string]uint64
	texts map[typedText]uint64
	links []byte
}

type typedText struct {
	at     *byte
	length int
}

func (w *writer) write(dir string, serial, id int, objects []*object) (Chunk, error) {
	w.chunk.File = fmt.Sprintf("%d.values", serial)
	w.types, w.names, w.texts = map[reflect.Type]uint64{}, map[string]uint64{}, map[typedText]uint64{}
	w.needs = map[int]uint64{id: 0}
	file, err := os.OpenFile(filepath.Join(dir, w.chunk.File), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return Chunk{}, withoutPath(err)
	}
	out := bufio.NewWriter(file)
	put := func(b []byte) { _, _ = out.Write(b) } // Flush reports a failure
	put(numbers(nil, uint64(len(objects))))
	var head, image []byte
	for _, o := range objects {
		head = numbers(head[:0], uint64(o.form), w.typeNumber(o.typ), uint64(o.count))
		put(head)
		w.chunk.Size += int64(o.size())
		if w.layouts.of(o.element) == nil {
			put(bytesAt(o.at, o.size()))
			continue
		}
		image = append(image[:0], bytesAt(o.at, o.size())...)
		w.scan(o.region, func(offset uintptr, l link) { w.link(o, offset, l, image[offset:]) })
		put(image)
	}
	put(w.links)
	return w.chunk, withoutPath(cmp.Or(out.Flush(), file.Close()))
}

// link records one link of o, and blanks it in the image of o's bytes.
func (w *writer) link(o *object, offset uintptr, l link, image []byte) {
	switch l.kind {
	case toZero:
		clear(image[:l.typ.Size()])
		return
	case toForeign:
		w.chunk.Lost = l.name
		return
	case toClock:
		reading := image[unsafe.Offsetof(clock{}.reading):]
		binary.NativeEndian.PutUint64(reading, binary.NativeEndian.Uint64(reading)+uint64(processStart))
	case toType:
		clear(image[:2*word])
	default:
		clear(image[:word])
	}
	w.links = numbers(w.links, uint64(o.index), uint64(offset), uint64(l.kind))
	if l.to.at != nil {
		target := w.find(l.to)
		if target == nil || target.chunk == 0 {
			w.chunk.Lost = moving
			return
		}
		if _, known := w.needs[target.chunk]; !known {
			w.needs[target.chunk], w.chunk.Needs = uint64(len(w.needs)), append(w.chunk.Needs, target.chunk)
		}
		w.links = numbers(w.links, w.needs[target.chunk], uint64(target.index), uint64(l.to.start()-target.start()))
		if target.typ != l.to.typ { // as for a pointer to a field
			w.needType(target.typ)
		}
	}
	switch l.kind {
	case toFunc, toMethod:
		w.links = numbers(w.links, w.nameNumber(FuncSymbol, l.name))
	case toGlobal:
		w.links = numbers(w.links, w.nameNumber(GlobalSymbol, l.name))
	case toType, toClosure:
		w.links = numbers(w.links, w.typeNumber(l.typ), w.typeNumber(l.as))
		w.needType(l.typ)
	case toText:
		w.text(l.name)
	}
}

func (w *writer) needType(t reflect.Type) {
	if s := (Symbol{TypeSymbol, t.String()}); !slices.Contains(w.chunk.Symbols, s) {
		w.chunk.Symbols = append(w.chunk.Symbols, s)
	}
}

// text writes a string, or the number from 1 of an earlier one at the same address.
func (w *writer) text(s string) {
	key := typedText{unsafe.StringData(s), len(s)}
	earlier := w.texts[key]
	if w.links = numbers(w.links, earlier); earlier == 0 {
		w.texts[key] = uint64(len(w.texts) + 1)
		w.links = append(numbers(w.links, uint64(len(s))), s...)
		w.chunk.Size += int64(len(s))
	}
}

func (w *writer) typeNumber(t reflect.Type) uint64 {
	n, known := w.types[t]
	if !known {
		if _, known := w.ids[t]; !known {
			w.ids[t] = idOf(t)
		}
		n, w.chunk.Types = uint64(len(w.types)), append(w.chunk.Types, w.ids[t])
		w.types[t] = n
	}
	return n
}

func (w *writer) nameNumber(kind SymbolKind, name string) uint64 {
	n, known := w.names[name]
	if !known {
		n, w.chunk.Names = uint64(len(w.names)), append(w.chunk.Names, name)
		w.names[name], w.chunk.Symbols = n, append(w.chunk.Symbols, Symbol{kind, name})
	}
	return n
}

func numbers(to []byte, values ...uint64) []byte {
	for _, v := range values {
		to = binary.AppendUvarint(to, v)
	}
	return to
}

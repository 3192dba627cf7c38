package snapshot

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"unsafe"
)

// reader reads one chunk, as write.go lays it out.
type reader struct {
	*Heap
	id    int
	chunk Chunk
	owner string // a variable that needs it
	types []reflect.Type
	links []byte
	texts []string
	in    io.ByteReader
	err   error
}

func (r *reader) number() int {
	n, err := binary.ReadUvarint(r.in)
	r.err = cmp.Or(r.err, err)
	return int(n)
}

func (r *reader) damaged() error {
	if r.err == nil {
		return nil
	}
	return fmt.Errorf("its storage cannot be read (%w)", withoutPath(r.err))
}

// withoutPath returns the cause of a failure on a file.
func withoutPath(err error) error {
	if wrapper, ok := err.(*os.PathError); ok { //nolint:errorlint // only the outermost error prints the path
		return wrapper.Err
	}
	return err
}

// readObjects puts each object in its place, or else in fresh memory.
func (r *reader) readObjects(place func(chunk, object int) loaded) error {
	for _, id := range r.chunk.Types {
		t, err := findType(id)
		if err != nil {
			return err
		}
		r.types = append(r.types, t)
	}
	var file *os.File
	if file, r.err = os.Open(filepath.Join(r.dir, r.chunk.File)); r.err != nil {
		return r.damaged()
	}
	defer func() { _ = file.Close() }()
	in := bufio.NewReader(file)
	r.in = in
	objects := make([]loaded, r.number())
	for i := 0; i < len(objects) && r.err == nil; i++ {
		o := &objects[i]
		*o = place(r.id, i)
		o.form, o.typ, o.count = form(r.number()), r.types[r.number()], r.number()
		if o.element = o.form.element(o.typ); o.form == entries && !o.table.IsValid() {
			o.table = reflect.MakeMapWithSize(o.typ, o.count)
		}
		switch {
		case o.at != nil:
		case o.count == 1:
			o.at = reflect.New(o.element).UnsafePointer()
		default:
			o.at = reflect.MakeSlice(reflect.SliceOf(o.element), o.count, o.count).UnsafePointer()
		}
		_, err := io.ReadFull(in, bytesAt(o.at, o.size()))
		r.err = cmp.Or(r.err, err)
	}
	if r.loaded[r.id] = objects; r.err == nil {
		r.links, r.err = io.ReadAll(in)
	}
	return r.damaged()
}

func (r *reader) readLinks() error {
	in := bytes.NewBuffer(r.links)
	for r.in = in; in.Len() > 0 && r.err == nil; {
		at := unsafe.Add(r.loaded[r.id][r.number()].at, r.number())
		kind, pointer := linkKind(r.number()), (*unsafe.Pointer)(at)
		switch kind {
		case toObject, toMap, toMethod, toClosure:
			id := r.id
			if need := r.number(); need > 0 {
				id = r.chunk.Needs[need-1]
			}
			target := r.loaded[id][r.number()]
			if *pointer = unsafe.Add(target.at, r.number()); kind == toMap {
				*pointer = target.table.UnsafePointer()
			}
			if kind == toClosure {
				if err := restoreClosure(pointer, r.types[r.number()], r.types[r.number()]); err != nil {
					return err
				}
			}
		case toNothing:
			*pointer = nothing
		case toClock:
			(*clock)(at).reading -= processStart
		case toGlobal:
			name := r.chunk.Names[r.number()]
			if r.globals[name].IsValid() {
				*pointer = r.globals[name].UnsafePointer()
			} else if *pointer = r.library.find(name); *pointer == nil {
				return fmt.Errorf("it refers to %s, which is gone", strings.Trim(name, "*&+0"))
			}
		case toText:
			n := r.number()
			if n == 0 {
				r.texts = append(r.texts, string(in.Next(r.number())))
				n = len(r.texts)
			}
			*(*string)(at) = r.texts[n-1]
		case toType:
			t, as := r.types[r.number()], r.types[r.number()]
			if !t.Implements(as) {
				return fmt.Errorf("the type %s no longer implements %s", short(t.String()), short(as.String()))
			}
			reflect.NewAt(as, at).Elem().Set(reflect.Zero(t)) // the next link sets the value
		}
		if kind == toFunc || kind == toMethod {
			name := r.chunk.Names[r.number()]
			code := linkedFuncs()[name]
			if code == 0 {
				return fmt.Errorf("it holds the function %s, which is gone or no longer compiles", short(name))
			}
			if kind == toFunc {
				*pointer = restoreFunc(code)
			} else {
				*(*uintptr)(*pointer) = code
			}
		}
	}
	return r.damaged()
}

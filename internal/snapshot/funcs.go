package snapshot

import (
	"net/url"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

// A func value points to a word that holds its code's address, and then to what it captured.
// One that captures nothing lies in the read-only data, between the code and the variables.

// landmark is a variable whose place among the others is known.
var landmark uint64

// nothing is where the runtime puts empty values.
var nothing = reflect.New(reflect.TypeFor[struct{}]()).UnsafePointer()

func ownCode() uintptr { return reflect.ValueOf(words).Pointer() }

func capturesNothing(value unsafe.Pointer) bool {
	return ownCode() < uintptr(value) && uintptr(value) < uintptr(unsafe.Pointer(&landmark))
}

// restored holds the func values that were loaded and capture nothing, by their code.
var restored sync.Map

func restoreFunc(code uintptr) unsafe.Pointer {
	value, _ := restored.LoadOrStore(code, &code)
	return unsafe.Pointer(value.(*uintptr))
}

func isRestored(value unsafe.Pointer) bool {
	known, _ := restored.Load(*(*uintptr)(value))
	return known == (*uintptr)(value)
}

// environment is a struct of pointers to the variables that a closure captures. The kernel writes
// one for each function literal of a notebook. Bindʹ is not inlined, and returns the literal, which
// captures nothing but the environment, in an interface.
type environment interface{ Bindʹ() any }

type closure struct {
	_           uintptr
	environment any
}

// restoreClosure replaces a pointer to an environment with the func value that it stands for.
func restoreClosure(slot *unsafe.Pointer, env, signature reflect.Type) error {
	function := reflect.NewAt(env.Elem(), *slot).Interface().(environment).Bindʹ()
	if !reflect.TypeOf(function).ConvertibleTo(signature) {
		*slot = nil
		return changed(idOf(signature))
	}
	*slot = words(unsafe.Pointer(&function))[1]
	return nil
}

// linkToFunc tells how another program can make a func value again, or why none can.
func linkToFunc(value unsafe.Pointer, signature reflect.Type) link {
	name := runtime.FuncForPC(*(*uintptr)(value)).Name()
	_, literal, _ := strings.Cut(name, ".func")
	switch {
	case strings.HasSuffix(name, ").Bindʹ.func1"):
		env := reflect.ValueOf((*closure)(value).environment)
		return link{kind: toClosure, to: regionOf(env.UnsafePointer(), env.Type().Elem(), 1), typ: env.Type(), as: signature}
	case strings.Contains(name, "[...]"):
		return link{kind: toForeign, name: genericFunc}
	case strings.HasSuffix(name, "-fm"):
		if on := receiverOf(name); on != nil {
			return link{kind: toMethod, name: name, to: region{value, receiver, on, receiver.element(on), 1}}
		}
		return link{kind: toForeign, name: "a method value whose type has no name at the top level"}
	case strings.HasPrefix(name, "main.") && literal != "" && '0' <= literal[0] && literal[0] <= '9':
		// Literals are numbered anew in each program.
	case capturesNothing(value) || isRestored(value):
		return link{kind: toFunc, name: name}
	}
	return link{kind: toForeign, name: "a closure that a library made, or one over a type declared in a function"}
}

const genericFunc = "a generic method or a library's generic function, as a value"

// receiverOf reads a name such as math/rand.(*Rand).Float64-fm.
func receiverOf(method string) (receiver reflect.Type) {
	owner := method[:strings.LastIndex(method, ".")]
	dot := strings.LastIndex(owner, ".")
	if dot < 0 {
		return nil
	}
	path, _ := url.PathUnescape(owner[:dot]) // a path that fails to match is refused
	name := strings.Trim(owner[dot+1:], "(*)")
	for key, types := range linkedTypes() {
		if !strings.HasSuffix(key, name) {
			continue
		}
		for _, t := range types {
			if t.Name() != name || t.PkgPath() != path {
				continue
			}
			if receiver != nil {
				return nil
			}
			receiver = t
		}
	}
	if receiver != nil && strings.HasSuffix(owner, ")") {
		return reflect.PointerTo(receiver)
	}
	return receiver
}

// linkedFuncs returns the address of every function in the program, by name.
var linkedFuncs = sync.OnceValue(func() map[string]uintptr {
	all := map[string]uintptr{}
	// The byte before a function belongs to the one before it, so walk down from the last.
	last := ownCode()
	for step := uintptr(1 << 16); step > 0; step /= 2 {
		for runtime.FuncForPC(last+step) != nil {
			last += step
		}
	}
	for f := runtime.FuncForPC(last); f != nil; f = runtime.FuncForPC(f.Entry() - 1) {
		all[runtime.FuncForPC(f.Entry()).Name()] = f.Entry()
	}
	return all
})

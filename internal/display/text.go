package display

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A list shows whole up to mostItems, and otherwise by its two ends.
const (
	mostItems, endItems = 20, 5
	mostDepth           = 4
	mostText            = 10000 // bytes
)

// Text prints a value as fmt.Println does, but shortens long lists, follows pointers and names
// the fields of structs. Of another package's struct it shows the exported fields only.
func Text(value any) string {
	if text, isText := value.(string); isText {
		return text
	}
	return format(reflect.ValueOf(value), 0)
}

// Shorten cuts the middle out of a long text.
func Shorten(text string) string {
	if len(text) <= mostText {
		return text
	}
	return strings.ToValidUTF8(fmt.Sprintf("%s … %s (%d bytes)", text[:mostText/2], text[len(text)-mostText/2:], len(text)), "")
}

func format(v reflect.Value, depth int) string {
	if !v.IsValid() {
		return "<nil>"
	}
	if text, own := ownText(v); own {
		return text
	}
	switch v.Kind() {
	case reflect.Interface:
		return format(v.Elem(), depth)
	case reflect.Func, reflect.Chan:
		if v.IsNil() {
			return "<nil>"
		}
		return typeName(v.Type())
	case reflect.String:
		return Shorten(v.String())
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map, reflect.Struct:
		if depth > mostDepth {
			return "…"
		}
		return composite(v, depth+1)
	}
	return fmt.Sprint(v)
}

// ownText uses a value's own method, or its address's.
func ownText(v reflect.Value) (string, bool) {
	if !v.CanInterface() {
		return "", false
	}
	candidates := []any{v.Interface()}
	if v.Kind() == reflect.Struct {
		address := reflect.New(v.Type())
		address.Elem().Set(v)
		candidates = append(candidates, address.Interface())
	}
	for _, c := range candidates {
		if c != nil && printsItself(reflect.TypeOf(c)) {
			return fmt.Sprint(c), true
		}
	}
	return "", false
}

func printsItself(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[error]()) || t.Implements(reflect.TypeFor[fmt.Stringer]()) || t.Implements(reflect.TypeFor[fmt.Formatter]())
}

func isVisible(f reflect.StructField) bool { return f.IsExported() || f.PkgPath == "main" }

func composite(v reflect.Value, depth int) string {
	switch v.Kind() {
	case reflect.Pointer:
		if k := v.Elem().Kind(); k == reflect.Struct {
			depth--
		}
		return format(v.Elem(), depth)
	case reflect.Struct:
		var fields []string
		for i := range v.NumField() {
			if f := v.Type().Field(i); isVisible(f) {
				fields = append(fields, f.Name+": "+format(v.Field(i), depth))
			}
		}
		if fields == nil && v.NumField() > 0 {
			return typeName(v.Type())
		}
		name := ""
		if v.Type().Name() != "" {
			name = typeName(v.Type())
		}
		return name + "{" + strings.Join(fields, ", ") + "}"
	case reflect.Map:
		var entries [][2]reflect.Value
		for entry := v.MapRange(); entry.Next(); {
			entries = append(entries, [2]reflect.Value{entry.Key(), entry.Value()})
		}
		slices.SortFunc(entries, func(a, b [2]reflect.Value) int { return compare(a[0], b[0]) })
		return "map" + list(len(entries), func(i int) string { return format(entries[i][0], depth) + ":" + format(entries[i][1], depth) })
	}
	return list(v.Len(), func(i int) string { return format(v.Index(i), depth) })
}

func compare(a, b reflect.Value) int {
	switch {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	}
	return cmp.Compare(format(a, mostDepth), format(b, mostDepth))
}

// Gap stands for the indices that Ends leaves out.
const Gap = -1

// Ends returns the indices to show of n items: all, if they are at most so many, and otherwise
// the first and last few with a Gap between.
func Ends(n, most int) (indices []int) {
	for i := 0; i < n; i++ {
		if n > most && i == endItems {
			indices, i = append(indices, Gap), n-endItems
		}
		indices = append(indices, i)
	}
	return indices
}

func list(n int, item func(int) string) string {
	var items []string
	for _, i := range Ends(n, mostItems) {
		if i == Gap {
			items = append(items, "…")
		} else {
			items = append(items, item(i))
		}
	}
	if n > mostItems {
		return fmt.Sprintf("[%s] (%d values)", strings.Join(items, " "), n)
	}
	return "[" + strings.Join(items, " ") + "]"
}

func typeName(t reflect.Type) string { return strings.ReplaceAll(t.String(), "main.", "") }

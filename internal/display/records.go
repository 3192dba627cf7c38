package display

import "reflect"

// Records is a slice or an array of structs, or of pointers to them, seen as a table.
type Records struct {
	// Names are those of the fields that Text would show.
	Names  []string
	fields []int
	list   reflect.Value
}

// AsRecords returns false for any other value, and for structs that print themselves.
func AsRecords(value any) (Records, bool) {
	r := Records{list: reflect.ValueOf(value)}
	if kind := r.list.Kind(); kind != reflect.Slice && kind != reflect.Array || printsItself(r.list.Type()) {
		return r, false
	}
	element := r.list.Type().Elem()
	if element.Kind() == reflect.Pointer {
		element = element.Elem()
	}
	if element.Kind() != reflect.Struct || printsItself(reflect.PointerTo(element)) {
		return r, false
	}
	for i := range element.NumField() {
		if f := element.Field(i); isVisible(f) {
			r.Names, r.fields = append(r.Names, f.Name), append(r.fields, i)
		}
	}
	return r, r.Names != nil
}

// Len returns the number of structs.
func (r Records) Len() int { return r.list.Len() }

// At returns a field as an int64, a float64, a complex128 or a short text.
func (r Records) At(row, column int) any {
	const mostRunes = 60
	record := reflect.Indirect(r.list.Index(row))
	if !record.IsValid() {
		return ""
	}
	switch v := record.Field(r.fields[column]); {
	case printsItself(v.Type()):
	case v.CanInt():
		return v.Int()
	case v.CanFloat():
		return v.Float()
	case v.CanComplex():
		return v.Complex()
	}
	text := []rune(format(readable(record, r.fields[column]), 1))
	if len(text) > mostRunes {
		return string(text[:mostRunes/2]) + " … " + string(text[len(text)-mostRunes/2:])
	}
	return string(text)
}

// readable returns a field whose own methods can be called, though its name be in lower case.
func readable(record reflect.Value, field int) reflect.Value {
	own := reflect.New(record.Type()).Elem()
	own.Set(record)
	v := own.Field(field)
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

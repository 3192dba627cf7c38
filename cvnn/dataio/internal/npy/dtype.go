package npy

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

var (
	npyType  = regexp.MustCompile(`^([<>|=]?)([a-zA-Z?])(\d{1,6})(\[\w+\])?$`)
	npyField = regexp.MustCompile(`^\s*\(u?('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\s*,\s*'([^']*)'\s*(?:,\s*\(([\d\s,L]*)\))?\s*\)\s*,?\s*`)
)

// parseType returns a field of the given type and its size, which is 0 for an unknown type.
func parseType(text string) (f source.Field, size int) {
	m := npyType.FindStringSubmatch(text)
	if m == nil {
		return f, 0
	}
	size, _ = strconv.Atoi(m[3]) // the pattern vouches for it
	f.Scalar, f.Parts = source.Scalar{Kind: m[2][0], Size: size, Order: binary.LittleEndian}, 1
	if m[1] == ">" {
		f.Order = binary.BigEndian
	}
	switch f.Kind {
	case 'b':
		f.Kind = 'u'
	case 'c':
		f.Kind, f.Size, f.Parts = 'f', size/2, 2
	case 'U':
		size *= 4
	}
	if !f.Valid() || !strings.ContainsRune("fiu", rune(f.Kind)) || f.Parts == 2 && size%2 == 1 {
		f.Parts = 0
	}
	return f, size
}

func parseDtype(header string) (d source.Element, err error) {
	const mostFields = 1 << 16
	refusal := fmt.Errorf("it is not an array of plain numbers or of flat records: %.60q; save x.astype(complex) instead", header)
	descr := npyDescr.FindStringSubmatch(header)
	if descr == nil {
		return d, refusal
	}
	if f, size := parseType(descr[1]); f.Parts > 0 {
		return source.Element{Fields: []source.Field{f}, Size: size}, nil
	}
	for rest := descr[2]; rest != ""; {
		m := npyField.FindStringSubmatch(rest)
		if m == nil {
			return d, refusal
		}
		rest = rest[len(m[0]):]
		f, size := parseType(m[2])
		name, count := pythonString(m[1]), 1
		for _, n := range integers(m[3]) {
			count = min(count*min(n, mostFields), mostFields)
		}
		if size == 0 || len(d.Fields)+count >= mostFields {
			return d, refusal
		}
		for k := range count {
			if f.Name, f.Offset = name, d.Size; m[3] != "" {
				f.Name += "[" + strconv.Itoa(k) + "]"
			}
			if d.Size += size; name != "" { // padding has no name
				d.Fields = append(d.Fields, f)
			}
		}
	}
	if d.Fields == nil {
		return d, refusal
	}
	return d, nil
}

// pythonString returns the value of a quoted literal, or its text if an escape is unknown.
func pythonString(literal string) string {
	var value []rune
	for rest := literal[1 : len(literal)-1]; rest != ""; {
		r, _, tail, err := strconv.UnquoteChar(rest, literal[0])
		if err != nil {
			return literal[1 : len(literal)-1]
		}
		value, rest = append(value, r), tail
	}
	return string(value)
}

package source

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns a text file as UTF-8 with "\n" for line ends and "-" for minus signs.
// Without a name, text that is not Unicode is read as Windows-1252 and guessed is set.
func Decode(content []byte, name string) (text string, guessed bool, err error) {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	var enc encoding.Encoding
	switch even, odd := zeros(content); {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		enc = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff") || odd > 0.5 && even < 0.1:
		enc = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case even > 0.5 && odd < 0.1:
		enc = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case name != "" && !starts("\ufeff"):
		if enc, err = htmlindex.Get(name); err != nil {
			return "", false, fmt.Errorf("the encoding %q is unknown; names look like \"windows-1252\"", name)
		}
	case !utf8.Valid(content):
		enc, guessed = charmap.Windows1252, true
	}
	if enc != nil {
		if content, err = enc.NewDecoder().Bytes(content); err != nil {
			return "", false, err
		}
	}
	text = strings.TrimRight(unsafe.String(unsafe.SliceData(content), len(content)), "\x1a") // a file's content is never changed
	if strings.ContainsFunc(text[:min(len(text), 4096)], func(r rune) bool { return r < 8 }) {
		return "", false, errors.New("it is not text")
	}
	for _, swap := range [][2]string{{"\ufeff", ""}, {"\u200b", ""}, {"−", "-"}} {
		text = strings.ReplaceAll(text, swap[0], swap[1])
	}
	return unixLines(text), guessed, nil
}

// unixLines replaces each of "\r\r\n", "\r\n" and "\r" by "\n".
func unixLines(text string) string {
	l, rest, found := strings.Cut(text, "\r")
	if !found {
		return text
	}
	var out strings.Builder
	for out.Grow(len(text)); found; l, rest, found = strings.Cut(rest, "\r") {
		out.WriteString(l)
		if strings.HasPrefix(rest, "\r\n") {
			rest = rest[1:]
		} else if !strings.HasPrefix(rest, "\n") {
			out.WriteByte('\n')
		}
	}
	out.WriteString(l)
	return out.String()
}

// zeros returns the share of zero bytes at even and at odd places near the start.
func zeros(content []byte) (even, odd float64) {
	units := min(len(content), 512) / 2
	var count [2]float64
	for i, b := range content[:2*units] {
		if b == 0 {
			count[i%2] += 1 / float64(units)
		}
	}
	return count[0], count[1]
}

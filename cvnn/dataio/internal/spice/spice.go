// Package spice reads the raw files of SPICE 3 and its heirs, such as ngspice, Xyce and LTspice.
// A file is a series of plots, each a header of text and then its points, as text or binary.
package spice

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// Format is that of raw files.
type Format struct{}

func (Format) Name() string { return "SPICE raw" }

func (Format) Match(f *source.File) bool {
	head := bytes.ReplaceAll(f.Content[:min(len(f.Content), 4096)], []byte{0}, nil) // LTspice writes UTF-16
	return start.Match(head)
}

var start = regexp.MustCompile(`^\W{0,2}Title:.*\n(?:.*\n)*?Plotname:.*\n(?:.*\n)*?No\. Variables:`)

// plot is one analysis.
type plot struct {
	name              string
	flags, names      []string
	variables, points int
	offset            float64 // of LTspice's first variable
	ltspice, qspice   bool
	binary            bool
	data              []byte
}

func (p *plot) is(flag string) bool { return slices.Contains(p.flags, flag) }

// reader yields a file's lines, and leaves binary data as it is.
type reader struct {
	rest []byte
	wide bool // UTF-16
}

func (r *reader) line() string {
	end, step := 0, 1
	if r.wide {
		step = 2
	}
	for end+step <= len(r.rest) && (r.rest[end] != '\n' || r.wide && r.rest[end+1] != 0) {
		end += step
	}
	text := r.rest[:end]
	if r.rest = r.rest[min(end+step, len(r.rest)):]; r.wide {
		text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(text) // it replaces what is not valid
	}
	return strings.TrimSpace(string(text))
}

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	r := &reader{rest: f.Content, wide: f.Has(0, "T\x00", "\xff\xfe")}
	if r.wide && f.Head != "" && strings.Contains(f.Head, "\nValues:") {
		text, _, err := source.Decode(f.Content, "")
		if err != nil {
			return nil, err
		}
		r = &reader{rest: []byte(text)}
	}
	var tables []source.Array
	for len(bytes.TrimSpace(r.rest)) > 0 {
		p, err := r.header()
		if err == nil {
			err = cmp.Or(o.Admit(p.points, p.variables), r.body(p))
		}
		if err != nil {
			return nil, fmt.Errorf("plot %d: %w", len(tables)+1, err)
		}
		tables = append(tables, source.Array{Shape: []int{p.points, p.variables}, Holds: p.name, Read: func() (source.Grid, error) { return p.read(o) }})
	}
	return source.Series("SPICE raw", tables), nil
}

func (r *reader) header() (*plot, error) {
	p := &plot{ltspice: r.wide}
	for len(r.rest) > 0 {
		key, value, _ := strings.Cut(r.line(), ":")
		switch value = strings.TrimSpace(value); strings.ToLower(key) {
		case "plotname":
			p.name = value
		case "flags":
			p.flags = strings.Fields(strings.ToLower(value))
		case "no. variables":
			p.variables, _ = strconv.Atoi(value) // 0 is refused later
		case "no. points":
			p.points, _ = strconv.Atoi(value)
		case "offset":
			p.offset, _ = source.ParseReal(value)
		case "command":
			p.ltspice, p.qspice = p.ltspice || strings.Contains(value, "LTspice"), strings.Contains(value, "QSPICE")
		case "variables":
			for l := value; len(p.names) < p.variables; l = "" {
				if l == "" { // the first may share the keyword's line
					l = r.line()
				}
				words := strings.Fields(l)
				if len(words) < 3 || words[0] != strconv.Itoa(len(p.names)) {
					return nil, fmt.Errorf("it claims %d variables, but %.40q stands where number %d should", p.variables, l, len(p.names))
				}
				if strings.Contains(l, "dims=") && p.is("unpadded") {
					return nil, errors.New("its variables differ in length; write it padded")
				}
				p.names = append(p.names, words[1])
			}
		case "binary", "values":
			if p.binary = strings.EqualFold(key, "binary"); len(p.names) != p.variables {
				return nil, errors.New("it is damaged: its variables are not listed")
			}
			return p, nil
		}
	}
	return nil, errors.New("it is cut short, or holds more points than its header claims")
}

// Package rawiq reads samples that have no header.
package rawiq

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// extensions maps the extensions that GNU Radio, UHD and SDR tools use to SigMF datatypes.
var extensions = map[string]string{
	".cf32": "cf32_le", ".fc32": "cf32_le", ".cfile": "cf32_le", ".cf64": "cf64_le", ".fc64": "cf64_le",
	".cs16": "ci16_le", ".sc16": "ci16_le", ".ci16": "ci16_le", ".cs8": "ci8", ".sc8": "ci8", ".ci8": "ci8", ".cu8": "cu8",
}

// Format is that of bare samples, which only an extension or the user can name.
type Format struct{}

func (Format) Name() string { return "raw I/Q" }

func (Format) Match(f *source.File) bool { return extensions[f.Extension] != "" }

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	datatype := cmp.Or(o.Raw, extensions[f.Extension])
	return source.Single("raw "+datatype, source.Array{Read: func() (source.Grid, error) { return o.Arrange(Read(f.Content, datatype, 1, o)) }}), nil
}

var rawType = regexp.MustCompile(`^([cr])([fiu])(8|16|32|64)(_le|_be)?$`)

// Read reads interleaved samples, a column for each channel. Integers keep their stored values.
func Read(data []byte, datatype string, channels int, o *source.Settings) (source.Grid, error) {
	element, parts := source.Scalar{}, 1
	if m := rawType.FindStringSubmatch(datatype); m != nil {
		bits, _ := strconv.Atoi(m[3]) // the pattern vouches for it
		if element = (source.Scalar{Kind: m[2][0], Size: bits / 8, Order: binary.LittleEndian}); m[4] == "_be" {
			element.Order = binary.BigEndian
		}
		if m[1] == "c" {
			parts = 2
		}
	}
	if !element.Valid() {
		return source.Grid{}, fmt.Errorf("the datatype %q is unknown; they look like cf32_le, ci16_be, cu8 and rf64_le", datatype)
	}
	if channels < 1 || channels > len(data) {
		return source.Grid{}, fmt.Errorf("its %d bytes cannot hold %d channels", len(data), channels)
	}
	frame := channels * parts * element.Size
	if len(data)%frame != 0 {
		return source.Grid{}, fmt.Errorf("its %d bytes are not a whole number of %s samples of %d bytes; it is cut short, or of another type", len(data), datatype, frame)
	}
	m, err := o.MatrixShape([]int{len(data) / frame, channels}, false)
	if err != nil {
		return source.Grid{}, err
	}
	return m.Grid(element.Interleaved(data, parts)), nil
}

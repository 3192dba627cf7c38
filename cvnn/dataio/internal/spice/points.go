package spice

import (
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// body finds where a plot's points end.
func (r *reader) body(p *plot) error {
	size := len(r.rest)
	if p.binary {
		first, others := p.sizes()
		if p.points > size/(first+others*max(p.variables-1, 0)) {
			return fmt.Errorf("it is cut short: %d bytes do not hold %d points of %d variables", size, p.points, p.variables)
		}
		size = max(p.points, 0) * (first + others*max(p.variables-1, 0))
	} else if next := nextPlot.FindIndex(r.rest); next != nil {
		size = next[0]
	}
	p.data, r.rest = r.rest[:size], r.rest[size:]
	return nil
}

var nextPlot = regexp.MustCompile(`\n(?:Title|Plotname):`)

// sizes returns the bytes of a binary value of the first variable, and of any other.
func (p *plot) sizes() (first, others int) {
	switch {
	case p.is("complex") && p.qspice:
		return 8, 16
	case p.is("complex"):
		return 16, 16
	case p.ltspice && !p.is("double"):
		return 8, 4
	}
	return 8, 8
}

func (p *plot) read(o *source.Settings) (g source.Grid, err error) {
	if g.Names = p.names; p.binary {
		g.Values = p.binaryValues()
	} else if g.Values, err = p.textValues(); err != nil {
		return g, err
	}
	for i := 0; i < len(g.Values); i += p.variables {
		switch x := real(g.Values[i]); {
		case p.names[0] == "frequency": // ngspice leaves its imaginary part unset
			g.Values[i] = complex(x, 0)
		case p.names[0] == "time" && p.ltspice: // which uses the sign as a flag
			g.Values[i] = complex(math.Abs(x)+p.offset, 0)
		}
	}
	if p.is("stepped") {
		o.Warn("it is a stepped analysis, whose steps were read one after another")
	}
	o.Real = !o.Pairs && o.Phase == 0 // v(i) and v(q) are nodes
	return o.Arrange(g, nil)
}

func (p *plot) binaryValues() []complex128 {
	first, others := p.sizes()
	values, before := make([]complex128, p.points*p.variables), 0
	for c := range p.variables {
		size := others
		if c == 0 {
			size = first
		}
		at, step := before, len(p.data)/p.points
		if p.is("fastaccess") { // stored variable by variable
			at, step = before*p.points, size
		}
		part := source.Scalar{Kind: 'f', Size: min(size, 8), Order: binary.LittleEndian}
		for r := range p.points {
			data, im := p.data[at+r*step:], 0.0
			if size == 16 {
				im = part.At(data, 1)
			}
			values[r*p.variables+c] = complex(part.At(data, 0), im)
		}
		before += size
	}
	return values
}

// textValues reads the points, each of which is its number and then its values.
func (p *plot) textValues() (values []complex128, err error) {
	word := 0
	for field := range strings.FieldsSeq(strings.ReplaceAll(string(p.data), ", ", ",")) {
		point, place := word/(p.variables+1), word%(p.variables+1)
		if word++; point == p.points {
			return nil, fmt.Errorf("it holds more than the %d points that its header claims", p.points)
		}
		if place == 0 {
			if _, err := strconv.Atoi(field); err != nil {
				return nil, fmt.Errorf("%.40q stands where the number of point %d should", field, point)
			}
			continue
		}
		z, ok := source.ParsePair(field)
		if x, isReal := source.ParseReal(field); isReal {
			z, ok = complex(x, 0), true
		}
		if !ok {
			return nil, fmt.Errorf("point %d: %.40q is not a number", point, field)
		}
		values = append(values, z)
	}
	if len(values) != p.points*p.variables {
		return nil, fmt.Errorf("it is cut short: it claims %d points, but holds %d", p.points, len(values)/p.variables)
	}
	return values, nil
}

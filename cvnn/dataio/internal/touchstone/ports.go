package touchstone

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// This file turns a Touchstone file's numbers into columns.

func (t *touchstone) contents() *source.Contents {
	version := map[bool]int{false: 1, true: 2}[t.version2]
	c := source.Single(fmt.Sprintf("Touchstone %d", version), source.Array{
		Shape: []int{len(t.hertz), 1 + t.ports*t.ports},
		Holds: fmt.Sprintf("%d-port %s parameters, referred to %s", t.ports, t.parameter, t.reference()),
		Read:  t.read,
	})
	if t.noise != nil {
		g := source.Grid{Values: t.noise, Names: []string{"frequency", "NFmin", "Gopt", "Rn"}}
		c.Arrays = append(c.Arrays, source.Array{Name: "noise", Shape: []int{g.Rows(), len(g.Names)}, Read: func() (source.Grid, error) {
			if t.parameter != "S" && !t.fifty() {
				t.o.Warn("its Gopt is referred to %s, not to 50 Ω, and was read as it is", t.reference())
			}
			return t.o.Select(g)
		}})
	}
	return c
}

// fifty reports whether the file gives every port a reference of 50 Ω.
func (t *touchstone) fifty() bool {
	return !slices.ContainsFunc(t.resistances, func(r float64) bool { return r != 50 })
}

// reference says what the parameters are referred to.
func (t *touchstone) reference() string {
	switch {
	case t.ownPorts != "":
		return "the ports' own impedances"
	case math.IsNaN(t.resistances[0]):
		return "a complex impedance"
	}
	return strings.Trim(fmt.Sprint(t.resistances), "[]") + " Ω"
}

// contradicts reports whether a comment, as field solvers write them, gives the ports other
// impedances than the file declares. It holds a real and an imaginary part for each port.
func (t *touchstone) contradicts(comment string) bool {
	comment = strings.ToLower(strings.TrimSpace(comment))
	rest, ok := strings.CutPrefix(comment, "port impedance")
	if !ok {
		return strings.Contains(comment, "not renormali")
	}
	values, _ := parseReals(strings.Fields(rest)) // words leave none
	for i := 0; i+1 < len(values) && t.resistances != nil; i += 2 {
		z := complex(values[i], values[i+1])
		if z != 0 && !slices.ContainsFunc(t.resistances, func(r float64) bool { return cmplx.Abs(z-complex(r, 0)) <= 1e-6*r }) {
			return true
		}
	}
	return false
}

// addNoise takes the least noise figure in dB, the source reflection that gives it, and the noise resistance.
func (t *touchstone) addNoise(hertz float64, values []float64) error {
	if len(values) != 5 {
		return fmt.Errorf("a row of noise data has 5 numbers, not %d", len(values))
	}
	resistance := values[4]
	if !t.version2 {
		resistance *= t.resistances[0]
	}
	t.noise = append(t.noise, complex(hertz, 0), complex(values[1], 0), cmplx.Rect(values[2], values[3]*source.Degrees), complex(resistance, 0))
	return t.o.Admit(len(t.noise)/4, 4)
}

func (t *touchstone) names() []string {
	names := []string{"frequency"}
	for k := range t.ports * t.ports {
		switch i, j := k/t.ports, k%t.ports; {
		case t.modes != nil:
			names = append(names, fmt.Sprintf("%s(%s)(%s)", t.parameter, t.modes[i], t.modes[j]))
		case max(i, j) >= 9:
			names = append(names, fmt.Sprintf("%s%d_%d", t.parameter, i+1, j+1))
		default:
			names = append(names, fmt.Sprintf("%s%d%d", t.parameter, i+1, j+1))
		}
	}
	return names
}

// entries lists the row and column of each pair of a frequency.
func (t *touchstone) entries() (at [][2]int) {
	for k := range t.ports * t.ports {
		switch i, j := k/t.ports, k%t.ports; {
		case t.matrix == "full" && t.ports == 2 && t.order != "12_21":
			at = append(at, [2]int{j, i})
		case t.matrix == "full" || t.matrix == "lower" && j <= i || t.matrix == "upper" && j >= i:
			at = append(at, [2]int{i, j})
		}
	}
	return at
}

// scale undoes version 1's division of impedances by the reference resistance.
func (t *touchstone) scale(i, j int) float64 {
	// For each port, 1 where its voltage is the response and -1 where its current is.
	signs := map[string][2]float64{"Z": {1, 1}, "Y": {-1, -1}, "H": {1, -1}, "G": {-1, 1}}[t.parameter]
	if t.version2 {
		return 1
	}
	factor := func(port int) float64 { return math.Pow(t.resistances[port%len(t.resistances)], signs[port%2]) }
	return math.Sqrt(factor(i) * factor(j))
}

func (t *touchstone) read() (source.Grid, error) {
	g := source.Grid{Names: t.names()}
	if written := t.written(g.Names); written != nil {
		return t.readAsWritten(written)
	}
	g.Values = make([]complex128, len(t.hertz)*len(g.Names))
	for r, hertz := range t.hertz {
		g.Values[r*len(g.Names)] = complex(hertz, 0)
	}
	for k, at := range t.entries() {
		i, j := at[0], at[1]
		scale := t.scale(i, j)
		for r := range t.hertz {
			pair, matrix := t.network[r*t.width()+1+2*k:], g.Values[r*len(g.Names)+1:]
			z := complex(scale*pair[0], scale*pair[1])
			switch t.form {
			case "MA":
				z = cmplx.Rect(scale*pair[0], pair[1]*source.Degrees)
			case "DB":
				z = cmplx.Rect(scale*source.FromDecibels(pair[0]), pair[1]*source.Degrees)
			}
			if matrix[i*t.ports+j] = z; t.matrix != "full" {
				matrix[j*t.ports+i] = z
			}
		}
	}
	return t.o.Select(g)
}

// written returns names for the numbers as they stand in the file, if the options ask for those:
// by RealColumns, by number, or by the names in the comment above them.
func (t *touchstone) written(ours []string) []string {
	if t.o.Numbered() {
		return source.Numbered(t.width())
	}
	unknown := slices.ContainsFunc(t.o.Columns, func(name string) bool {
		return !slices.ContainsFunc(ours, func(n string) bool { return strings.EqualFold(n, name) })
	})
	if names := strings.Fields(t.comment); unknown && len(names) == t.width() {
		if _, err := source.Choose(source.JoinByHeaders(source.ParseHeaders(names, nil), t.o), source.ParseHeaders(names, nil), t.o.Columns); err == nil {
			return names
		}
	}
	if t.o.Real && t.o.Columns == nil {
		return source.Numbered(t.width())
	}
	return nil
}

func (t *touchstone) readAsWritten(names []string) (source.Grid, error) {
	headers := source.ParseHeaders(names, nil)
	for i := 1; i < len(headers) && t.form != "RI"; i += 2 {
		headers[i].Decibels, headers[i+1].Angle = t.form == "DB", source.Degrees
	}
	p, err := t.o.Plan(headers)
	if err != nil {
		return source.Grid{}, err
	}
	for _, c := range p.Columns {
		if c.Second >= 0 && (c.Polar == (t.form == "RI") || c.First%2 == 0 || c.Second != c.First+1) {
			return source.Grid{}, fmt.Errorf("its pairs are in the form %s, from its second column on; name them in Columns, as in %q, with no Pairs or Polar", t.form, t.names()[1])
		}
	}
	g := source.Grid{Values: make([]complex128, len(t.network)), Names: names}
	for i, x := range t.network {
		g.Values[i] = complex(x, 0)
	}
	if t.parameter != "S" && !t.version2 && !t.fifty() {
		t.o.Warn("its %s parameters were read as they are written, normalised to %s, not to 50 Ω", t.parameter, t.reference())
	}
	t.o.Note("the numbers are read as they are written, in the file's own units and order")
	return p.Apply(g)
}

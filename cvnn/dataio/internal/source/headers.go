package source

import (
	"regexp"
	"slices"
	"strings"
)

// Header is what a column's name says: "-Im(Z)/Ohm" is the negated imaginary part of Z, in ohms.
type Header struct {
	Text     string
	name     string  // the text without its sign and its unit
	readings []sense // the likeliest first
	Negated  bool
	unit     string  // from the name or the row of units
	Decibels bool    // it is a level in dB
	Angle    float64 // 0 unless it names a unit of angle
	Wordy    bool    // its column holds text
}

// sense takes a header for one part of the complex quantity stem.
type sense struct {
	part, stem string
	// spelling tells "I" from "i", and "X_re" from "x_re".
	spelling string
	// long is the stem with the words of the unit, by which Columns also finds the pair.
	long string
	// tentative readings, such as the "im" of "claim", count only if the other half is there.
	tentative bool
}

// markers maps the words that make a column half of a pair to one spelling.
var markers = map[string]string{
	"re": "re", "real": "re", "im": "im", "imag": "im", "imaginary": "im",
	"i": "i", "inphase": "i", "q": "q", "quadrature": "q", "r": "r",
	"mag": "mag", "magnitude": "mag", "abs": "mag", "amp": "mag", "amplitude": "mag", "modulus": "mag", "mod": "mag",
	"phase": "arg", "angle": "arg", "arg": "arg", "ang": "arg", "phz": "arg", "ph": "arg",
}

var angles = map[string]float64{
	"deg": Degrees, "degree": Degrees, "degrees": Degrees, "rad": Radians, "radian": Radians, "radians": Radians, "mrad": Radians / 1000,
}

var (
	// words splits a header at punctuation, digits and camel case.
	words   = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pL+|\d+`)
	inPhase = regexp.MustCompile(`(?i)\bin[- ]?phase\b`)
	minus   = regexp.MustCompile(`^(?:[-–−]\s*|(?i:minus|neg|negative|negated)[ _.]+)([\pL|(].*)$`)
	// bracketedMinus is "(-Zim)", with or without a unit after it.
	bracketedMinus = regexp.MustCompile(`^[(\[]\s*([-–−](?:[^()\[\]]|\([^()]*\))+)[)\]](\s*[(\[/].*)?$`)
	// probe is SPICE's way to name a level, a magnitude or a phase, as in "vdb(out)".
	probe = regexp.MustCompile(`^(?i:(?:v\()?([vi])(db|m|p))(\([^()]+\))\)?$`)
	// innerMinus is the sign in "Z -Im" and "Z [-Im]".
	innerMinus = regexp.MustCompile(`^(.*[ (\[_])[-–−]((?i:im|imag|imaginary|re|real|phase)(?:\PL.*)?)$`)
	// charge is the unit of a Q that is no quadrature.
	charge   = regexp.MustCompile(`^[mµμuk]?(?:A[ .·*]?[hs]|C)(?:$|[ /])`)
	unitTail = regexp.MustCompile(`^(.*\S)(?:\s+\(([^()]*)\)|\s*\[([^\[\]\d][^\[\]]*)\]|\s*/\s*([^/()]+)|\(([^()]*)\))$`)
	level    = regexp.MustCompile(`(^|\PL|\p{Ll})dB|(?i:(^|\PL)(db(m|v|c|fs|[uµμ]v)?|decibels?)($|\PL))`)
	call     = regexp.MustCompile(`^([\pL_ ]+)[({\[].*[)}\]]`)
	bars     = regexp.MustCompile(`^\|(.*)\|`)
	glued    = regexp.MustCompile(`^(\pL+?)(real|imag|re|im|mag|mod|phase|phz)$|^(real|imag|re|im|mag|ang)(\pL{1,2})$`)
	// Primes mean parts only for an impedance or admittance. Elsewhere they may be derivatives,
	// and for a permittivity the sign of the second is a convention.
	primes = regexp.MustCompile(`^([ZYz]\d*)\s*(''|"|″|′′|’’|'|′|’)(?:\([ab]\))?$`)
)

// parseHeader reads a column's name, and its cell in the row of units if there is one.
func parseHeader(text, unit string) Header {
	h := Header{Text: text, unit: strings.Trim(unit, "()[] ")}
	if strings.Trim(text, "0123456789") == "" || len(text) > 200 {
		return h
	}
	whole := bracketedMinus.ReplaceAllString(inPhase.ReplaceAllString(text, "inphase"), "$1$2")
	if m := minus.FindStringSubmatch(whole); m != nil {
		whole, h.Negated = m[1], true
	}
	if m := innerMinus.FindStringSubmatch(whole); m != nil {
		whole, h.Negated = m[1]+m[2], !h.Negated
	}
	name, tail := splitUnit(whole)
	h.name, h.unit = name, strings.TrimSpace(tail+" "+h.unit)
	said := strings.NewReplacer("°", " deg ", "º", " deg ").Replace(whole + " " + unit)
	h.Decibels = level.MatchString(said)
	for _, w := range words.FindAllString(said, -1) {
		h.Angle = max(h.Angle, angles[strings.ToLower(w)])
	}
	if m := primes.FindStringSubmatch(name); m != nil {
		name = m[1] + " im"
		if strings.Contains("'′’", m[2]) {
			name = m[1] + " re"
		}
	}
	h.readings = h.read(bars.ReplaceAllString(name, "abs($1)"), tail)
	if m := probe.FindStringSubmatch(name); m != nil && !strings.EqualFold(m[1]+m[2], "im") {
		part := map[string]string{"db": "mag", "m": "mag", "p": "arg"}[strings.ToLower(m[2])]
		stem := strings.Join(words.FindAllString(m[1]+m[3], 16), "_")
		h.name, h.Decibels = m[1]+m[3], h.Decibels || strings.EqualFold(m[2], "db")
		h.readings = []sense{{part, strings.ToLower(stem), stem + " ", strings.ToLower(stem), true}}
	}
	if h.is("i", "q") && (strings.HasPrefix(name, "<") || charge.MatchString(h.unit)) { // a mean current, or a charge
		h.readings = nil
	}
	return h
}

// splitUnit cuts off a unit, as in "Z (Ohm)", "Z [Ohm]" and "Z/Ohm". What is bracketed in
// "Re(V)", "S11 (real)" and "I (port 1)" is no unit.
func splitUnit(text string) (name, unit string) {
	m := unitTail.FindStringSubmatch(text)
	if m == nil {
		return text, ""
	}
	unit = strings.Join(m[2:], "")
	part := markers[strings.ToLower(m[1])]
	operand := m[5] != "" && len(part) > 1 && !level.MatchString(unit) && angles[strings.ToLower(unit)] == 0 && unit != "°"
	if operand || !IsUnit(unit) {
		return text, ""
	}
	return m[1], unit
}

// read lists the ways to take name for half of a pair. A marker outside brackets decides, as in
// "Re(E_i)"; then a whole word, such as "real", comes before a letter, such as "I".
func (h Header) read(name, unit string) (found []sense) {
	w := words.FindAllString(name, 16)
	add := func(part, marker string, rest []string, tentative bool) {
		long := strings.ToLower(strings.Join(append(slices.Clone(rest), words.FindAllString(unit, 8)...), "_"))
		stem := strings.Join(rest, "_")
		if part == "mag" || part == "arg" { // these differ in their units
			stem = strings.Trim(polarUnits.ReplaceAllString("_"+stem+"_", "_"), "_")
		}
		if len(marker) == 1 && marker == strings.ToUpper(marker) {
			marker = "upper"
		} else {
			marker = ""
		}
		found = append(found, sense{part, strings.ToLower(stem), stem + " " + marker, long, tentative})
	}
	// take looks for one of the parts among the first n words: at their end, their start, then anywhere.
	take := func(n int, tentative bool, parts ...string) bool {
		for k := range n {
			k = (k + n - 1) % n
			if part := markers[strings.ToLower(w[k])]; slices.Contains(parts, part) {
				add(part, w[k], slices.Delete(slices.Clone(w), k, k+1), tentative)
				return true
			}
		}
		return false
	}
	if m := call.FindStringSubmatch(name); m != nil && take(len(words.FindAllString(m[1], len(w))), false, "re", "im", "mag", "arg") || take(len(w), false, "re", "im") {
		return found
	}
	if take(len(w), false, "mag", "arg") {
		take(len(w), true, "i", "q") // as in "I_amp_out"
		return found
	}
	for _, field := range runs.FindAllStringIndex(name, 8) {
		run := name[field[0]:field[1]]
		if m := glued.FindStringSubmatch(strings.ToLower(run)); m != nil && markers[m[2]+m[3]] != "" {
			rest := slices.Concat(words.FindAllString(name[:field[0]], 8), []string{m[1] + m[4]}, words.FindAllString(name[field[1]:], 8))
			add(markers[m[2]+m[3]], "", rest, true)
		}
	}
	switch {
	case h.Decibels:
		add("mag", "", w, true)
	case h.Angle != 0:
		add("arg", "", w, true)
	}
	take(len(w), false, "i", "q", "r")
	return found
}

var (
	runs       = regexp.MustCompile(`\pL+`)
	polarUnits = regexp.MustCompile(`(?i)_(?:in_)?(deg(rees?)?|rad(ians?)?|d_?b(m|v|c|fs)?|lin(ear)?|log)_`)
)

// is reports whether the header's likeliest reading is one of the parts.
func (h Header) is(parts ...string) bool {
	return len(h.readings) > 0 && slices.Contains(parts, h.readings[0].part)
}

// surely is like is, without the readings that rest on a part of a word.
func (h Header) surely(parts ...string) bool {
	return h.is(parts...) && (!h.readings[0].tentative || h.Decibels || h.Angle != 0)
}

// Instructs reports whether the header bears on how Pairs or Polar must join its column.
func (h Header) Instructs() bool {
	return h.Negated || h.Decibels || h.Angle != 0 || h.surely("re", "im", "mag", "arg")
}

// ParseHeaders reads the names of columns, with their units if there are any.
func ParseHeaders(names, units []string) []Header {
	headers := make([]Header, len(names))
	for i, name := range names {
		unit := ""
		if i < len(units) {
			unit = units[i]
		}
		headers[i] = parseHeader(name, unit)
	}
	return headers
}

const oneUnit = `(?:[yzafpnuµμmckKMGT]?(?:V|A|W|Hz|s|S|F|H|T|K|J|N|C|m|g|Pa|eV|Ω|Ω|rad|Sa|Vrms|Vpp|Vpk|Arms)|` +
	`(?i:[kmµu]?(?:ohms?|volts?|amps?|amperes?|watts?|sec|seconds?|siemens)|[kmg]?hz|hertz|min|deg(?:rees?)?|radians?|deg ?[cf]|` +
	`db(?:m|v|c|i|fs|[uµμ]v)?|lin(?:ear)?|a\.? ?u\.?|arb\.?(?: units?)?|counts?|lsb|adc|samples?|ppm|p\.?u\.?)|U|h|[°º][CF]?|%)(?:\^?-?\d|[²³])?`

var unitPattern = regexp.MustCompile(`^(?:1/)?` + oneUnit + `(?:[ ./*·]` + oneUnit + `)*$`)

// IsUnit reports whether text is a physical unit, such as "mV", "ohm cm2" or "V/m".
func IsUnit(text string) bool { return unitPattern.MatchString(text) }

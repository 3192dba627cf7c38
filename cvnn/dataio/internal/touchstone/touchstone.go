// Package touchstone reads network parameters.
package touchstone

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// touchstone is a file of network parameters, as the IBIS Open Forum's specification 2.1 defines
// it for versions 1 and 2.
type touchstone struct {
	o        *source.Settings
	version2 bool
	// From the option line.
	optionLine  []string // nil until it is seen
	exponent    int      // of the frequency's unit
	parameter   string
	form        string
	resistances []float64
	// From the keywords.
	ports, frequencies int
	order, matrix      string
	modes              []string
	section            string // the last keyword

	ownPorts string    // a comment that refers the data to other impedances than the option line does
	comment  string    // the last above the data
	network  []float64 // as written
	hertz    []float64
	noise    []complex128
	begun    int // the line of the last frequency
}

var (
	touchstoneExtension = regexp.MustCompile(`^\.(?:[syzhg](\d{1,4})p|ts|snp)$`)
	touchstoneStart     = regexp.MustCompile(`(?i)^(\[version\]\s+2\.\d|#(\s*\b([kmg]?hz|[syzhg]|ri|ma|db|r(\s+[-+.e\d]+)+)\b){3,4})$`)
)

// Format is that of Touchstone files.
type Format struct{}

func (Format) Name() string { return "Touchstone" }

// Match knows a file by its extension, or by its line of options or keywords.
func (Format) Match(f *source.File) bool {
	if touchstoneExtension.MatchString(f.Extension) {
		return f.Head != ""
	}
	text := strings.TrimSpace(f.Head)
	if strings.HasPrefix(text, "!") { // the comments may outrun the head
		text, _, _ = source.Decode(f.Content, "")
	}
	for l := range strings.Lines(text) {
		l, _, _ = strings.Cut(l, "!")
		if l = strings.TrimSpace(l); l != "" {
			return touchstoneStart.MatchString(l)
		}
	}
	return false
}

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	text, _, err := source.Decode(f.Content, o.Encoding)
	if err != nil {
		return nil, err
	}
	t := &touchstone{o: o, exponent: 9, parameter: "S", form: "MA", resistances: []float64{50}, matrix: "full"}
	if m := touchstoneExtension.FindStringSubmatch(f.Extension); m != nil {
		t.ports, _ = strconv.Atoi(m[1]) // 0 if the extension has no number
	}
	number := 0
	for rest := text; rest != "" && t.section != "end"; {
		var l string
		l, rest, _ = strings.Cut(rest, "\n")
		number++
		if err := t.take(l, rest, number); err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
	}
	switch {
	case len(t.network) == 0:
		return nil, errors.New("it holds no network data")
	case len(t.network)%t.width() != 0:
		return nil, fmt.Errorf("it is cut short: the frequency at row %d has %d of the %d numbers that %d ports need", t.begun, len(t.network)%t.width(), t.width(), t.ports)
	case t.frequencies != 0 && t.frequencies != len(t.hertz):
		return nil, fmt.Errorf("it claims %d frequencies, but holds %d", t.frequencies, len(t.hertz))
	case t.modes != nil && len(t.modes) != t.ports:
		return nil, fmt.Errorf("[Mixed-Mode Order] names %d modes for %d ports", len(t.modes), t.ports)
	case len(t.resistances) != 1 && len(t.resistances) != t.ports:
		return nil, fmt.Errorf("it gives %d reference resistances for %d ports", len(t.resistances), t.ports)
	case strings.Contains("HG", t.parameter) && t.ports != 2:
		return nil, fmt.Errorf("%s parameters need two ports, not %d", t.parameter, t.ports)
	case t.version2 && t.ports == 2 && t.matrix == "full" && t.order == "":
		o.Warn("it lacks [Two-Port Data Order], and was read in the order of version 1: 11, 21, 12, 22")
	}
	if t.ownPorts != "" {
		o.Warn("its parameters are referred to the ports' own impedances, not to %v Ω, as the comment %.60q shows; export it renormalised if you need that", t.resistances[0], t.ownPorts)
	} else if t.parameter == "S" && !t.fifty() {
		o.Warn("its S parameters are referred to %s, not to 50 Ω, and were read as they are", t.reference())
	}
	if t.optionLine == nil {
		o.Warn("it has no option line, and was read with the defaults: # GHz S MA R 50")
	}
	return t.contents(), o.Admit(len(t.hertz), 1+t.ports*t.ports)
}

// width is the count of numbers for a frequency, with it.
func (t *touchstone) width() int {
	if t.matrix == "full" {
		return 1 + 2*t.ports*t.ports
	}
	return 1 + t.ports*(t.ports+1)
}

// take reads a line. The rest of the file tells the ports where nothing else does.
func (t *touchstone) take(l, rest string, number int) error {
	l, comment, commented := strings.Cut(l, "!")
	if commented && t.ownPorts == "" && t.contradicts(comment) {
		t.ownPorts = strings.TrimSpace(comment)
	}
	if l = strings.TrimSpace(l); l == "" {
		if commented && t.network == nil {
			t.comment = comment
		}
		return nil
	}
	switch {
	case l[0] == '[':
		return t.keyword(l)
	case t.section == "begin information":
		return nil
	case l[0] == '#' && t.optionLine != nil: // only the first counts
		if !slices.Equal(strings.Fields(strings.ToUpper(l[1:])), t.optionLine) {
			t.o.Warn("row %d, %.40q, differs from the first option line and was ignored; if two files were joined here, read them apart", number, l)
		}
		return nil
	case l[0] == '#':
		return t.options(strings.Fields(strings.ToUpper(l[1:])))
	case t.section == "mixed-mode order":
		t.modes = append(t.modes, strings.Fields(l)...)
		return nil
	}
	fields := strings.Fields(l)
	values, err := parseReals(fields)
	switch {
	case err != nil:
		return err
	case t.section == "reference" && len(t.resistances) < t.ports:
		t.resistances = append(t.resistances, values...)
		return nil
	case t.ports == 0 && !t.version2:
		t.ports = countPorts(len(values), rest)
	}
	return t.data(fields[0], values, number)
}

func parseReals(fields []string) ([]float64, error) {
	values := make([]float64, len(fields))
	for i, field := range fields {
		var ok bool
		if values[i], ok = source.ParseReal(strings.Replace(field, ",", ".", 1)); !ok {
			return nil, fmt.Errorf("%.40q is not a number", field)
		}
	}
	return values, nil
}

// countPorts counts the pairs of the first frequency, whose first line has so many numbers.
func countPorts(numbers int, rest string) (ports int) {
	for l := range strings.Lines(rest) {
		l, _, _ = strings.Cut(l, "!")
		n := len(strings.Fields(l))
		if n%2 == 1 || strings.HasPrefix(strings.TrimSpace(l), "#") {
			break
		}
		numbers += n
	}
	for 1+2*ports*ports < numbers {
		ports++
	}
	return ports
}

func (t *touchstone) data(first string, values []float64, number int) error {
	if t.ports < 1 {
		return errors.New("data comes before the number of ports is known")
	}
	filled, hertz := len(t.network)%t.width(), 0.0
	if filled == 0 {
		var exact bool // shifting the decimal point rounds once
		if hertz, exact = source.ParseReal(first + "e" + strconv.Itoa(t.exponent)); !exact {
			hertz = values[0] * math.Pow10(t.exponent)
		}
	}
	if !t.version2 && t.ports == 2 && filled == 0 && len(values) == 5 && t.hertz != nil && hertz <= t.hertz[len(t.hertz)-1] {
		t.section = "noise data"
	}
	if t.section == "noise data" {
		return t.addNoise(hertz, values)
	}
	// In version 1 a line holds whole pairs, which shows up a file with other ports than its name says.
	if filled+len(values) > t.width() || !t.version2 && (len(values)%2 == 1) != (filled == 0) {
		return fmt.Errorf("its %d numbers do not fit %d ports, which need %d for each frequency", len(values), t.ports, t.width())
	}
	if filled == 0 {
		t.hertz, t.begun = append(t.hertz, hertz), number
	}
	t.network = append(t.network, values...)
	return t.o.Admit(len(t.hertz), t.width()/2+1)
}

func (t *touchstone) options(fields []string) error {
	if t.optionLine = append([]string{}, fields...); t.network != nil {
		return errors.New("the option line must come before the data")
	}
	for i := 0; i < len(fields); i++ {
		switch f, unit := fields[i], slices.Index([]string{"HZ", "KHZ", "MHZ", "GHZ", "THZ"}, fields[i]); {
		case unit >= 0:
			t.exponent = 3 * unit
		case len(f) == 1 && strings.Contains("SYZHG", f):
			t.parameter = f
		case f == "RI" || f == "MA" || f == "DB":
			t.form = f
		case f == "R":
			var given []float64
			for ; i+1 < len(fields); i++ {
				r, err := parseReals(fields[i+1 : i+2])
				if err != nil {
					break
				}
				given = append(given, r[0])
			}
			if given != nil {
				t.resistances = given
			} else if i+1 < len(fields) && t.parameter == "S" && strings.HasSuffix(fields[i+1], "J)") {
				i++ // as scikit-rf has written it; S parameters need no scaling by it
				t.resistances = []float64{math.NaN()}
				t.o.Note("its reference impedance is complex: %s", fields[i])
			}
		default:
			return fmt.Errorf("the option line has the unknown word %.40q; it should look like \"# GHz S MA R 50\"", f)
		}
	}
	return nil
}

func (t *touchstone) keyword(l string) (err error) {
	name, value, _ := strings.Cut(l[1:], "]")
	name, value = strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(name, "_", " ")), " ")), strings.TrimSpace(value)
	if t.section == "begin information" && name != "end information" {
		return nil
	}
	if t.network != nil && name != "noise data" && name != "end" {
		return fmt.Errorf("%.40q must come before the data", l)
	}
	ok := true
	switch t.section = name; name {
	case "version":
		t.version2, ok = true, strings.HasPrefix(value, "2.")
	case "number of ports":
		t.ports, err = strconv.Atoi(value)
		ok = t.ports >= 1 && t.ports < 1e4
	case "number of frequencies":
		t.frequencies, err = strconv.Atoi(value)
	case "two-port data order":
		t.order, ok = value, value == "12_21" || value == "21_12"
	case "matrix format":
		t.matrix = strings.ToLower(value)
		ok = slices.Contains([]string{"full", "lower", "upper"}, t.matrix)
	case "reference":
		t.resistances, err = parseReals(strings.Fields(value))
	case "mixed-mode order":
		t.modes = strings.Fields(value)
	case "noise data":
		ok = t.network != nil && len(t.network)%t.width() == 0
	case "number of noise frequencies", "network data", "begin information", "end information", "end":
	default:
		ok = false
	}
	if err != nil || !ok {
		return fmt.Errorf("%.60q is not what Touchstone 2 allows there", l)
	}
	return nil
}

package source

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// This file finds what the headers of a pair say that was not acted on. What both halves say is
// the name of their quantity. What one alone says may be a sign or a scale, unless it is known not to be.

var (
	tokens  = regexp.MustCompile(`π|\p{Lu}?\p{Ll}+\d*|\p{Lu}+\d*|\pL+\d*|\d+|[-–−*×÷^²³√]`)
	levelIn = regexp.MustCompile(`dB(?:[uµμ]V|FS|[mVci])?`)
	// noUnit is how a number with no dimension is marked.
	noUnit = regexp.MustCompile(`\s(?:\(1\)|\[1\])$|[(\[]-[)\]]$`)
	// harmless are the words that leave a value as it is: a symbol such as S21, a plain quantity, or filler.
	harmless = regexp.MustCompile(`^(?:[^\PLπx]\d*|x\d?|[syz][dcs]{2}\d+|(?:ch|channel|col|column|trace|port)\d*|[vi](?:in|out|m|p)|` +
		`gain|level|ratio|response|transmission|reflection|impedance|admittance|resistance|reactance|conductance|susceptance|voltage|current|` +
		`radius|rho|gamma|theta|phi|phas|pha|cph|cang|shift|unwrapped|wrapped|lin|linear|mlin|rms|peak|part|value|data|signal|in|out|input|output|of|` +
		`db(?:m|v|c|fs)?|decibels?)$`)
	// rescaling are the words that change a magnitude even if its phase has them too.
	rescaling = regexp.MustCompile(`^(?:m?log\d*|ln|lg|loss|att|atten|attenuation|isolation|rejection)$`)
	// signing are the signs and operators, which count in any header.
	signing = regexp.MustCompile(`^(?:[^\pL\d]|neg.*|minus.*|conj.*)$`)
	// imaginaryProbe is SPICE's name for an imaginary part.
	imaginaryProbe = regexp.MustCompile(`^(?i:(v\()?[vi]i\()`)
	// squared is the unit of a power.
	squared = regexp.MustCompile(`^\pL?(?:W|[VA](?:\^?2|²))(?:/|$)`)
)

// remainder returns a header's words and operators, less its part, its sign and a known unit.
func (h Header) remainder() (rest []string) {
	text := noUnit.ReplaceAllString(h.name, "")
	if !IsUnit(h.unit) && h.unit != "-" && h.unit != "1" {
		text += " " + h.unit
	}
	for _, token := range tokens.FindAllString(levelIn.ReplaceAllString(text, " db"), -1) {
		token = strings.ToLower(token)
		word := strings.TrimRight(token, "0123456789")
		switch m := glued.FindStringSubmatch(word); {
		case h.Decibels && (token == "db20" || token == "log" || token == "mlog" || token == "logmag" || token == "power"):
			continue
		case markers[word] != "" || angles[word] != 0 || word == "db":
			token = token[len(word):]
		case m != nil && !harmless.MatchString(token):
			token = m[1] + m[4] + token[len(word):]
		}
		if token != "" {
			rest = append(rest, token)
		}
	}
	return rest
}

// unexplained returns what h says, beside its other half, that may change its values.
// With settled, the user has said what scale h has, which leaves only its sign in doubt.
func (h Header) unexplained(other Header, polar, settled bool) (found []string) {
	shared := other.remainder()
	sameName := slices.ContainsFunc(h.readings, func(r sense) bool {
		return slices.ContainsFunc(other.readings, func(s sense) bool { return r.stem == s.stem })
	})
	// Neighbours with names of their own, such as "left" and "right", claim nothing.
	claims := polar || len(h.readings) > 0 || h.unit != ""
	for _, token := range h.remainder() {
		k := slices.Index(shared, token)
		switch {
		case polar && rescaling.MatchString(token) && (!settled || !strings.Contains(token, "log")):
			found = append(found, token)
		case k >= 0:
			shared = slices.Delete(shared, k, k+1)
		case signing.MatchString(token),
			claims && !settled && !harmless.MatchString(token) && (!sameName || strings.Contains(strings.ToLower(h.unit), token)):
			found = append(found, token)
		}
	}
	return found
}

// doubt warns of whatever the headers of the pairs say that was not understood.
func (p Plan) doubt() {
	var doubts []string
	cure := ""
	for _, c := range p.Columns {
		if c.Second < 0 {
			continue
		}
		a, b := p.Headers[c.First], p.Headers[c.Second]
		settled := c.Polar && p.Decibels != nil
		first, second := a.unexplained(b, c.Polar, settled), b.unexplained(a, c.Polar, false)
		if c.Polar && !settled && !a.Decibels && squared.MatchString(a.unit) {
			first = append(first, a.unit)
		}
		if IsUnit(b.unit) && (c.Polar && b.Angle == 0 || !c.Polar && IsUnit(a.unit) && !sameUnit(a.unit, b.unit)) {
			second = append(second, b.unit)
		}
		if c.Polar && (a.surely("re", "im") || b.surely("re", "im") || b.Decibels && b.Angle == 0) || !c.Polar && imaginaryProbe.MatchString(a.name) {
			second = append(second, "what the two headers say of their parts")
		}
		roles := p.Roles(c)
		for k, found := range [2][]string{first, second} {
			if found != nil && len(doubts) < 4 {
				doubts = append(doubts, fmt.Sprintf("column %.60q was read as the %s, with no regard to %.60q", [2]Header{a, b}[k].Text, roles[k], strings.Join(found, " ")))
			}
		}
		if c.Polar && !settled && !a.Decibels && first != nil {
			cure = ", and Decibels(true) or Decibels(false) says whether a magnitude is in dB"
		}
	}
	if doubts != nil {
		p.Warn("%s; if that is a sign or a scale, read the columns with RealColumns and convert them%s", strings.Join(doubts, "; "), cure)
	}
}

// Roles says what the two halves of a pair are taken for.
func (p Plan) Roles(c Column) [2]string {
	roles := [2]string{"real part", "imaginary part"}
	if c.Polar {
		roles = [2]string{"magnitude", "phase"}
	}
	if c.Polar && p.Headers[c.First].Decibels {
		roles[0] += " in dB"
	}
	for k, i := range [2]int{c.First, c.Second} {
		if p.Headers[i].Negated {
			roles[k] = "negated " + roles[k]
		}
	}
	return roles
}

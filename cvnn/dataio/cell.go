package dataio

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// parseComplex reads a number with a decimal point as NumPy, pandas, MATLAB, Octave, Julia or
// Go prints it. A sign between the parts has space on both sides or neither, so that "1 -2j"
// is never one number.
func parseComplex(s string) (complex128, bool) {
	if x, ok := parseReal(s); ok {
		return complex(x, 0), true
	}
	if n := len(s); n > 2 && s[0] == '(' && s[n-1] == ')' {
		s = strings.TrimSpace(s[1 : n-1])
	}
	body, imaginary := strings.CutSuffix(s, "im")
	if n := len(s) - 1; n >= 0 && strings.IndexByte("ijIJ", s[n]) >= 0 {
		body, imaginary = s[:n], true
	}
	if !imaginary { // "(3)" is refused: a spreadsheet means -3 by it
		return 0, false
	}
	body = strings.TrimSuffix(body, "*")
	at := len(body) - 1
	for at > 0 && (body[at] != '+' && body[at] != '-' || strings.IndexByte("eEdDf+", body[at-1]) >= 0 && !strings.HasSuffix(strings.ToLower(body[:at]), "inf")) {
		at--
	}
	if at <= 0 {
		y, ok := parseReal(body)
		return complex(0, y), ok
	}
	left, right := strings.TrimRight(body[:at], " "), strings.TrimLeft(body[at+1:], " ")
	x, okX := parseReal(left)
	y, okY := parseReal(right)
	if body[at] == '-' {
		y = -y
	}
	return complex(x, y), okX && okY && (len(left) < at) == (len(right) < len(body)-at-1)
}

// parseReal also takes the exponents of Fortran (1.5D3) and of Julia's Float32 (1.5f3).
func parseReal(s string) (float64, bool) {
	exponent := -1
	for i := range len(s) {
		switch c := s[i]; {
		case c >= '0' && c <= '9' || c == '.' || c == 'e' || c == 'E' || c == '-' || c == '+':
		case (c == 'd' || c == 'D' || c == 'f') && i > 0 && exponent < 0:
			exponent = i
		default:
			if word := strings.TrimLeft(s, "+-"); strings.EqualFold(word, "nan") {
				s = word
			} else if !strings.EqualFold(word, "inf") && !strings.EqualFold(word, "infinity") {
				return 0, false
			}
			x, err := strconv.ParseFloat(s, 64)
			return x, err == nil
		}
	}
	if exponent > 0 {
		s = s[:exponent] + "e" + s[exponent+1:]
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil
}

// marks reads numbers with either decimal mark, and notes which a file uses.
type marks struct {
	decimal byte // 0 if the file decides
	// For '.' and ',': a cell that has it, and whether any cell rules out that it groups thousands.
	example [2]string
	certain [2]bool
}

var (
	groupedBy = [2]*regexp.Regexp{
		regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`),
		regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`),
	}
	// gapGrouped is a number whose thousands are parted by an apostrophe or a fixed space.
	gapGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(['’\x{a0}\x{202f}\x{2009}]\d{3})+([.,]\d+)?$`)
	gaps       = strings.NewReplacer("'", "", "’", "", "\u00a0", "", "\u202f", "", "\u2009", "")
)

func (m *marks) parse(s string) (complex128, bool) {
	if z, ok := m.parseUngrouped(s); ok || !gapGrouped.MatchString(s) {
		return z, ok
	}
	return m.parseUngrouped(gaps.Replace(s))
}

func (m *marks) parseUngrouped(s string) (complex128, bool) {
	point, comma := strings.IndexByte(s, '.'), strings.IndexByte(s, ',')
	k := 0 // the cell's decimal mark
	switch {
	case m.decimal == ',' || m.decimal == 0 && comma > point:
		k = 1
	case point < 0 && comma < 0:
		return parseComplex(s)
	}
	text := s
	if [2]int{point, comma}[1-k] >= 0 {
		if !groupedBy[1-k].MatchString(s) {
			return 0, false
		}
		text = strings.ReplaceAll(s, ".,"[1-k:2-k], "")
	}
	if k == 1 {
		if strings.HasSuffix(text, ",") || strings.HasPrefix(text, ",") {
			return 0, false
		}
		text = strings.ReplaceAll(text, ",", ".")
	}
	z, ok := parseComplex(text)
	if ok && !m.certain[k] {
		m.example[k], m.certain[k] = s, !groupedBy[k].MatchString(s)
	}
	return z, ok
}

// mixed returns an error once both marks have been seen.
func (m *marks) mixed() error {
	if m.decimal == 0 && m.example[0] != "" && m.example[1] != "" {
		return fmt.Errorf("%.40q and %.40q have different decimal marks; if one groups thousands, name the other with Decimal", m.example[0], m.example[1])
	}
	return nil
}

// doubt returns an error if the mark that is unusual for the delimiter may group thousands.
func (m *marks) doubt(delimiter byte) error {
	k := 1
	if delimiter == ';' {
		k = 0
	}
	if m.decimal == 0 && m.example[k] != "" && !m.certain[k] {
		return fmt.Errorf("the mark in %q may be a decimal mark or group thousands; say which with Decimal('.') or Decimal(',')", m.example[k])
	}
	return nil
}

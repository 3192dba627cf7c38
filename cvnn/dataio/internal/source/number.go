package source

import (
	"math/cmplx"
	"regexp"
	"strconv"
	"strings"
)

// ParseComplex reads a number with a decimal point as NumPy, pandas, MATLAB, Octave, Julia, Excel or
// Go prints it. A sign between the parts has space on both sides or neither, so that "1 -2j"
// is never one number.
func ParseComplex(s string) (complex128, bool) {
	if x, ok := ParseReal(s); ok {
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
	if n := len(body) - 1; n > 0 && (body[n] == '+' || body[n] == '-') && body[n-1] >= '.' && body[n-1] <= '9' { // Excel's 1+i
		body += "1"
	}
	body = strings.TrimSuffix(body, "*")
	at := len(body) - 1
	for at > 0 && (body[at] != '+' && body[at] != '-' || strings.IndexByte("eEdDf+", body[at-1]) >= 0 && !strings.HasSuffix(strings.ToLower(body[:at]), "inf")) {
		at--
	}
	if at <= 0 {
		y, ok := ParseReal(body)
		return complex(0, y), ok
	}
	left, right := strings.TrimRight(body[:at], " "), strings.TrimLeft(body[at+1:], " ")
	x, okX := ParseReal(left)
	y, okY := ParseReal(right)
	if body[at] == '-' {
		y = -y
	}
	return complex(x, y), okX && okY && (len(left) < at) == (len(right) < len(body)-at-1)
}

// ParseReal also takes the exponents of Fortran (1.5D3) and of Julia's Float32 (1.5f3).
func ParseReal(s string) (float64, bool) {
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
	if n := len(s) - 4; err != nil && wideExponent.MatchString(s) {
		x, err = strconv.ParseFloat(s[:n]+"e"+s[n:], 64)
	}
	return x, err == nil
}

var (
	// wideExponent is Fortran's 0.1234-105, where three digits leave no room for the E.
	wideExponent = regexp.MustCompile(`^[-+]?\d?\.\d{3,}[-+][1-3]\d\d$`)
	// ExponentPair is LTspice's Cartesian cell.
	ExponentPair = regexp.MustCompile(`^[-+]?\d\.\d+[eE][-+]\d+,[-+]?\d\.\d+[eE][-+]\d+$`)
)

// IsBareUnit reports whether s is the imaginary unit as Excel writes it. It may as well be a name.
func IsBareUnit(s string) bool { return s == "i" || s == "j" || s == "-i" || s == "-j" }

// ParsePair reads "re,im", and LTspice's "-6dB,30°".
func ParsePair(s string) (complex128, bool) {
	left, right, _ := strings.Cut(s, ",")
	left, decibels := strings.CutSuffix(strings.TrimSpace(left), "dB")
	right, polar := strings.CutSuffix(strings.TrimSpace(right), "°")
	x, okX := ParseReal(left)
	y, okY := ParseReal(right)
	if decibels {
		x = FromDecibels(x)
	}
	if polar {
		return cmplx.Rect(x, y*Degrees), okX && okY && x >= 0
	}
	return complex(x, y), okX && okY && !decibels
}

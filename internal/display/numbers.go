package display

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Values that agree to noiseDigits do not lengthen the others; they are printed in full themselves.
const noiseDigits = 13

// Numeral is a number that is printed already. A table aligns it as a number.
type Numeral string

// Values that all have at most shortDigits, as those that people choose do, are not rounded.
const shortDigits = 7

// Numbers prints values with at least the given significant digits, and with as many more as
// make different values look different. A real value has no imaginary part.
func Numbers(values []complex128, digits int) []string {
	return Columns([][]complex128{values}, digits)[0]
}

// Columns is Numbers for several columns, each with its own number of digits. A column gets more
// while one of its values looks like a different one in any column.
func Columns(columns [][]complex128, least int) [][]string {
	texts, full, digits := make([][]string, len(columns)), make([][]string, len(columns)), make([]int, len(columns))
	for c, values := range columns {
		full[c], digits[c] = printAll(values, noiseDigits), least
		if !slices.ContainsFunc(values, func(z complex128) bool { return !isCount(z) }) || slices.Equal(printAll(values, shortDigits), full[c]) {
			digits[c] = noiseDigits
		}
		texts[c] = printAll(values, digits[c])
	}
	for grown := true; grown; {
		grown = false
		alike := ambiguous(slices.Concat(texts...), slices.Concat(full...))
		for c, values := range columns {
			if digits[c] == noiseDigits || !slices.ContainsFunc(texts[c], func(text string) bool { return alike[text] }) {
				continue
			}
			// A sweep in steps of 0.25 should not read as one in steps of 0.2 and 0.3.
			if digits[c]++; slices.Equal(printAll(values, min(digits[c]+2, noiseDigits)), full[c]) {
				digits[c] = noiseDigits
			}
			texts[c], grown = printAll(values, digits[c]), true
		}
	}
	all, exact := slices.Concat(texts...), printAll(slices.Concat(columns...), -1)
	alike := ambiguous(all, exact)
	for i, text := range all {
		if alike[text] {
			all[i] = exact[i]
		}
	}
	for c, values := range columns {
		texts[c], all = all[:len(values)], all[len(values):]
	}
	return texts
}

// isCount reports whether z is a whole number that is short enough to print in full.
func isCount(z complex128) bool {
	return imag(z) == 0 && real(z) == math.Trunc(real(z)) && math.Abs(real(z)) < 1e7
}

// ambiguous returns the short texts that stand for more than one long text.
func ambiguous(short, long []string) map[string]bool {
	meaning, found := map[string]string{}, map[string]bool{}
	for i, text := range short {
		if earlier, seen := meaning[text]; seen && earlier != long[i] {
			found[text] = true
		}
		meaning[text] = long[i]
	}
	return found
}

func printAll(values []complex128, digits int) []string {
	texts := make([]string, len(values))
	for i, z := range values {
		if texts[i] = printReal(real(z), digits); imag(z) != 0 {
			im := printReal(imag(z), digits)
			if !strings.ContainsAny(im[:1], "+-") {
				im = "+" + im
			}
			texts[i] += im + "i"
		}
	}
	return texts
}

// printReal is %g, but for an exponent that does not come and go with the number of digits.
func printReal(x float64, digits int) string {
	if x == 0 {
		return "0"
	}
	if size := math.Abs(x); size < 1e7 || math.IsInf(x, 0) || math.IsNaN(x) {
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', max(digits-1, -1), 64), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + "e" + exponent
}

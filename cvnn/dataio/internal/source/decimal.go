package source

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// ParseDecimal is a quick way to read most cells: digits with the given decimal mark, or with none
// for 0, and an optional exponent. It rounds correctly. What it does not take may still be a number.
func ParseDecimal(s string, mark byte) (float64, bool) {
	x, n := ScanDecimal(s, mark)
	return x, n > 0 && n == len(s)
}

// ScanDecimal is ParseDecimal for the start of s. It returns the number's length, or 0 if there is none.
func ScanDecimal(s string, mark byte) (float64, int) {
	i, whole, digits, point := 0, uint64(0), 0, -1
	if s != "" && (s[0] == '-' || s[0] == '+') {
		i++
	}
	for ; i < len(s); i++ {
		if d := s[i] - '0'; d <= 9 {
			whole, digits = 10*whole+uint64(d), digits+1
		} else if s[i] == mark && mark != 0 && point < 0 && digits > 0 {
			point = digits
			for ; i+8 < len(s); i += 8 {
				eight, ok := eightDigits(s[i+1 : i+9])
				if !ok {
					break
				}
				whole, digits = 1e8*whole+eight, digits+8
			}
		} else {
			break
		}
	}
	if digits == 0 || point == digits {
		return 0, 0
	}
	power := 0
	if i+1 < len(s) && (s[i] == 'e' || s[i] == 'E') {
		end := i + 2
		for end < len(s) && s[end]-'0' <= 9 {
			end++
		}
		var err error
		if power, err = strconv.Atoi(s[i+1 : end]); err != nil || end-i > 6 {
			return 0, 0
		}
		i = end
	}
	s = s[:i]
	if point >= 0 {
		power -= digits - point
	}
	x, exact := scale(whole, power)
	if digits > 19 && digits-leadingZeros(s) > 19 || !exact { // whole has overflowed, or is far from 1
		if mark == ',' {
			s = strings.Replace(s, ",", ".", 1)
		}
		x, err := strconv.ParseFloat(s, 64)
		if err != nil {
			return 0, 0
		}
		return x, i
	}
	if s[0] == '-' {
		x = -x
	}
	return x, i
}

// eightDigits reads eight digits at once, by adding neighbours within one word: in twos, fours and then all.
func eightDigits(s string) (uint64, bool) {
	const ones = 0x0101010101010101
	v := binary.LittleEndian.Uint64([]byte(s)) - '0'*ones
	if (v|(v+(0x7f-9)*ones))&(0x80*ones) != 0 { // some byte is not from 0 to 9
		return 0, false
	}
	v = (10*v + v>>8) & 0x00ff00ff00ff00ff
	v = (100*v + v>>16) & 0x0000ffff0000ffff
	return (10000*v + v>>32) & 0xffffffff, true
}

func leadingZeros(s string) int {
	return strings.Count(s[:len(s)-len(strings.TrimLeft(s, "+-0.,"))], "0")
}

// scale returns whole × 10^power, rounded once, where that takes a single operation.
func scale(whole uint64, power int) (float64, bool) {
	switch small := whole < 1<<53; {
	case small && power >= 0 && power <= 22:
		return float64(whole) * math.Pow10(power), true
	case small && power < 0 && power >= -22:
		return float64(whole) / math.Pow10(-power), true
	case small || power > 0 || -power >= len(powersOfFive):
		return 0, false
	}
	// Divide by 5ᵏ to 63 bits or more. The last bit notes a remainder, which breaks a tie.
	up, down := bits.LeadingZeros64(whole), bits.LeadingZeros64(powersOfFive[-power])
	quotient, remainder := bits.Div64(whole<<up>>1, whole<<up<<63, powersOfFive[-power]<<down)
	twos := down - up - 63 + power
	return float64(quotient|min(remainder, 1)) * math.Float64frombits(uint64(1023+twos)<<52), true
}

// powersOfFive holds those that fit in 64 bits.
var powersOfFive = func() (p [28]uint64) {
	p[0] = 1
	for k := 1; k < len(p); k++ {
		p[k] = 5 * p[k-1]
	}
	return p
}()

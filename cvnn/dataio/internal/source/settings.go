package source

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// Settings holds what the user has settled, and what a reading has to report.
type Settings struct {
	Array, Raw, Encoding string
	Columns, Texts       []string
	Named                bool // the result keeps its columns' names
	Pairs, Real, NaN     bool
	Phase                float64 // the unit of angle, in radians; 0 unless Polar
	Decibels             *bool   // whether magnitudes are in dB, if the user has said
	Delimiter, Decimal   byte
	Header               *bool
	Skip, Limit          int
	LimitGiven           bool
	Report
}

// Numbered reports whether Columns picks by number.
func (o *Settings) Numbered() bool {
	return len(o.Columns) > 0 && strings.Trim(strings.Join(o.Columns, ""), "0123456789") == ""
}

// Admit refuses a shape with too many values, or none.
func (o *Settings) Admit(rows, cols int) error {
	if rows < 1 || cols < 1 {
		return errors.New("it holds no values")
	}
	if rows > o.Limit/cols {
		return fmt.Errorf("it claims %d×%d values, over the limit of %d; MaxValues raises that", rows, cols, o.Limit)
	}
	return nil
}

// The units of angle, in radians.
const Radians, Degrees = 1.0, math.Pi / 180

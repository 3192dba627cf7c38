// Package axis chooses the range, the ticks and the unit of a figure's axis.
package axis

import (
	"math"

	"gonum.org/v1/plot"
)

// Huge bounds an axis, so that its span is finite.
const Huge = 1e300

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Extent tracks the finite values along an axis.
type Extent struct {
	Low, High, LowestPositive float64
	Fixed                     bool
	Grounded                  bool // bars stand on zero, so it needs no margin
	Named                     bool // each tick is a name, which must not be left off
	Unit                      string
}

// NewExtent returns one with no values.
func NewExtent() Extent {
	return Extent{Low: math.Inf(1), High: math.Inf(-1), LowestPositive: math.Inf(1)}
}

// Add widens the extent to the values that are finite.
func (e *Extent) Add(values ...float64) {
	for _, v := range values {
		if !finite(v) || v >= e.LowestPositive && v <= e.High {
			continue
		}
		v = min(max(v, -Huge), Huge)
		if e.Low, e.High = min(e.Low, v), max(e.High, v); v > 0 {
			e.LowestPositive = min(e.LowestPositive, max(v, 1/Huge))
		}
	}
}

// Fit sets the axis to the values with a margin, unless its range was fixed.
func (e *Extent) Fit(a *plot.Axis) {
	switch {
	case e.Fixed:
	case IsLog(a):
		margin := math.Pow(10, 0.03*(math.Log10(e.High)-math.Log10(e.LowestPositive)))
		a.Min, a.Max = e.LowestPositive/margin, min(e.High*margin, 10*Huge)
		if e.Grounded {
			a.Min /= 2 // or the lowest bar would have no height
		}
	default:
		margin := 0.03 * (e.High - e.Low)
		if a.Min, a.Max = e.Low-margin, e.High+margin; e.Grounded && e.Low == 0 {
			a.Min = 0
		}
	}
}

// Repair gives the axis a range that can be drawn.
func (e *Extent) Repair(a *plot.Axis) {
	if a.Min > a.Max {
		a.Min, a.Max = a.Max, a.Min
	}
	if !IsLog(a) {
		if !finite(a.Max - a.Min) {
			a.Min, a.Max = 0, 1
		} else if size := math.Abs(a.Max); a.Max-a.Min <= 1e-12*size+1/Huge {
			a.Min, a.Max = a.Min-max(0.1*size, 0.5), a.Max+max(0.1*size, 0.5)
		}
		return
	}
	if a.Scale = (LogScale{}); !(a.Min > 0) {
		a.Min = e.LowestPositive
	}
	if !finite(a.Max-a.Min) || a.Max < a.Min {
		a.Min, a.Max = 0.1, 10
	} else if a.Max < 1.000001*a.Min {
		a.Min, a.Max = a.Min/3, a.Max*3
	}
}

// IsLog reports whether an axis is logarithmic, by our scale or by gonum's.
func IsLog(a *plot.Axis) bool { return a.Scale == LogScale{} || a.Scale == plot.LogScale{} }

// LogScale puts zero and less on the axis's lower end, where gonum's panics.
type LogScale struct{}

func (LogScale) Normalize(low, high, x float64) float64 {
	if x <= 0 {
		return 0
	}
	return (math.Log(x) - math.Log(low)) / (math.Log(high) - math.Log(low))
}

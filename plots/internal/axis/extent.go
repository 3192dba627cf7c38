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
	Low, High                       float64 // what a linear axis must show
	LowestPositive, HighestPositive float64 // and a logarithmic one
	Floor                           float64 // what is at most this stands for zero, and is left out; or NaN
	Noise                           float64 // a smaller spread is rounding error
	Fixed                           bool
	Flush                           bool // cells fill the axis, so it needs no margin
	Grounded                        bool // bars stand on zero, so it needs no margin there
	Named                           bool // each tick is a name, which must not be left off
	Unit                            string
}

// NewExtent returns one with no values.
func NewExtent() Extent { return Extent{Floor: math.NaN()}.Emptied() }

// Emptied returns the extent with its settings and no values.
func (e Extent) Emptied() Extent {
	e.Low, e.High, e.LowestPositive, e.HighestPositive = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	return e
}

// Add widens the extent to the values that are finite.
func (e *Extent) Add(values ...float64) { e.AddByScale(values, values) }

// AddByScale is Add for a mark whose reach depends on whether the axis is linear or logarithmic.
func (e *Extent) AddByScale(linear, log []float64) {
	for _, v := range linear {
		if (v < e.Low || v > e.High) && finite(v) && (v > e.Floor || math.IsNaN(e.Floor)) {
			v = min(max(v, -Huge), Huge)
			e.Low, e.High = min(e.Low, v), max(e.High, v)
		}
	}
	for _, v := range log {
		if (v < e.LowestPositive || v > e.HighestPositive) && finite(v) && v > 0 {
			v = min(max(v, 1/Huge), Huge)
			e.LowestPositive, e.HighestPositive = min(e.LowestPositive, v), max(e.HighestPositive, v)
		}
	}
}

// Fit sets the axis to the values with a margin, unless its range was fixed.
func (e *Extent) Fit(a *plot.Axis) {
	share := 0.03
	if e.Flush {
		share = 0
	}
	switch {
	case e.Fixed:
	case IsLog(a):
		margin := math.Pow(10, share*(math.Log10(e.HighestPositive)-math.Log10(e.LowestPositive)))
		a.Min, a.Max = e.LowestPositive/margin, min(e.HighestPositive*margin, 10*Huge)
		if e.Grounded {
			a.Min /= 2 // or the lowest bar would have no height
		}
	case math.Abs(e.High-e.Low) < e.Noise:
		a.Min, a.Max = e.Low-1, e.High+1
	default:
		margin := share * (e.High - e.Low)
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
	} else if a.Max-a.Min <= 1e-12*a.Max {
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

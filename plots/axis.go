package plots

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// huge bounds an axis, so that its span is finite.
const huge = 1e300

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// extent tracks the finite values along an axis.
type extent struct {
	low, high, lowestPositive float64
	fixed                     bool
	grounded                  bool // bars stand on zero, so it needs no margin
	named                     bool // each tick is a name, which must not be left off
	unit                      string
}

func newExtent() extent {
	return extent{low: math.Inf(1), high: math.Inf(-1), lowestPositive: math.Inf(1)}
}

func (e *extent) add(values ...float64) {
	for _, v := range values {
		if !finite(v) || v >= e.lowestPositive && v <= e.high {
			continue
		}
		v = min(max(v, -huge), huge)
		if e.low, e.high = min(e.low, v), max(e.high, v); v > 0 {
			e.lowestPositive = min(e.lowestPositive, max(v, 1/huge))
		}
	}
}

// fit sets the axis to the values with a margin, unless its range was fixed.
func (e *extent) fit(a *plot.Axis) {
	switch {
	case e.fixed:
	case isLog(a):
		margin := math.Pow(10, 0.03*(math.Log10(e.high)-math.Log10(e.lowestPositive)))
		a.Min, a.Max = e.lowestPositive/margin, min(e.high*margin, 10*huge)
		if e.grounded {
			a.Min /= 2 // or the lowest bar would have no height
		}
	default:
		margin := 0.03 * (e.high - e.low)
		if a.Min, a.Max = e.low-margin, e.high+margin; e.grounded && e.low == 0 {
			a.Min = 0
		}
	}
}

// repair gives the axis a range that can be drawn.
func (e *extent) repair(a *plot.Axis) {
	if a.Min > a.Max {
		a.Min, a.Max = a.Max, a.Min
	}
	if !isLog(a) {
		if !finite(a.Max - a.Min) {
			a.Min, a.Max = 0, 1
		} else if size := math.Abs(a.Max); a.Max-a.Min <= 1e-12*size+1/huge {
			a.Min, a.Max = a.Min-max(0.1*size, 0.5), a.Max+max(0.1*size, 0.5)
		}
		return
	}
	if a.Scale = (logScale{}); !(a.Min > 0) {
		a.Min = e.lowestPositive
	}
	if !finite(a.Max-a.Min) || a.Max < a.Min {
		a.Min, a.Max = 0.1, 10
	} else if a.Max < 1.000001*a.Min {
		a.Min, a.Max = a.Min/3, a.Max*3
	}
}

func isLog(a *plot.Axis) bool { return a.Scale == logScale{} || a.Scale == plot.LogScale{} }

// logScale puts zero and less on the axis's lower end, where gonum's panics.
type logScale struct{}

func (logScale) Normalize(low, high, x float64) float64 {
	if x <= 0 {
		return 0
	}
	return (math.Log(x) - math.Log(low)) / (math.Log(high) - math.Log(low))
}

// linearTicks marks multiples of 1, 2 or 5 times a power of ten.
type linearTicks struct{ whole bool }

func (l linearTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/7)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	if l.whole {
		step = max(step, 1)
	}
	for k := math.Ceil(low/step - 1e-9); k <= high/step+1e-9 && len(ticks) < 20; k++ {
		ticks = append(ticks, plot.Tick{Value: min(max(k*step, low), high), Label: number(k * step)})
	}
	return ticks
}

// tickGap is the least space between two labels.
const tickGap = 7

// spaced returns an x axis's ticks, with labels left off until the rest stand apart.
func spaced(a plot.Axis, length vg.Length) plot.ConstantTicks {
	ticks := slices.Clone(a.Tick.Marker.Ticks(a.Min, a.Max))
	var labelled []*plot.Tick
	for i := range ticks {
		if !ticks[i].IsMinor() {
			labelled = append(labelled, &ticks[i])
		}
	}
	collide := func(every int) bool {
		for i := every; i < len(labelled); i += every {
			s, t := labelled[i-every], labelled[i]
			apart := length * vg.Length(math.Abs(a.Norm(t.Value)-a.Norm(s.Value)))
			if apart < (a.Tick.Label.Width(s.Label)+a.Tick.Label.Width(t.Label))/2+tickGap {
				return true
			}
		}
		return false
	}
	every := 1
	for a.Tick.Label.Rotation == 0 && collide(every) {
		every++
	}
	for i, t := range labelled {
		if i%every != 0 {
			t.Label = ""
		}
	}
	return ticks
}

type logTicks struct{}

func (logTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high) - math.Log10(low)
	if !(decades > 0.8) {
		return linearTicks{}.Ticks(low, high)
	}
	every := int(decades/7) + 1
	for e := int(math.Floor(math.Log10(low))); float64(e) <= math.Log10(high)+1e-9; e++ {
		for m := 1; m <= 9 && e%every == 0 && (m == 1 || every == 1); m++ {
			t := plot.Tick{Value: float64(m) * math.Pow10(e)}
			switch {
			case t.Value < low || t.Value > high:
				continue
			case decades < 2.1 && (m == 1 || m == 2 || m == 5), m == 1 && low > 0.005 && high < 1e5:
				t.Label = number(t.Value)
			case m == 1:
				t.Label = "10^" + number(float64(e))
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

func number(x float64) string {
	if x == 0 {
		return "0"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 13, 64), 64) // drops rounding noise
	return typeset(strconv.FormatFloat(x, 'g', -1, 64))
}

// typeset gives a printed number true minus signs and a short exponent.
func typeset(number string) string {
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(number)
}

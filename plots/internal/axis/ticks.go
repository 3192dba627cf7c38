package axis

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// LinearTicks marks multiples of 1, 2 or 5 times a power of ten.
type LinearTicks struct{ Whole bool }

func (l LinearTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/7)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	if l.Whole {
		step = max(step, 1)
	}
	for k := math.Ceil(low/step - 1e-9); k <= high/step+1e-9 && len(ticks) < 20; k++ {
		ticks = append(ticks, plot.Tick{Value: min(max(k*step, low), high), Label: Number(k * step)})
	}
	return ticks
}

// TickGap is the least space between two labels.
const TickGap = 7

// Spaced returns an x axis's ticks, with labels left off until the rest stand apart.
func Spaced(a plot.Axis, length vg.Length) plot.ConstantTicks {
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
			// Long labels need a wider gap, to be read as two.
			if width := (a.Tick.Label.Width(s.Label) + a.Tick.Label.Width(t.Label)) / 2; apart < width+max(TickGap, 0.4*width) {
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

// LogTicks marks powers of ten, and their multiples where there is room.
type LogTicks struct{}

func (LogTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high) - math.Log10(low)
	if !(decades > 0.8) {
		return LinearTicks{}.Ticks(low, high)
	}
	every := int(decades/7) + 1
	for e := int(math.Floor(math.Log10(low))); float64(e) <= math.Log10(high)+1e-9; e++ {
		for m := 1; m <= 9 && e%every == 0 && (m == 1 || every == 1); m++ {
			t := plot.Tick{Value: float64(m) * math.Pow10(e)}
			switch {
			case t.Value < low || t.Value > high:
				continue
			case decades < 2.1 && (m == 1 || m == 2 || m == 5), m == 1 && low > 0.005 && high < 1e5:
				t.Label = Number(t.Value)
			case m == 1:
				t.Label = "10^" + Number(float64(e))
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// Number prints a tick's value.
func Number(x float64) string {
	if x == 0 {
		return "0"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 13, 64), 64) // drops rounding noise
	return Typeset(strconv.FormatFloat(x, 'g', -1, 64))
}

// Typeset gives a printed number true minus signs and a short exponent.
func Typeset(Number string) string {
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(Number)
}

// DegreeTicks marks simple parts of a turn, where the range suits them.
type DegreeTicks struct{}

func (DegreeTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	for _, step := range []float64{15, 30, 45, 90, 180, 360} {
		if count := (high - low) / step; count >= 2 && count <= 5 {
			for k := math.Ceil(low / step); k*step <= high; k++ {
				ticks = append(ticks, plot.Tick{Value: k * step, Label: Number(k * step)})
			}
			return ticks
		}
	}
	return LinearTicks{}.Ticks(low, high)
}

// PlaceTicks marks a few rising places, where at least two are in range.
type PlaceTicks []float64

func (p PlaceTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	for _, v := range p {
		if v >= low && v <= high {
			ticks = append(ticks, plot.Tick{Value: v, Label: Number(v)})
		}
	}
	for i := 1; i < len(ticks); i++ {
		if ticks[i].Value-ticks[i-1].Value < (high-low)/14 {
			return LinearTicks{}.Ticks(low, high)
		}
	}
	if len(ticks) < min(2, len(p)) {
		return LinearTicks{}.Ticks(low, high)
	}
	return ticks
}

package axis

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
)

// WithUnit has the axis's ticks carry its unit, if it has one, and returns its label without that.
func (e *Extent) WithUnit(a *plot.Axis) string {
	label, unit := a.Label.Text, e.Unit
	_, byHand := a.Tick.Marker.(plot.ConstantTicks)
	for _, ending := range []string{" (Hz)", " [Hz]"} {
		if rest, ok := strings.CutSuffix(label, ending); ok && !byHand && (unit == "" || unit == "Hz") {
			label, unit = rest, "Hz"
		}
	}
	if unit != "" && !byHand {
		a.Tick.Marker = unitTicks{a.Tick.Marker, unit, IsLog(a)}
	}
	return label
}

// unitTicks relabels ticks with an SI prefix, which on a linear axis they all share.
type unitTicks struct {
	plot.Ticker
	unit string
	log  bool
}

func (u unitTicks) Ticks(low, high float64) []plot.Tick {
	prefixes := []string{"f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P"}
	none := slices.Index(prefixes, "")
	ticks := slices.Clone(u.Ticker.Ticks(low, high))
	for i, t := range ticks {
		size := max(math.Abs(low), math.Abs(high))
		if u.log {
			size = t.Value
		}
		thousands := int(math.Floor(math.Log10(size)/3 + 1e-9))
		if thousands < -none || thousands >= len(prefixes)-none {
			thousands = 0
		}
		if !t.IsMinor() && t.Value != 0 {
			ticks[i].Label = Number(t.Value/math.Pow10(3*thousands)) + " " + prefixes[none+thousands] + u.unit
		}
	}
	return ticks
}

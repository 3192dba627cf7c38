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

// prefixes rise by thousands.
var prefixes = []string{"f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P"}

// prefixable are the units that take a prefix. Others, such as dB, ° and m², do not.
var prefixable = strings.Fields("Hz s m g A V W Ω ohm F H S C J K N T Pa eV Wb rad rad/s m/s V/m A/m S/s Sa/s Bd B bit bit/s b/s bps")

// splitUnit returns a unit without its prefix, and the place of that among the prefixes.
func splitUnit(unit string) (base string, prefix int, ok bool) {
	for _, micro := range []string{"u", "μ"} {
		if rest, found := strings.CutPrefix(unit, micro); found {
			unit = "µ" + rest
		}
	}
	for i, p := range prefixes {
		if rest, found := strings.CutPrefix(unit, p); found && slices.Contains(prefixable, rest) {
			return rest, i, true
		}
	}
	return "", 0, false
}

// unitTicks relabels ticks with a unit and its SI prefix, which on a linear axis they all share.
type unitTicks struct {
	plot.Ticker
	unit string
	log  bool
}

func (u unitTicks) Ticks(low, high float64) []plot.Tick {
	base, given, takesPrefix := splitUnit(u.unit)
	ticks := slices.Clone(u.Ticker.Ticks(low, high))
	for i, t := range ticks {
		if t.IsMinor() || t.Value == 0 {
			continue
		}
		size := max(math.Abs(low), math.Abs(high))
		if u.log {
			size = t.Value
		}
		thousands := int(math.Floor(math.Log10(size)/3 + 1e-9))
		if prefix := given + thousands; takesPrefix && prefix >= 0 && prefix < len(prefixes) {
			ticks[i].Label = Number(t.Value/math.Pow10(3*thousands)) + " " + prefixes[prefix] + base
		} else {
			ticks[i].Label = Number(t.Value) + " " + u.unit
		}
	}
	return ticks
}

package plots

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots/internal/axis"
)

// Bode plots the magnitude of responses in decibels, above their unwrapped phase in degrees.
// Frequencies are in hertz; XUnit names another unit. Their axis is logarithmic if those above zero are
// spaced so, or after LogX. Further series, levels and YRange go to the magnitude's axes.
func Bode(frequency []float64, responses ...[]complex128) *Figure {
	if len(frequency) == 0 || len(responses) == 0 {
		return failed("Bode needs frequencies and a response")
	}
	f := New("frequency", "magnitude (dB)").XUnit("Hz").Size(6.4, 4.2)
	all := num.DB(slices.Concat(responses...))
	phase := f.inDecibels(all, all).addPhase()
	for k, s := range responses {
		if len(s) != len(frequency) {
			return failed("Bode got %d frequencies and a response of %d values", len(frequency), len(s))
		}
		f.Line(numbered(k, len(responses)), frequency, num.DB(s))
		phase.Line("", frequency, degrees(s)).follow(f)
	}
	return f.suiting(slices.DeleteFunc(slices.Clone(frequency), func(v float64) bool { return v == 0 }))
}

// Levels in decibels, or angles in degrees, that spread by less than this are constant but for rounding.
const roundingSpread = 1e-9

// inDecibels keeps rounding errors from setting the range of the y axis, which will show these levels.
// Those that are zero to rounding, beside the signal's peak, are left off it if the rest stand well clear.
func (f *Figure) inDecibels(levels, signal []float64) *Figure {
	const rounding, wellClear = 270, 200 // dB below the peak
	whole, rest := axis.NewExtent(), axis.NewExtent()
	whole.Add(signal...)
	rest.Floor = whole.High - rounding
	rest.Add(levels...)
	f.y.Noise, f.y.Floor = roundingSpread, math.Inf(-1)
	if finite(rest.Low) && rest.Low > whole.High-wellClear {
		f.y.Floor = rest.Floor
	}
	return f
}

// suiting makes the x axis logarithmic if its values are spaced so.
func (f *Figure) suiting(x []float64) *Figure {
	if geometric(x) {
		f.LogX()
	}
	return f
}

func (f *Figure) addPhase() *Figure {
	phase := f.addBelow("phase (°)")
	phase.Plot.Y.Tick.Marker, phase.y.Noise = axis.DegreeTicks{}, roundingSpread
	return phase
}

// addBelow returns new axes under the figure's own.
func (f *Figure) addBelow(yLabel string) *Figure {
	f.below = append(f.below, New("", yLabel))
	return f.below[len(f.below)-1]
}

// follow has the figure's last series take the style of another's, now and later.
func (f *Figure) follow(other *Figure) { f.last().series = other.current }

// degrees returns the unwrapped phase, which zero lacks.
func degrees(s []complex128) []float64 {
	phase := num.Phase(s)
	for i, z := range s {
		if z == 0 || cmplx.IsInf(z) {
			phase[i] = math.NaN()
		}
	}
	return num.Degrees(num.Unwrap(phase))
}

// phases returns the unwrapped phases of data, in their own order, and of a model, in the given order
// of x. The model's is moved by whole turns, once, to meet the data's where those are strongest.
func phases(order []int, data, model []complex128) (ofData, ofModel []float64) {
	ofModel = degrees(num.Map(order, func(i int) complex128 { return model[i] }))
	samples := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return i >= len(data) })
	ofData = make([]float64, len(data))
	for k, angle := range degrees(num.Map(samples, func(i int) complex128 { return data[i] })) {
		ofData[samples[k]] = angle
	}
	strongest, turns := 0.0, 0.0
	for k, i := range order {
		if i < len(data) && finite(ofData[i]-ofModel[k]) && cmplx.Abs(data[i]) > 1.001*strongest {
			strongest, turns = cmplx.Abs(data[i]), math.Round((ofData[i]-ofModel[k])/360)
		}
	}
	return ofData, num.Shift(360*turns, ofModel)
}

// geometric reports whether positive values span a decade and crowd at its lower end.
func geometric(x []float64) bool {
	if len(x) == 0 {
		return false
	}
	low, high := slices.Min(x), slices.Max(x)
	return low > 0 && high >= 10*low && num.Quantile(x, 0.5) < 0.6*(low+high)/2
}

// Spectrum plots the power spectral density of signals that were sampled at a rate in hertz, by
// num.Welch. The window is the power of two, up to 1,024, that gives at least seven segments.
// Real signals show their positive frequencies, with all the power.
func Spectrum[T num.Number](rate float64, signals ...[]T) *Figure {
	const leastSamples = 8
	if len(signals) == 0 || !(rate > 0 && finite(rate)) {
		return failed("Spectrum needs a positive sample rate and a signal")
	}
	f := New("frequency", "power density (dB/Hz)").XUnit("Hz")
	for k, x := range signals {
		if bad := slices.IndexFunc(num.Abs(x), func(size float64) bool { return !finite(size) }); bad >= 0 {
			return failed("Spectrum: sample %d is %v", bad, x[bad])
		} else if len(x) < leastSamples {
			return failed("Spectrum needs at least %d samples, not %d", leastSamples, len(x))
		}
		window := min(max(1<<(bits.Len(uint(len(x)/4))-1), leastSamples), 1024)
		frequency, density := num.Welch(x, window, rate)
		if _, isReal := any(x).([]float64); isReal {
			frequency, density = frequency[window/2:], append(density[window/2:window/2+1], num.Scale(2, density[window/2+1:])...)
		}
		f.Line(numbered(k, len(signals)), frequency, num.Scale(0.5, num.DB(density)))
	}
	return f
}

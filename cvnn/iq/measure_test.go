package iq_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/iq"
	. "example.com/cvnnlab/internal/testkit"
)

// tones returns a sum of them, given as amplitude by cycles for each sample, after a delay.
func tones(samples int, delay float64, amplitudes map[float64]complex128) []complex128 {
	x := make([]complex128, samples)
	for f, a := range amplitudes {
		for n := range x {
			x[n] += a * cmplx.Rect(1, 2*math.Pi*f*(float64(n)-delay))
		}
	}
	return x
}

// noise is a band-limited signal with a root mean square near 0.3, known at any delay.
func noise(samples int, delay, seed float64) []complex128 {
	amplitudes := map[float64]complex128{}
	for k := range 100 {
		amplitudes[0.1*math.Sin(seed+float64(k*k))] = cmplx.Rect(0.03, seed*float64(k*k*k))
	}
	return tones(samples, delay, amplitudes)
}

func TestListsOfLags(t *testing.T) {
	c := iq.Capture{Input: []complex128{1, 2i, -3, 4i, 5}, Output: []complex128{5, 6, 7, 8, 9}}
	f := iq.Features{TapLags: iq.Lags(2, -1), EnvelopeLags: "0", ConjugateLags: "1, -1"}
	d := Must(f.Dataset(c))
	want := []complex128{1, 4i, 3, -2i, -4i, 2i, 5, 4, -3, 5}
	if x, y := d.Inputs().RawCMatrix().Data, d.Targets().RawCMatrix().Data; !slices.Equal(x, want) || !slices.Equal(y, c.Output[2:4]) {
		t.Errorf("got %v → %v", x, y)
	}
	net := Must(cvnn.NewMLP(f.Inputs()).Dense(1, cvnn.Identity()).Build())
	if f.Attach(net); Must(iq.FeaturesOf(net)) != f {
		t.Errorf("the network keeps %+v", Must(iq.FeaturesOf(net)))
	}
	WantError(t, ErrorOf(iq.Features{TapLags: "1 two"}.Dataset(c)), `"two"`)
	WantError(t, ErrorOf(iq.Features{TapLags: "-5"}.Dataset(c)), "leave none")
	WantError(t, ErrorOf(iq.Features{Taps: 1, Peak: -1}.Dataset(c)), "negative")
}

func TestBandMeasuresKnownTones(t *testing.T) {
	band := iq.Band{Rate: 1e9, Width: 2e8, Carriers: 2}
	wanted := tones(8192, 0, map[float64]complex128{-0.05: 1, 0.04: 2})
	y := tones(8192, 0, map[float64]complex128{-0.05: 1.1, 0.04: 2, -0.15: 0.02, 0.17: 0.2i, 0.3: 1})
	lower, upper, err := band.ACLR(y)
	if Check(t, err); math.Abs(lower+40) > 1e-3 || math.Abs(upper+20) > 1e-3 {
		t.Errorf("ACLR %g and %g, not -40 and -20", lower, upper)
	}
	if got, want := Must(band.InBandError(y, wanted)), 10*math.Log10(0.01/5); math.Abs(got-want) > 1e-3 {
		t.Errorf("in-band error %g, not %g", got, want)
	}
	for cause, b := range map[string]iq.Band{"half the sample rate": {Rate: 1, Width: 0.5}, "one unit": {Rate: 1e9, Width: 200}, "positive Width": {Rate: 1}, "positive rate": {Width: 1}} {
		_, _, err := b.ACLR(y)
		WantError(t, err, cause)
	}
	WantError(t, ErrorOf(band.InBandError(y, make([]complex128, len(y)))), "no power")
}

func TestAlignFindsGainAndDelay(t *testing.T) {
	x := noise(3000, 0, 1)
	for _, want := range []float64{0, 0.5, -7.3, 250.81} {
		y := noise(2800, want, 1)
		for n := range y {
			y[n] *= 3e4 - 4e4i
		}
		aligned, gain, delay, err := iq.Align(iq.Capture{Input: x, Output: y})
		Check(t, err)
		if left := Must(iq.NMSE(aligned.Output, aligned.Input, 0)); math.Abs(delay-want) > 0.005 || cmplx.Abs(gain/(3e4-4e4i)-1) > 1e-3 || left > -50 {
			t.Errorf("a delay of %g gives %g, the gain %g and %.1f dB", want, delay, gain, left)
		}
	}
	for _, y := range [][]complex128{noise(3000, 0, 2), make([]complex128, 3000)} {
		_, _, _, err := iq.Align(iq.Capture{Input: x, Output: y})
		WantError(t, err, "does not follow")
	}
}

package iq

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/cmplxs"
)

// Band describes where a signal's power is meant to lie, for measures that follow OpenDPD's.
type Band struct {
	// Rate is the sample rate, and Width that of the band, about 0, in the same unit.
	Rate, Width float64
	// Carriers is the number of equal ones that fill the band; 0 means 1.
	Carriers int
	// Window is that of Spectrum; 0 means 2,048 samples, or all if there are fewer.
	Window int
}

// ACLR returns the adjacent-channel leakage ratios: the power in a carrier's width just below the band,
// and just above it, over that of the strongest carrier. They are in dB, and lower is better.
func (b Band) ACLR(x []complex128) (lower, upper float64, err error) {
	carriers := cmp.Or(b.Carriers, 1)
	edges := func(k int) float64 { return -b.Width/2 + float64(k)*(b.Width/float64(carriers)) }
	powers, err := b.powers(x, carriers+2, func(k int) float64 { return edges(k - 1) })
	if err != nil {
		return math.NaN(), math.NaN(), err
	}
	strongest := 0.0
	for _, p := range powers[1 : carriers+1] {
		strongest = max(strongest, p)
	}
	if strongest == 0 {
		return math.NaN(), math.NaN(), errSilentBand
	}
	return 10 * math.Log10(powers[0]/strongest), 10 * math.Log10(powers[carriers+1]/strongest), nil
}

var errSilentBand = errors.New("iq: the signal has no power within the band")

// InBandError returns the power of y - wanted within the band, over that of wanted, in dB. A
// difference in gain or delay counts as error: Align takes those out.
func (b Band) InBandError(y, wanted []complex128) (float64, error) {
	if err := (Capture{wanted, y}).check(); err != nil {
		return math.NaN(), err
	}
	var powers [2]float64
	for i, x := range [2][]complex128{difference(y, wanted), wanted} {
		p, err := b.powers(x, 1, func(k int) float64 { return (float64(k) - 0.5) * b.Width })
		if err != nil {
			return math.NaN(), err
		}
		powers[i] = p[0]
	}
	if powers[1] == 0 {
		return math.NaN(), errSilentBand
	}
	return 10 * math.Log10(powers[0]/powers[1]), nil
}

func difference(a, b []complex128) []complex128 {
	return cmplxs.SubTo(make([]complex128, len(a)), a, b)
}

// powers returns those of count channels, each from its edge up to but without the next one.
func (b Band) powers(x []complex128, count int, edge func(k int) float64) ([]float64, error) {
	window := cmp.Or(b.Window, min(2048, len(x)))
	frequency, density, err := Spectrum(x, window, b.Rate)
	switch {
	case err != nil:
		return nil, err
	case !(b.Width > 0) || b.Carriers < 0:
		return nil, fmt.Errorf("iq: a band needs a positive Width and no negative Carriers, not %+v", b)
	case edge(count) > b.Rate/2*(1+1e-12):
		return nil, fmt.Errorf("iq: the channels reach to %g, past half the sample rate of %g", edge(count), b.Rate)
	case edge(1)-edge(0) < 4*b.Rate/float64(window):
		return nil, fmt.Errorf("iq: a window of %d samples is too short for a channel %g wide at the rate %g; are those in one unit?", window, edge(1)-edge(0), b.Rate)
	}
	powers := make([]float64, count)
	for k := range powers {
		for i, f := range frequency {
			if f += 1e-12 * b.Rate; f >= edge(k) && f < edge(k+1) { // a bin on an edge goes to the channel above
				powers[k] += math.Pow(10, density[i]/10)
			}
		}
	}
	return powers, nil
}

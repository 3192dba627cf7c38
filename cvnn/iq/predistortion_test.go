package iq_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/iq"
	. "example.com/cvnnlab/internal/testkit"
)

// bench is an amplifier with an echo 4 samples late, in any units, that records its largest input.
type bench struct {
	unit    float64
	gain    complex128
	delay   int
	largest float64
}

func (b *bench) amplify(u []complex128) ([]complex128, error) {
	y := make([]complex128, b.delay, b.delay+len(u))
	for n, z := range u {
		b.largest = max(b.largest, cmplx.Abs(z))
		z += 0.1i * u[max(n-4, 0)]
		power := math.Pow(cmplx.Abs(z)/b.unit, 2)
		y = append(y, b.gain*z*cmplx.Rect(1/math.Sqrt(1+power/2), 0.3*power))
	}
	return y, nil
}

func (b *bench) signal(seed float64) []complex128 {
	x := noise(3000, 0, seed)
	cmplxs.ScaleReal(b.unit, x)
	return x
}

func (b *bench) job() iq.Predistortion {
	return iq.Predistortion{Amplifier: b.amplify, Train: b.signal(1), Validation: b.signal(2), Gain: 0.8 * cmplx.Abs(b.gain), Peak: 1.1 * b.unit, MaxWeights: 30}
}

// left returns the error that a predistorter leaves on a new signal, with no alignment but the delay.
func (b *bench) left(net *cvnn.Network) float64 {
	x := b.signal(3)
	y := Must(b.amplify(Must(iq.Predict(net, x))))[b.delay:]
	cmplxs.ScaleReal(b.job().Gain, x)
	return Must(iq.NMSE(y[:2900], x[:2900], 64))
}

func TestPredistortionCopesWithUnitsGainPhaseAndDelay(t *testing.T) {
	for _, b := range []*bench{{unit: 1, gain: 1}, {unit: 2e4, gain: 3e-3i, delay: 37}, {unit: 1e-3, gain: -40 + 9i, delay: 2}} {
		p := b.job()
		net, path := Must(p.Fit(t.Context())), filepath.Join(t.TempDir(), "dpd.json")
		Check(t, net.Save(path))
		if left := b.left(Must(cvnn.Load(path))); left > -40 || len(net.Weights()) > 30 {
			t.Errorf("%+v: %d weights leave %.1f dB", b, len(net.Weights()), left)
		}
		loud := b.signal(4)
		cmplxs.ScaleReal(1e3, loud)
		if Must(b.amplify(Must(iq.Predict(net, loud)))); b.largest > p.Peak {
			t.Errorf("the amplifier was sent %g, over the peak of %g", b.largest, p.Peak)
		}
	}
}

func TestPruningKeepsTheLagThatMatters(t *testing.T) {
	b := &bench{unit: 1, gain: 1}
	p := b.job()
	p.Candidates, p.MaxWeights = iq.Features{TapLags: "-30 0 17 4 40", EnvelopeLags: "25 33", Normalize: true}, 9
	if f := Must(iq.FeaturesOf(Must(p.Fit(t.Context())))); f.TapLags != "0 4" || f.EnvelopeLags != "" {
		t.Errorf("it kept %+v", f)
	}
}

func TestIdealInputUndoesAFractionalDelay(t *testing.T) {
	p, x := (&bench{unit: 1, gain: 1}).job(), noise(3000, 0, 1)
	p.Amplifier = func(u []complex128) ([]complex128, error) {
		y := make([]complex128, len(u))
		for n := 6; n < len(u); n++ {
			y[n] = 0.6*u[n-5] + 0.4*u[n-6]
		}
		return y, nil
	}
	y := Must(p.Amplifier(Must(p.Ideal(t.Context(), x))))
	cmplxs.ScaleReal(p.Gain, x)
	before := Must(iq.NMSE(Must(p.Amplifier(x))[5:2905], x[:2900], 64))
	if left := Must(iq.NMSE(y[5:2905], x[:2900], 64)); left > before-40 {
		t.Errorf("the ideal input leaves %.1f dB of %.1f", left, before)
	}
}

// A model can be right for the signal of its capture, and have any gain for what else it is sent.
func TestPredistortionNamesAModelThatOverreacts(t *testing.T) {
	p, x := (&bench{unit: 1, gain: 1}).job(), noise(3000, 0, 1)
	p.Peak = 10
	for _, outside := range []complex128{30, 1000} {
		p.Amplifier = func(u []complex128) ([]complex128, error) {
			y, along := make([]complex128, len(u)), cmplxs.Dot(x, u)/cmplxs.Dot(x, x)
			for n, z := range u {
				y[n] = z*cmplx.Rect(1, 0.3*cmplx.Abs(z)) + outside*(z-along*x[n])
			}
			return y, nil
		}
		WantError(t, ErrorOf(p.Ideal(t.Context(), x)), "WeightDecay")
	}
}

func TestPredistortionNamesWhatIsWrong(t *testing.T) {
	b := &bench{unit: 1, gain: 1}
	answer := func(y []complex128, err error) func([]complex128) ([]complex128, error) {
		return func([]complex128) ([]complex128, error) { return y, err }
	}
	for cause, spoil := range map[string]func(*iq.Predistortion){
		"cannot be reached":          func(p *iq.Predistortion) { p.Gain = 2.5 },
		"positive and finite":        func(p *iq.Predistortion) { p.Peak = 0 },
		"and an Amplifier":           func(p *iq.Predistortion) { p.Amplifier = nil },
		"Validation signal is empty": func(p *iq.Predistortion) { p.Validation = nil },
		"512 or more":                func(p *iq.Predistortion) { p.Train = p.Train[:100] },
		"is silent":                  func(p *iq.Predistortion) { p.Train = make([]complex128, 999) },
		"smallest predistorter":      func(p *iq.Predistortion) { p.MaxWeights = 3 },
		"not a lag":                  func(p *iq.Predistortion) { p.Candidates.TapLags = "0:4" },
		"taps near lag 0":            func(p *iq.Predistortion) { p.Candidates.TapLags = "40" },
		"failed: unplugged":          func(p *iq.Predistortion) { p.Amplifier = answer(nil, errors.New("unplugged")) },
		"Amplifier's output is (NaN": func(p *iq.Predistortion) { p.Amplifier = answer([]complex128{cmplx.NaN()}, nil) },
		"does not follow":            func(p *iq.Predistortion) { p.Amplifier = answer(b.signal(9), nil) },
		"Amplifier panicked":         func(p *iq.Predistortion) { p.Amplifier = (*bench)(nil).amplify },
	} {
		p := b.job()
		spoil(&p)
		WantError(t, ErrorOf(p.Fit(t.Context())), cause)
	}
	if b.largest > b.job().Peak {
		t.Errorf("the amplifier was sent %g", b.largest)
	}
}

func TestPredistortionStopsWithItsContextAndLeavesTheSignals(t *testing.T) {
	b := &bench{unit: 1, gain: 1}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p, calls := b.job(), 0
	before := slices.Clone(p.Train)
	p.Amplifier = func(u []complex128) ([]complex128, error) {
		if calls++; calls == 5 {
			cancel()
		}
		defer clear(u)
		return b.amplify(u)
	}
	if _, err := p.Fit(ctx); !errors.Is(err, context.Canceled) || calls != 5 || !slices.Equal(p.Train, before) {
		t.Errorf("after %d calls: %v", calls, err)
	}
}

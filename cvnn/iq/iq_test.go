package iq_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/iq"
	. "example.com/cvnnlab/internal/testkit"
)

func TestFeatures(t *testing.T) {
	c := iq.Capture{Input: []complex128{1, 2i, -3, 4i}, Output: []complex128{5, 6, 7, 8}}
	for _, test := range []struct {
		f               iq.Features
		inputs, targets []complex128
	}{
		{iq.Features{Taps: 3}, []complex128{-3, 2i, 1, 4i, -3, 2i}, []complex128{7, 8}},
		{iq.Features{Taps: 1, Lead: 1, Envelopes: 2, Conjugates: 1}, []complex128{-3, 2i, 2, 1, -2i, 4i, -3, 3, 2, -3}, []complex128{6, 7}},
		{iq.Features{Taps: 2, Conjugates: 1, Normalize: true, Skip: 3}, []complex128{4, 3i, -3i}, []complex128{-8i}},
	} {
		d := Must(test.f.Dataset(c))
		if x, y := d.Inputs().RawCMatrix().Data, d.Targets().RawCMatrix().Data; !slices.Equal(x, test.inputs) || !slices.Equal(y, test.targets) {
			t.Errorf("%+v gives %v → %v", test.f, x, y)
		}
	}
	WantError(t, ErrorOf(iq.Features{Taps: 5}.Dataset(c)), "leave none")
	WantError(t, ErrorOf(iq.Features{}.Dataset(c)), "Taps")
	WantError(t, ErrorOf(iq.Features{Taps: 1}.Dataset(iq.Capture{Input: c.Input})), "4 samples and the output 0")
	WantError(t, ErrorOf(iq.Predict(nil, c.Input)), "Attach")
}

func TestGMPRecoversItsOwnKind(t *testing.T) {
	c := Must(iq.SimulatedChannel(64, 3000, 20, 1))
	for n, x := range c.Input[1:] {
		c.Output[n+1] = 2i*x + 0.3*c.Input[n]*complex(cmplx.Abs(x), 0)
	}
	m := Must(iq.GMP{Taps: 2, Order: 3, Cross: 1}.Fit(c, c))
	if nmse := Must(iq.NMSE(Must(m.Predict(c.Input)), c.Output, 2)); nmse > -100 {
		t.Errorf("NMSE %.1f dB", nmse)
	}
	WantError(t, ErrorOf(iq.GMP{Taps: 1000, Order: 9}.Fit(c, c)), "limit")
}

func TestSpectrumFindsAToneAndKeepsItsPower(t *testing.T) {
	x := make([]complex128, 1024)
	for n := range x {
		x[n] = cmplx.Rect(2, -2*math.Pi*float64(n)/8)
	}
	frequency, density, err := iq.Spectrum(x, 64, 800)
	Check(t, err)
	power := 0.0
	for _, dB := range density {
		power += math.Pow(10, dB/10) * 800 / 64
	}
	if peak := frequency[slices.Index(density, slices.Max(density))]; peak != -100 || math.Abs(power-4) > 1e-9 || !slices.IsSorted(frequency) {
		t.Errorf("peak at %g with power %g", peak, power)
	}
}

// fit trains a network and returns its test NMSE after a round trip through a file.
func fit(t *testing.T, f iq.Features, b *cvnn.Builder, iterations int, train, validation, test iq.Capture) float64 {
	t.Helper()
	data := Must(f.Dataset(train))
	net := Must(b.Dense(1, cvnn.Identity()).Standardize(data).Build())
	Must(net.Train(data).Validate(Must(f.Dataset(validation))).Patience(10).MaxIterations(iterations).Run(t.Context()))
	f.Attach(net)
	path := filepath.Join(t.TempDir(), "model.json")
	Check(t, net.Save(path))
	nmse := Must(iq.NMSE(Must(iq.Predict(Must(cvnn.Load(path)), test.Input)), test.Output, f.Warmup()))
	t.Logf("%v on %s kernels: %.2f dB", net, cvnn.Kernels(), nmse)
	return nmse
}

func TestEnvelopeFeaturesModelTheSimulatedAmplifier(t *testing.T) {
	train, validation, test := Must(iq.SimulatedAmplifier(4000, 1)), Must(iq.SimulatedAmplifier(2000, 2)), Must(iq.SimulatedAmplifier(2000, 3))
	raw := fit(t, iq.Features{Taps: 6}, cvnn.NewMLP(6).Dense(6, cvnn.Sin()), 30, train, validation, test)
	rich := fit(t, iq.Features{Taps: 6, Envelopes: 4, Normalize: true}, cvnn.NewMLP(10).Dense(6, cvnn.Sin()), 30, train, validation, test)
	if rich > raw-10 {
		t.Errorf("%.1f dB with envelopes and %.1f dB without", rich, raw)
	}
}

// measured reads a dataset from $CVNNLAB_OPENDPD, or from shared/amplifier beside the repository.
func measured(t *testing.T, name string) (train, validation, test iq.Capture) {
	t.Helper()
	dir := filepath.Join(cmp.Or(os.Getenv("CVNNLAB_OPENDPD"), "../../../shared/amplifier"), name)
	if _, err := os.Stat(dir); err != nil {
		t.Skipf("no OpenDPD capture at %s; set CVNNLAB_OPENDPD to the folder that holds %s", dir, name)
	}
	train, validation, test, err := iq.ReadOpenDPD(dir)
	Check(t, err)
	return train, validation, test
}

func TestSmallNetworkFitsAMeasuredAmplifier(t *testing.T) {
	train, validation, test := measured(t, "DPA_200MHz")
	f := iq.Features{Taps: 24, Envelopes: 8, Normalize: true, Skip: 64}
	if nmse := fit(t, f, cvnn.NewMLP(32).Dense(8, cvnn.Polynomial(0, 1, 0, -1.0/3)), 40, train, validation, test); nmse > -35.22 {
		t.Errorf("test NMSE %.2f dB, where docs/amplifiers.md states -35.27", nmse)
	}
}

// The figure of -35.34 dB for 308 weights is from an independent NumPy fit.
func TestGMPMatchesAnIndependentFit(t *testing.T) {
	train, validation, test := measured(t, "DPA_200MHz")
	m := Must(iq.GMP{Taps: 24, Order: 5, Cross: 1, Skip: 64}.Fit(train, validation))
	if nmse := Must(iq.NMSE(Must(m.Predict(test.Input)), test.Output, 64)); len(m.Weights) != 308 || math.Abs(nmse+35.34) > 0.05 {
		t.Errorf("%d weights reach %.3f dB", len(m.Weights), nmse)
	}
}

// These are the models that "go run ./cvnn/bench amplifier" chooses on the validation splits. We state
// -35.64 and -39.54 dB for them, and -35.34 and -38.85 for the best GMPs.
func TestChosenModelsMeetTheirGoals(t *testing.T) {
	if os.Getenv("CVNNLAB_RELEASE") == "" || testing.Short() {
		t.Skip("takes over a minute; CVNNLAB_RELEASE=1 runs it")
	}
	for name, c := range map[string]struct {
		taps, layers int
		goal         float64
	}{"DPA_200MHz": {24, 1, -35.55}, "APA_200MHz": {32, 2, -39.45}} {
		train, validation, test := measured(t, name)
		f := iq.Features{Taps: c.taps, Envelopes: 8, Conjugates: 4, Normalize: true, Skip: 64}
		b := cvnn.NewMLP(f.Inputs())
		for range c.layers {
			b.Dense(8, cvnn.Sin())
		}
		if nmse := fit(t, f, b, 60, train, validation, test); nmse > c.goal {
			t.Errorf("%s: test NMSE %.2f dB, want %g or better", name, nmse, c.goal)
		}
	}
}

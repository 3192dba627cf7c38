package auto_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/auto"
	"example.com/cvnnlab/cvnn/num"
	. "example.com/cvnnlab/internal/testkit"
)

func generated(name string) (train, measured *cvnn.Dataset) {
	train, measured, _ = problems[slices.IndexFunc(problems, func(p problem) bool { return p.name == name })].generate(0)
	return train, measured
}

func fit(t *testing.T, f *auto.Fitter) *auto.Model {
	t.Helper()
	m, err := f.Run(t.Context())
	Check(t, err)
	return m
}

// curve returns samples of a function of one variable, with circular noise of some RMS.
func curve[X num.Number](x []X, noise float64, fs ...func(X) complex128) *cvnn.Dataset {
	rng := rand.New(rand.NewPCG(uint64(len(x)), 1))
	columns := num.Map(fs, func(f func(X) complex128) row {
		return num.Map(x, func(x X) complex128 { return f(x) + re(noise)*gauss(rng) })
	})
	return Must(cvnn.NewDataset(num.Stack(x), num.Stack(columns...)))
}

func nmse(m *auto.Model, data *cvnn.Dataset) float64 {
	return Must(m.Network.Evaluate(data)).Outputs()[0].NMSE
}

func zero(float64) complex128 { return 0 }
func resonance(f float64) complex128 {
	return 1/complex(1, 8*(f/0.9-0.9/f)) + 0.6/complex(1, 10*(f/1.5-1.5/f))
}

func TestALongDelayIsFound(t *testing.T) {
	line := func(f float64) complex128 { return cmplx.Rect(math.Exp(-f/2e10), -2*math.Pi*f*4e-9) }
	m := fit(t, auto.Fit(curve(num.Linspace(2e7, 1e10, 300), 0, line)))
	if e := nmse(m, curve(num.Linspace(3e7, 1e10, 777), 0, line)); e > -120 || m.Chosen.String() != "delays, width 1" {
		t.Error(e, m)
	}
}

func TestOutputsOfNoiseOrOfNothingDoNotSpoilTheOthers(t *testing.T) {
	f := num.Linspace(0.5, 2, 120)
	noisy := curve(f, 1e-4, resonance, zero)
	data := Must(cvnn.NewDataset(noisy.Inputs(), num.Stack(num.Col(noisy.Targets(), 0), num.Col(noisy.Targets(), 1), make(row, len(f)))))
	m := fit(t, auto.Fit(data).MaxWeights(60))
	if e := nmse(m, curve(num.Linspace(0.5, 2, 333), 0, resonance, zero, zero)); e > -80 || math.Abs(m.Noise[1]/1e-4-1) > 0.15 || m.Advice != "" {
		t.Error(e, m)
	}
}

// One pole leads at first, but only delays can follow the echo.
func TestAFaintEchoBesideAResonanceIsFound(t *testing.T) {
	through := func(x float64) complex128 { return 0.1 / complex(x-0.2, -0.1) }
	back := func(x float64) complex128 { return 1 - through(x) + cmplx.Rect(0.002, -130*x) }
	if m := fit(t, auto.Fit(curve(num.Linspace(-1, 1, 200), 1e-4, back, through)).MaxWeights(130)); m.Noise[0] > 1.5e-4 {
		t.Error(m)
	}
}

func TestAnImaginaryInputIsAResponseToo(t *testing.T) {
	s := num.Scale(1i, num.Complex(num.Logspace(-2, 3, 40), nil))
	if m := fit(t, auto.Fit(curve(s, 1e-4, func(s complex128) complex128 { return 1/(1+s) + 1/(1+s/100) }))); m.Chosen.String() != "poles, width 2" || m.Expected.NMSE > -75 {
		t.Error(m)
	}
}

func TestItSaysWhatTheDataAsksFor(t *testing.T) {
	compressed, _ := generated("compression-40")
	smooth, _ := generated("entire-30")
	for want, data := range map[string]*cvnn.Dataset{"not holomorphic": compressed, "": smooth, "better than a constant": curve(num.Linspace(0, 1, 60), 1, zero)} {
		if m := fit(t, auto.Fit(data)); !strings.Contains(m.Advice, want) || want == "" && m.Advice != "" {
			t.Errorf("want %q, got %v", want, m)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, name := range []string{"resonances-25", "entire-30"} {
		train, measured := generated(name)
		want := fit(t, auto.Fit(train))
		convert := func(d *cvnn.Dataset) *cvnn.Dataset {
			x, y := d.Inputs(), d.Targets()
			copy(x.RawCMatrix().Data, num.Shift(3e-11, num.Scale(1e-12, num.Flatten(x))))
			copy(y.RawCMatrix().Data, num.Scale(1e15, num.Flatten(y)))
			return Must(cvnn.NewDataset(x, y))
		}
		got := fit(t, auto.Fit(convert(train)))
		if math.Abs(nmse(got, convert(measured))-nmse(want, measured)) > 0.1 || math.Abs(coverage(got, convert(measured), 0.95)-coverage(want, measured, 0.95)) > 0.01 {
			t.Errorf("got %v\nwant %v", got, want)
		}
	}
}

func TestASeedGivesOneModelOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, name := range []string{"echoes-400", "entire-150"} {
		train, _ := generated(name)
		var files [2][]byte
		for k, cores := range []int{1, 3} {
			runtime.GOMAXPROCS(cores)
			files[k] = Must(fit(t, auto.Fit(train).Seed(5).MaxWeights(30)).MarshalBinary())
		}
		if !slices.Equal(files[0], files[1]) {
			t.Errorf("%s: the models differ", name)
		}
	}
}

func TestTheRadiusWidensAwayFromTheData(t *testing.T) {
	train, _ := generated("entire-30")
	r := Must(fit(t, auto.Fit(train)).Radius(num.Stack(row{0, 2, 4}, row{0, 2i, 4i}), 0.95))
	if !(r.At(1, 0) > 3*r.At(0, 0) && r.At(2, 0) > 3*r.At(1, 0)) {
		t.Error(r)
	}
}

func TestWeightsCountAsInverseNoisePowers(t *testing.T) {
	f := num.Linspace(0.5, 2, 150)
	y, rough := num.Flatten(curve(f, 0.001, resonance).Targets()), num.Flatten(curve(f, 0.1, resonance).Targets())
	weights := slices.Repeat([]float64{1}, len(f))
	for k := 0; k < len(f); k += 2 {
		y[k], weights[k] = rough[k], 1e-4
	}
	y[5], weights[5] = 1e300, 0
	m := fit(t, auto.Fit(Must(Must(cvnn.NewDataset(num.Stack(f), num.Stack(y))).Weighted(weights))).MaxWeights(30))
	if share := coverage(m, curve(num.Linspace(0.5, 2, 999), 0.001*math.Sqrt2, resonance), 0.95); nmse(m, curve(f, 0, resonance)) > -58 || math.Abs(share-0.95) > 0.04 {
		t.Error(share, m)
	}
}

func TestNoiseInProportionToTheResponse(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	cell := func(w float64) complex128 {
		return (1 + 300/(1+complex(0, w*10)) + 10/(1+complex(0, w/10))) * (1 + 0.01*gauss(rng))
	}
	m := &auto.Model{}
	Check(t, m.UnmarshalBinary(Must(fit(t, auto.Fit(curve(num.Logspace(-3, 3, 120), 0, cell)).MaxWeights(40)).MarshalBinary())))
	for _, part := range [][]float64{num.Logspace(-3, -2, 500), num.Logspace(2, 3, 500)} {
		if share := coverage(m, curve(part, 0, cell), 0.95); math.Abs(share-0.95) > 0.045 || m.Chosen.Units != 2 || math.Abs(m.Expected.NMSE+40) > 2 || !strings.Contains(m.Advice, "in proportion") {
			t.Error(share, m)
		}
	}
}

// A narrow pole can pass through an outlier, whose leverage then hides it.
func TestOutliersCountInTheEstimate(t *testing.T) {
	f := num.Linspace(0.5, 2, 120)
	y := num.Flatten(curve(f, 0.001, resonance).Targets())
	y[20], y[90] = y[20]+0.3, y[90]-0.3i
	if m := fit(t, auto.Fit(Must(cvnn.NewDataset(num.Stack(f), num.Stack(y)))).MaxWeights(40)); m.Expected.MSE < 0.9*2*0.09/120 || !strings.Contains(m.Advice, "outliers") {
		t.Error(m)
	}
}

// The relation changes near the end, which only an estimate from the future can show in full.
func TestATimeSeriesIsJudgedOnItsFuture(t *testing.T) {
	x := make(row, 200)
	rng, y := rand.New(rand.NewPCG(1, 1)), make(row, len(x))
	for k := range x {
		x[k] = gauss(rng)
		if y[k] = x[k]*x[k] + 0.01*gauss(rng); k >= 170 {
			y[k]++
		}
	}
	m := fit(t, auto.Fit(Must(cvnn.NewDataset(num.Stack(x), num.Stack(y)))).TimeSeries().MaxWeights(13))
	if math.Abs(m.Expected.MSE-1) > 0.05 || m.Expected.Method != "the end of the series" || m.Noise[0] < 0.2 {
		t.Error(m)
	}
}

func TestClasses(t *testing.T) {
	classes := cvnn.NewClasses("disc", "ring")
	rings := func(n int) (*mat.CDense, []string) {
		rng, z, labels := rand.New(rand.NewPCG(uint64(n), 2)), make(row, n), make([]string, n)
		for k := range n {
			z[k], labels[k] = cmplx.Rect(0.6*float64(k%2)+0.4*rng.Float64(), 2*math.Pi*rng.Float64()), classes.Labels[k%2]
		}
		return num.Stack(z), labels
	}
	z, labels := rings(100)
	fresh, want := rings(500)
	named := fit(t, auto.Fit(Must(cvnn.NewDataset(z, Must(classes.Targets(labels))))).Classes(classes).MaxWeights(20))
	loaded := &auto.Model{}
	Check(t, loaded.UnmarshalBinary(Must(named.MarshalBinary())))
	if accuracy := Must(loaded.Network.Evaluate(Must(cvnn.NewDataset(fresh, Must(classes.OneHot(want)))))).Accuracy; accuracy < 0.95 || math.Abs(loaded.Expected.Accuracy-accuracy) > 0.05 {
		t.Error(accuracy, loaded)
	}
	WantError(t, ErrorOf(named.Radius(fresh, 0.95)), "Probabilities")
	if guessed := fit(t, auto.Fit(Must(cvnn.NewDataset(z, Must(classes.OneHot(labels))))).MaxWeights(4)); !strings.Contains(guessed.Advice, "one-hot") || guessed.Network.Classes() == nil {
		t.Error(guessed)
	}
}

func TestBounds(t *testing.T) {
	data := curve(num.Linspace(0.5, 2, 120), 1e-4, resonance)
	m := fit(t, auto.Fit(data).MaxWeights(7))
	if slices.ContainsFunc(m.Candidates, func(c auto.Candidate) bool { return c.Weights > 7 }) || !strings.Contains(m.Advice, "bound on weights") {
		t.Error(m, m.Table())
	}
	if m = fit(t, auto.Fit(data).TimeLimit(time.Nanosecond)); len(m.Candidates) != 1 || !strings.Contains(m.Advice, "cut short") {
		t.Error(m)
	}
}

func TestAnInterruptReturnsTheBestSoFar(t *testing.T) {
	for _, name := range []string{"resonances-25", "entire-150"} {
		train, measured := generated(name)
		for _, after := range []int{1, 4, 12} {
			ctx, cancel := context.WithCancel(t.Context())
			var seen auto.Progress
			m, err := auto.Fit(train).OnCandidate(func(p auto.Progress) {
				if seen = p; len(p.Candidates) >= after {
					cancel()
				}
			}).Run(ctx)
			if cancel(); !errors.Is(err, context.Canceled) || m.Chosen != seen.Candidates[seen.Best] || len(m.Candidates) > after+2 || coverage(m, measured, 0.95) < 0.85 {
				t.Error(name, after, err, m)
			}
		}
	}
}

func TestAModelSavesAndLoadsWhole(t *testing.T) {
	train, measured := generated("resonances-25")
	m, path := fit(t, auto.Fit(train)), File(t, "model.json", "")
	Check(t, m.Save(path))
	loaded := Must(auto.Load(path))
	if !mat.Equal(Must(loaded.Radius(measured.Inputs(), 0.9)), Must(m.Radius(measured.Inputs(), 0.9))) || loaded.String() != m.String() || loaded.Table().String() != m.Table().String() {
		t.Errorf("got %v, want %v", loaded, m)
	}
	if share := coverage(Must(auto.Load("testdata/model-v1.json")), measured, 0.95); math.Abs(share-0.942) > 0.002 {
		t.Errorf("the golden model holds %g", share)
	}
	WantError(t, ErrorOf(cvnn.Load(path)), "auto.Load")
	text := string(Must(os.ReadFile(path)))
	unsealed := text[:strings.Index(text, `"sha256"`)] + text[strings.Index(text, `"content"`):]
	for _, damaged := range []string{text[:len(text)/2], strings.Replace(text, "poles", "holes", 1), strings.Replace(unsealed, `"root": "`, `"root": "AAAA`, 1)} {
		WantError(t, ErrorOf(auto.Load(File(t, "damaged.json", damaged))), "damaged")
	}
	Must(m.Network.Train(measured).MaxIterations(1).Run(t.Context()))
	WantError(t, ErrorOf(m.Radius(measured.Inputs(), 0.9)), "weights have changed")
}

func TestMistakes(t *testing.T) {
	data := curve(num.Linspace(0.5, 2, 8), 0.01, resonance)
	for phrase, f := range map[string]*auto.Fitter{
		"nil or empty": auto.Fit(nil), "too few": auto.Fit(data).TimeSeries(), "even a linear model": auto.Fit(data).MaxWeights(1),
		"TimeLimit must": auto.Fit(data).TimeLimit(0), "no class's point": auto.Fit(data).Classes(cvnn.NewClasses("a", "b")),
		"two or more labels": auto.Fit(data).Classes(cvnn.NewClasses("a")), "panicked: oops": auto.Fit(data).OnCandidate(func(auto.Progress) { panic("oops") }),
	} {
		WantError(t, ErrorOf(f.Run(t.Context())), phrase)
	}
	m := fit(t, auto.Fit(data))
	WantError(t, ErrorOf(m.Radius(data.Inputs(), 95)), "between 0 and 1")
	WantError(t, ErrorOf(m.Radius(num.Eye(2), 0.95)), "2 columns")
	WantError(t, ErrorOf((*auto.Model)(nil).Radius(data.Inputs(), 0.95)), "no model")
}

func TestDegenerateDataGivesAFiniteModel(t *testing.T) {
	line := func(x float64) complex128 { return complex(2*x+1, 0) }
	for name, data := range map[string]*cvnn.Dataset{
		"zero":           curve(num.Linspace(0, 1, 20), 0, zero),
		"exact line":     curve(num.Linspace(0, 1, 20), 0, line),
		"four samples":   curve(num.Linspace(0, 1, 4), 0.1, line),
		"constant input": curve(make([]float64, 20), 0.1, line),
		"two points":     curve(slices.Repeat([]float64{0, 1}, 10), 0.1, line),
	} {
		m := fit(t, auto.Fit(data))
		if r := Must(m.Radius(data.Inputs(), 0.95)); !(mat.Max(r) < 3 && mat.Min(r) > 0) || !(Must(m.Network.Loss(data)) < 0.02) {
			t.Error(name, mat.Max(r), m)
		}
	}
}

func TestManySamplesAreSearchedOnAShare(t *testing.T) {
	if !forRelease() {
		t.Skip("only a release needs this; CVNNLAB_RELEASE=1 runs it")
	}
	train, measured, _ := problem{samples: 59000, noise: 0.01, draw: box(1, 1), make: compression}.generate(0)
	m := fit(t, auto.Fit(train))
	if share := coverage(m, measured, 0.95); math.Abs(m.Noise[0]/0.01-1) > 0.02 || math.Abs(share-0.95) > 0.02 || strings.Contains(m.Advice, "It is fitted to") {
		t.Error(share, m)
	}
}

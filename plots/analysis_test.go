package plots

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/internal/testkit"
)

func resonance(f float64) complex128 {
	z := complex(35, 600*(f/2.45e9-2.45e9/f))
	return (z - 50) / (z + 50)
}

func noise(n int, size float64) []complex128 {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	return num.Map(make([]int, n), func(int) complex128 { return complex(size*rng.NormFloat64(), size*rng.NormFloat64()) })
}

func fitted(inputs, targets mat.CMatrix) *Figure {
	data := Must(cvnn.NewDataset(inputs, targets))
	in, out := data.Dims()
	net := Must(cvnn.NewMLP(in).Dense(3, cvnn.Tanh()).Dense(out, cvnn.Identity()).Standardize(data).Build())
	Must(net.Train(data).MaxIterations(40).Run(context.Background()))
	return Fit(net, data)
}

func analysisGallery() map[string]*Figure {
	f, wide := num.Linspace(2.25e9, 2.65e9, 401), num.Logspace(1, 7, 200)
	model := num.Map(f, resonance)
	s := num.Add(model, noise(401, 0.004))
	x := num.Linspace(0.1, 1, 10)
	y, half := num.Map(x, func(x float64) float64 { return math.Sin(3 * x) }), num.Scale(0.1, x)
	lowPass := num.Map(wide, func(f float64) complex128 { return 1 / complex(1-f*f/1e8, f/5e4) })
	z := noise(200, 0.5)
	return map[string]*Figure{
		"bode-smith": Row(Bode(f, s, num.Mul(model, model)), Smith(s, num.Mul(model, model))).Name("S11", "S11²").Dash("--"),
		"bode-log":   Bode(wide, lowPass).Level("−3 dB", -3).Title("H(s) ∈ ℂ, ω ∈ ℝ, ∠H, s⁻¹"),
		"smith":      Row(Smith().Scatter("measured", s).Path("model", model), Plane(s).Name("measured").Path("model", model)),
		"histogram":  Row(Histogram(num.Real(z), 20).Name("re").Histogram("|z|", append(num.Abs(z), math.NaN()), 12), New("k", "weight").Bars("", nil, num.Shift(-0.4, y))),
		"bars": Row(Bars([]string{"Adam", "L-BFGS", "Newton"}, y[:3], y[3:6]).Name("train", "test"),
			Bars([]string{"gradient descent", "pseudo-Newton", "Levenberg-Marquardt", "conjugate gradients", "Adam"}, y[:5])),
		"intervals": New("ω", "rate").ErrorBars("measured", x, y, half).Dash("-").Line("model", x, num.Scale(0.5, y)).Color("crimson").Band("", x, num.Scale(0.4, y), num.Scale(0.6, y)),
		"spectrum":  Spectrum(20e6, num.Add(noise(4096, 0.01), num.Map(num.Linspace(0, 4095, 4096), func(t float64) complex128 { return cmplx.Rect(1, t) }))),
		"heat": Row(Heat("gain", x[:3], []float64{1e-3, 1e-2, 1e-1}, mat.NewDense(3, 3, []float64{1, 2, 3, 4, 5, 6, 7, 8, math.NaN()})),
			Heat("weight", nil, nil, mat.NewDense(10, 20, num.Real(z)))),
		"log-axes": Row(Heat("gain (dB)", wide[:20], x, mat.NewDense(10, 20, num.DB(z))).ColorRange(-20, 5),
			New("x", "errors").Bars("", []float64{1, 10, 100}, y[:3]).Line("", []float64{1, 10, 100}, []float64{1, 0.1, 0})).LogX().LogY(),
		"fit":       Row(fitted(num.Stack(f), num.Stack(s)).XUnit("Hz"), Compare(x, num.Add(y, num.Real(noise(10, 0.03))), y)),
		"fit-plane": fitted(num.Stack(z), num.Stack(num.Map(z, cmplx.Sin), num.Complex(num.Real(z), nil))),
		"dense":     Row(New("time", "x").XUnit("s").Line("", num.Linspace(0, 1e-3, 50000), num.Real(noise(50000, 1))), Plane(noise(50000, 1))),
	}
}

// drawn returns a figure's pixels.
func drawn(f *Figure) image.Image {
	return Must(png.Decode(bytes.NewReader(Must(f.render(".png", screenDPI)))))
}

// where returns the bounds and the number of the pixels that pass a test.
func where(img image.Image, passes func(color.NRGBA) bool) (box image.Rectangle, count int) {
	for y := range img.Bounds().Max.Y {
		for x := range img.Bounds().Max.X {
			if passes(color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)) {
				box, count = box.Union(image.Rect(x, y, x+1, y+1)), count+1
			}
		}
	}
	return box, count
}

func bluish(c color.NRGBA) bool  { return int(c.B) > int(c.R)+40 }
func reddish(c color.NRGBA) bool { return int(c.R) > int(c.B)+40 }

func TestCirclesAreRound(t *testing.T) {
	circle := num.Map(num.Linspace(0, 2*math.Pi, 200), func(a float64) complex128 { return cmplx.Rect(0.9, a) })
	for name, f := range map[string]*Figure{
		"Equal": New("x", "y").Path("", circle).Equal().Size(7, 3),
		"fixed": Plane().Path("", circle).XRange(-1, 4).YRange(-1, 1),
		"Smith": Row(Smith().Path("", circle), New("", "")).Size(9, 3),
	} {
		if box, _ := where(drawn(f), bluish); box.Dx() < 80 || math.Abs(float64(box.Dx()-box.Dy())) > 2 {
			t.Errorf("%s: the circle takes %v", name, box.Size())
		}
	}
}

func TestPointsAndALineOverThemBothShow(t *testing.T) {
	for _, n := range []int{30, 400, 3000, 20000} {
		z := num.Map(num.Linspace(2.25e9, 2.65e9, n), resonance)
		for name, f := range map[string]*Figure{
			"points first": Plane(z).Path("", z),
			"line first":   Plane().Path("", z).Scatter("", z).Color("#d55e00", "#0072b2"),
		} {
			_, points := where(drawn(f), bluish)
			if _, line := where(drawn(f), reddish); points < 400 || line < 400 {
				t.Errorf("%s, %d: %d pixels of points and %d of the line", name, n, points, line)
			}
		}
	}
}

func TestALongLineKeepsItsPeaks(t *testing.T) {
	ends, _ := where(drawn(New("", "").Line("", []float64{0, 1e6}, []float64{-50, 100})), bluish)
	for name, y := range map[string][]float64{"quiet": make([]float64, 1e6+1), "noisy": num.Real(noise(1e6+1, 3))} {
		y[123457], y[876543] = 100, -50
		f := New("", "").Line("", nil, y)
		if box, _ := where(drawn(f), bluish); math.Abs(float64(box.Min.Y-ends.Min.Y)) > 1 || math.Abs(float64(box.Max.Y-ends.Max.Y)) > 1 {
			t.Errorf("%s: the line spans %v, and its values %v", name, box, ends)
		}
		if size := len(Must(f.render(".svg", printDPI))); size > 1e6 {
			t.Errorf("%s: its SVG has %d bytes", name, size)
		}
	}
}

func TestSeriesTakeANameAColourAndADash(t *testing.T) {
	res := Must(xorNet().Train(cvnn.XOR()).Validate(cvnn.XOR()).Run(t.Context()))
	names := func(f *Figure) string {
		return fmt.Sprint(num.Map(f.entries(), func(e entry) string { return e.name }))
	}
	for want, f := range map[string]*Figure{
		"[a a, validation b b, validation]": Loss(res, res).Name("a", "b"),
		"[mine mine, validation]":           Loss(res).Name("mine"),
		"[]":                                Loss(res).Name(""),
		"[p q]":                             New("", "").Path("", []complex128{1, 2}).Name("p").Level("", 1).Name("q"),
	} {
		if names(f) != want {
			t.Errorf("got %s, want %s", names(f), want)
		}
	}
	x, s := []float64{1, 2}, []complex128{1, 2i}
	_, solid := where(drawn(Bode(x, s).Color("red")), reddish)
	img := drawn(Bode(x, s).Color("red").Dash("--"))
	_, broken := where(img, reddish)
	if _, blue := where(img, bluish); blue > 0 || broken > solid*9/10 || broken < solid/3 {
		t.Errorf("%d blue pixels, and %d red ones of %d", blue, broken, solid)
	}
}

func TestFrequencyAxesCarryTheirUnit(t *testing.T) {
	s := []complex128{1, 2, 3}
	for want, f := range map[string]*Figure{
		"2.4 GHz":    Bode([]float64{2.3e9, 2.4e9, 2.5e9}, s),
		"2.4001 GHz": New("f (Hz)", "").Line("", []float64{2.4e9, 2.4005e9}, []float64{1, 2}),
		"100 kHz":    Bode([]float64{1e3, 1e5, 1e7}, s),
		"−5 MHz":     Spectrum(20e6, noise(64, 1)),
		"200 µs":     New("", "").Line("", []float64{0, 9e-4}, []float64{1, 2}).XUnit("s"),
		"2.45 GHz":   Bode([]float64{2300, 2400, 2500}, s).XUnit("MHz"),
		"1.5 s":      New("", "").Line("", []float64{0, 2000}, []float64{1, 2}).XUnit("ms"),
		"2 ms":       New("", "").Line("", []float64{0, 2000}, []float64{1, 2}).XUnit("us"),
		"0.4 dBm":    New("", "").Line("", []float64{0, 0.9}, []float64{1, 2}).XUnit("dBm"),
		"1500 min":   New("", "").Line("", []float64{0, 2000}, []float64{1, 2}).XUnit("min"),
		"10 kHz":     Bode([]float64{0, 1e3, 1e5, 1e7}, append(s, 4)),
		"10 MHz":     Heat("", num.Logspace(3, 9, 7), nil, mat.NewDense(1, 7, nil)).Labels("f (Hz)", ""),
		"2 GHz":      Heat("", []float64{1e9, 2e9, 5e9}, nil, mat.NewDense(1, 3, nil)).Labels("f (Hz)", ""),
	} {
		x, labels := f.axes().X, []string{}
		for _, tick := range x.Tick.Marker.Ticks(x.Min, x.Max) {
			labels = append(labels, tick.Label)
		}
		if !slices.Contains(labels, want) {
			t.Errorf("no %q among %q", want, labels)
		}
	}
}

func TestStackedAxesLineUp(t *testing.T) {
	f := Compare(nil, []complex128{1e-200, 1, 1i}, []complex128{1, 1, 1})
	stack := f.stack(draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 400, Y: 300}}})
	for i, a := range stack[1:] {
		if got, above := a.data(), stack[i].data(); math.Abs(float64(got.Min.X-above.Min.X))+math.Abs(float64(got.Max.X-above.Max.X)) > 0.1 || got.Max.Y > above.Min.Y {
			t.Errorf("%v lies under %v", got.Rectangle, above.Rectangle)
		}
	}
}

func TestBinsAreNumPys(t *testing.T) {
	edges, counts := binned([]float64{0, 1, 1, 2.5, 3, 4}, 4)
	if got := fmt.Sprint(edges, counts); got != "[0 1 2 3 4] [1 2 1 2]" {
		t.Error(got)
	}
}

func TestAwkwardValuesDrawInAnalyses(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, y := range [][]float64{{0}, {0, 0}, {1, nan}, {1, 0, nan, inf, -inf, 2}, {-1, -2}, {1, 1 + 3e-16}, {math.MaxFloat64, -math.MaxFloat64, 5e-324}, {5e-324, 1e-320}} {
		z := num.Complex(y, y)
		all := Grid(4, Bode(y, z), Smith().Path("", z), Plane(z), Histogram(y, 5), Histogram(y, 5).LogY(), Compare(y, z, z), Compare(y, y, y),
			New("", "").ErrorBars("", y, y, num.Abs(y)).Band("", y, y, num.Abs(y)).Bars("", y, y), Heat("", nil, []float64{1}, mat.NewDense(1, len(y), y)).LogX())
		if inked(t, all) == 0 {
			t.Errorf("%v gives a blank figure", y)
		}
	}
}

func TestBadInputToAnAnalysisIsAnError(t *testing.T) {
	one, two := []float64{1}, []float64{1, 2}
	for want, f := range map[string]*Figure{
		"2 frequencies and a response of 1": Bode(two, []complex128{1}), "needs frequencies": Bode(nil),
		"finite values": Histogram(nil, 3), "1 labels and 2 heights": Bars([]string{"a"}, two),
		"2 error bars": New("", "").ErrorBars("", nil, one, two), "negative": New("", "").ErrorBars("", nil, one, []float64{-1}),
		"2 upper": New("", "").Band("", nil, one, two), "2 values of x and 1": New("", "").Band("", two, one, one),
		"at least 8": Spectrum(1, two), "sample 0 is NaN": Spectrum(1, []float64{math.NaN()}), "positive sample rate": Spectrum(0, two),
		"with entries": Heat("", nil, nil, nil), "for 1 columns": Heat("", two, nil, mat.NewDense(1, 1, nil)),
		"not 2, 1 and 1": Compare(two, one, one), "no network": Fit(nil, cvnn.XOR()),
		"is no colour": Row(Smith(nil)).Color("reddish"), "is no dash": Smith(nil).Dash("~"), "2 values for 1 series": Smith(nil).Name("a", "b"),
		"cannot be logarithmic": Plane().LogX(), "axis of names": Bars([]string{"a"}, one).LogX(), "grid has no axes": Row(Plane()).Line("", one, one),
		"reflection coefficients": Smith([]complex128{50, 40 + 10i}), "is for a figure from Heat": Plane().ColorRange(0, 1),
		"low < high":      Heat("", nil, nil, mat.NewDense(1, 1, nil)).ColorRange(1, 1),
		"x holds 1 twice": Heat("", []float64{1, 1}, nil, mat.NewDense(1, 2, nil)), "y holds NaN": Heat("", nil, []float64{math.NaN()}, mat.NewDense(1, 1, nil)),
	} {
		testkit.WantError(t, f.Save(filepath.Join(t.TempDir(), "f.png")), want)
	}
}

func BenchmarkAMillionPoints(b *testing.B) {
	z := noise(1e6, 1)
	y, smooth := num.Real(z), num.Map(num.Linspace(0, 100, 1e6), math.Sin)
	for name, figure := range map[string]func() *Figure{
		"smooth line": func() *Figure { return New("", "").Line("", nil, smooth) },
		"noisy line":  func() *Figure { return New("", "").Line("", nil, y) },
		"scatter":     func() *Figure { return Plane(z) },
		"noisy path":  func() *Figure { return Plane().Path("", z) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(figure().render(".png", screenDPI))
			}
		})
	}
}

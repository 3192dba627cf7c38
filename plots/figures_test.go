package plots

import (
	"bytes"
	"image/png"
	"maps"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/internal/testkit"
)

func xorNet() *cvnn.Network {
	return Must(cvnn.NewMLP(2).Dense(4, cvnn.Tanh()).Dense(1, cvnn.Identity()).Build())
}

func gallery(t *testing.T) map[string]*Figure {
	net, data := xorNet(), cvnn.XOR()
	start, d := net.Weights(), Must(net.Derivatives(data))
	_, eigenvalues, _ := d.Eigenvalues()
	res := Must(net.Train(data).Method(cvnn.PseudoNewton()).Validate(data).Run(t.Context()))
	trials := Must(experiment.PaperXOR().Trials(6).Run(t.Context()))
	return map[string]*Figure{
		"loss": Loss(res), "steplengths": Steplengths(res), "curves": LossCurves(trials), "time": LossAgainstTime(trials),
		"iterations": Iterations(trials), "outcomes": Outcomes(trials), "network": Network(net), "regions": Regions(net, data),
		"profile":       Profile(Must(net.Objective(data)), start, d.Gradient, -1, 0.5),
		"row":           Row(Heatmap(d.Hww, net).Title("Hww"), Eigenvalues(eigenvalues).Title("γ, θ and ψ")),
		"domain":        Domain(cmplx.Tanh, -3-3i, 3+3i),
		"contour":       Contour(cmplx.Abs, -1-1i, 2+1i).Path("steps", []complex128{1.5 + 0.5i, 0.5, 0}),
		"field":         Field(polygon{0, 2, 2 + 1i, 1 + 1i, 1 + 2i, 2i}, "distance", cmplx.Abs),
		"constellation": Constellation(start, cvnn.NewClasses("a", "b", "c")),
	}
}

type polygon []complex128

func (p polygon) Outline() []complex128 { return p }

func TestFieldLooksOnlyWithinItsRegion(t *testing.T) {
	calls := 0
	f := Field(polygon{0, 1, 1i}, "u", func(z complex128) float64 {
		if calls++; real(z)+imag(z) > 1+1e-12 {
			t.Fatalf("asked for %v", z)
		}
		return 7 + 93*real(z)
	})
	if a := f.bar.axis; f.err != nil || calls < pixels*pixels/3 || a.Min != 5 || a.Max != 100 {
		t.Errorf("%d calls, a bar from %g to %g, and the error %v", calls, a.Min, a.Max, f.err)
	}
	testkit.WantError(t, Field(polygon{0, 1, 2}, "", cmplx.Abs).err, "area")
	testkit.WantError(t, Field(polygon{0, 1, 1i}, "", func(complex128) float64 { return math.NaN() }).err, "nowhere finite")
	testkit.WantError(t, Field(nil, "", nil).err, "needs a function")
}

func TestFieldKeepsASpikeOffItsScale(t *testing.T) {
	calls := 0
	f := Field(polygon{0, 1, 1i}, "u", func(z complex128) float64 {
		if calls++; calls == 500 {
			return 1e9
		}
		return real(z)
	})
	if f.bar.axis.Max > 1.1 || f.bar.label != "u, spikes cut off" {
		t.Errorf("the bar %q reaches %g", f.bar.label, f.bar.axis.Max)
	}
}

// inked returns the share of a figure's pixels that are not white.
func inked(t *testing.T, f *Figure) float64 {
	t.Helper()
	content, err := f.render(".png", 72)
	testkit.Check(t, err)
	img, count := Must(png.Decode(bytes.NewReader(content))), 0
	size := img.Bounds().Max
	for i := range size.X * size.Y {
		if r, g, b, _ := img.At(i%size.X, i/size.X).RGBA(); r&g&b != 0xffff {
			count++
		}
	}
	return float64(count) / float64(size.X*size.Y)
}

// Set CVNNLAB_FIGURES to keep the files and look at them.
func TestEveryFigureSavesInEveryFormat(t *testing.T) {
	dir := os.Getenv("CVNNLAB_FIGURES")
	if dir == "" {
		dir = t.TempDir()
	}
	figures := gallery(t)
	maps.Copy(figures, analysisGallery())
	for name, f := range figures {
		if share := inked(t, f); share < 0.02 {
			t.Errorf("%s is all but blank: %g", name, share)
		}
		for extension, magic := range map[string]string{".png": "\x89PNG", ".svg": "<?xml", ".pdf": "%PDF"} {
			path := filepath.Join(dir, name+extension)
			if testkit.Check(t, f.Save(path)); !bytes.HasPrefix(Must(os.ReadFile(path)), []byte(magic)) {
				t.Errorf("%s is not of its format", path)
			}
		}
	}
}

func TestAwkwardValuesDraw(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, y := range [][]float64{
		{}, {0}, {0, 0}, {nan, nan}, {inf, -inf}, {1, 0, nan, inf, 2}, {-1, -2}, {1, 1}, {1, 1 + 1e-16, 1 + 3e-16},
		{math.MaxFloat64, -math.MaxFloat64, 5e-324}, {5e-324, 1e-320},
	} {
		res := &cvnn.Result{Method: "m"}
		trial := experiment.Trial{Outcome: cvnn.Converged}
		z := []complex128{0}
		for i, v := range y {
			res.History = append(res.History, cvnn.Record{Iteration: i + 1, Loss: v, ValidationLoss: v})
			trial.Curve = append(trial.Curve, experiment.Point{Iteration: i, Loss: v, Elapsed: time.Duration(i)})
			z = append(z, complex(v, 0))
		}
		trials := &experiment.Results{Series: []experiment.Series{{Name: "a", Trials: []experiment.Trial{trial}}, {Name: "none"}}}
		byHand := New("x", "y").Line("a", y, y)
		byHand.Plot.Y.Scale = plot.LogScale{}
		all := Grid(4, New("x", "y").Line("a", y, y).Points("b", nil, y), New("x", "y").LogX().LogY().Line("a", y, y).Points("b", y, y), byHand,
			Loss(res), LossCurves(trials), Iterations(trials), Outcomes(trials), Eigenvalues(append(y, 0)),
			Heatmap(cvnn.Column(z), nil), Constellation(z, nil))
		if inked(t, all) == 0 {
			t.Errorf("%v gives a blank figure", y)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	var dense *mat.CDense
	for want, f := range map[string]*Figure{
		"check the error from Run": Loss(nil), "nil or empty": Outcomes(nil), "with a history": Steplengths(nil),
		"2 values of x and 1 of y": Row(New("", "").Line("a", []float64{1, 2}, []float64{1})),
		"lower left":               Domain(cmplx.Exp, 1, 0), "panicked: no": Contour(func(complex128) float64 { panic("no") }, 0, 1+1i),
		"with entries": Heatmap(dense, nil), "no network": Regions(nil, cvnn.XOR()), "from Build": Network(nil),
		"inches": New("", "").Size(0, 1), "start from New": nil, "one length": Profile(nil, nil, nil, 0, 1),
	} {
		testkit.WantError(t, f.Save(filepath.Join(t.TempDir(), "f.png")), want)
	}
	testkit.WantError(t, New("", "").Save("f.gif"), ".png, .svg or .pdf")
}

func TestTheFontHasOurSymbols(t *testing.T) {
	face := font.DefaultCache.Lookup(lettering(9, 0, 0).Font, 9)
	for _, r := range "μωγθψπ−×" {
		if index, _ := face.Face.GlyphIndex(nil, r); index == 0 {
			t.Errorf("no glyph for %q", r)
		}
	}
}

func TestOutsideANotebookFiguresBecomeFiles(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("CVNNLAB_FIGURES", dir)
	res := Must(Train(xorNet().Train(cvnn.XOR())))
	OK(Show(Loss(res), Slider("ω", []float64{1, 2}, func(float64) *Figure { return Loss(res) })))
	files := Must(filepath.Glob(filepath.Join(dir, "*")))
	if len(files) != 2 || res.Outcome != cvnn.Converged || strings.Count(string(Must(os.ReadFile(files[1]))), "data-src") != 2 {
		t.Errorf("%v wrote %v", res, files)
	}
}

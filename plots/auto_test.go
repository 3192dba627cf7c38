package plots

import (
	"image/color"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/auto"
	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/internal/testkit"
)

func TestAModelsFitHasABand(t *testing.T) {
	f, z := append(num.Linspace(2.25e9, 2.44e9, 20), num.Linspace(2.53e9, 2.65e9, 12)...), noise(40, 0.5)
	wave := num.Map(f, func(f float64) float64 { return math.Sin(f / 4e7) })
	for name, data := range map[string]*cvnn.Dataset{
		"response": Must(cvnn.NewDataset(num.Stack(f), num.Stack(num.Add(num.Map(f, resonance), noise(32, 0.03))))),
		"real":     Must(cvnn.NewDataset(num.Stack(f), num.Stack(num.Add(wave, num.Real(noise(32, 0.1)))))),
		"plane":    Must(cvnn.NewDataset(num.Stack(z), num.Stack(num.Add(num.Map(z, cmplx.Sin), noise(41, 0.05)[1:])))),
	} {
		model := Must(Auto(auto.Fit(data).MaxWeights(20)))
		tinted := func(f *Figure) int {
			_, count := where(drawn(f), func(c color.NRGBA) bool { return max(c.R, c.G, c.B)-min(c.R, c.G, c.B) > 15 })
			return count
		}
		if with, without := tinted(Fit(model, data)), tinted(Fit(model.Network, data)); with < 3*without {
			t.Errorf("%s: %d coloured pixels with a band, and %d without", name, with, without)
		}
		if dir := os.Getenv("CVNNLAB_FIGURES"); dir != "" {
			testkit.Check(t, Row(Fit(model, data), searchStatus(1, model.Candidates, model.Chosen).figure).Save(filepath.Join(dir, "auto-"+name+".png")))
		}
	}
	testkit.WantError(t, Fit("model", cvnn.XOR()).Save(testkit.File(t, "f.png", "")), "not a string")
}

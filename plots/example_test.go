package plots_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots"
)

// save stands for a notebook's display: it draws the figure, and prints any error.
func save(f *plots.Figure) {
	dir := plots.Must(os.MkdirTemp("", "figure"))
	defer func() { _ = os.RemoveAll(dir) }()
	fmt.Println(f.Save(filepath.Join(dir, "figure.png")))
}

func ExampleBode() {
	f := num.Linspace(2.3e9, 2.6e9, 301)
	s11 := num.Map(f, func(f float64) complex128 {
		z := complex(35, 600*(f/2.45e9-2.45e9/f))
		return (z - 50) / (z + 50)
	})
	save(plots.Row(plots.Bode(f, s11), plots.Smith(s11)).Name("S11").Color("crimson"))
	// Output: <nil>
}

func ExampleCompare() {
	x, y := []float64{0, 1, 2, 3}, []complex128{1, 1 + 1i, 1.1 + 2i, 0.9 + 3i}
	basis := num.Vander(x, 2)
	line := num.MatMul(basis, plots.Must(num.Solve(basis, num.Stack(y))))
	save(plots.Compare(x, y, num.Col(line, 0)))
	// Output: <nil>
}

func ExampleFit() {
	x := num.Linspace(-2, 2, 30)
	data := plots.Must(cvnn.NewDataset(num.Stack(x), num.Stack(num.Map(x, math.Atan))))
	net := plots.Must(cvnn.NewMLP(1).Dense(2, cvnn.Tanh()).Dense(1, cvnn.Identity()).Build())
	plots.Must(net.Train(data).MaxIterations(30).Run(context.Background()))
	save(plots.Fit(net, data))
	// Output: <nil>
}

func ExampleSpectrum() {
	const rate = 48e3
	tone := num.Map(num.Linspace(0, 4095/rate, 4096), func(t float64) float64 { return math.Sin(2 * math.Pi * 1e3 * t) })
	save(plots.Row(plots.Spectrum(rate, tone), plots.Histogram(tone, 20)))
	// Output: <nil>
}

func ExampleHeat() {
	units, decays := []float64{4, 8, 12}, []float64{1e-7, 1e-4}
	loss := mat.NewDense(2, 3, []float64{0.3, 0.1, 0.2, 0.4, 0.2, 0.15})
	save(plots.Row(plots.Heat("loss", units, decays, loss), plots.Bars([]string{"4", "8", "12"}, loss.RawRowView(0))))
	// Output: <nil>
}

func ExampleFigure_ErrorBars() {
	omega, rate, half := []float64{0.2, 0.5, 0.8}, []float64{0.7, 0.85, 0.9}, []float64{0.09, 0.07, 0.06}
	save(plots.New("ω", "rate").ErrorBars("measured", omega, rate, half).Dash("--"))
	save(plots.New("ω", "rate").Band("measured", omega, rate, half[:2]))
	// Output:
	// <nil>
	// plots: band "measured" has 3 lower values and 2 upper ones
}

func ExampleFigure_ColorRange() {
	angle, frequency := []float64{-30, 0, 30}, []float64{0.9e9, 2.4e9}
	gain := mat.NewDense(2, 3, []float64{-12, 3, -12, -64, 2, -58})
	save(plots.Heat("gain (dBi)", angle, frequency, gain).ColorRange(-30, 3).Labels("angle (°)", "frequency (Hz)"))
	// Output: <nil>
}

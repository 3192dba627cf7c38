package plots

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/display"
	"example.com/cvnnlab/internal/testkit"
)

func TestAMissingCharacterIsDrawnAsABox(t *testing.T) {
	drawn := func(label string) string { return string(Must(New("x", "y").Title(label).render(".png", screenDPI))) }
	if drawn("温") == drawn(" ") {
		t.Error("it is blank")
	}
}

func TestShowingNothingIsAnError(t *testing.T) {
	for _, item := range []any{(*plot.Plot)(nil), (*mat.Dense)(nil), (*cvnn.Dataset)(nil), (*cvnn.Derivatives)(nil)} {
		testkit.WantError(t, show(item), "is nil")
	}
}

func TestWhatCannotBeDrawnFailsTheCell(t *testing.T) {
	var failure error
	display.Fail = func(err error) { failure = err }
	defer func() { display.Fail = nil }()
	bad := New("", "").Line("", []float64{1, 2}, []float64{1})
	for _, item := range []any{bad, Row(New("", ""), bad), []*Figure{bad}, Slider("ω", []float64{1}, func(float64) *Figure { return bad })} {
		failure = nil
		_ = Show(item)
		testkit.WantError(t, failure, "2 values of x and 1 of y")
	}
}

func ExampleShow() {
	type fit struct {
		Name   string
		Errors []int
	}
	OK(Show(mat.NewDense(1, 2, []float64{1, 4.5}), &fit{"long", make([]int, 500)}))
	// Output:
	// 1 × 2
	//    0    1
	// 0  1  4.5
	//
	// plots.fit{Name: long, Errors: [0 0 0 0 0 … 0 0 0 0 0] (500 values)}
}

func ExampleConfusion() {
	classes := cvnn.NewClasses("off", "on")
	data := Must(cvnn.NewDataset(cvnn.XOR().Inputs(), Must(classes.OneHot([]string{"off", "on", "on", "off"}))))
	net := Must(cvnn.NewMLP(2).Dense(4, cvnn.SplitTanh()).Dense(2, cvnn.Identity()).Classes(classes).Build())
	Must(net.Train(data).Run(context.Background()))
	dir := Must(os.MkdirTemp("", "figure"))
	defer func() { _ = os.RemoveAll(dir) }()
	fmt.Println(Confusion(net, data).Save(filepath.Join(dir, "confusion.png")))
	// Output: <nil>
}

func ExampleField() {
	squared := func(z complex128) float64 { return real(z) * real(z) }
	disc := Must(bvp.Laplace(bvp.Arc(0, 1, 0, 2*math.Pi).Dirichlet(squared)).Solve(context.Background()))
	dir := Must(os.MkdirTemp("", "figure"))
	defer func() { _ = os.RemoveAll(dir) }()
	fmt.Println(Field(disc, "u", disc.Value).Save(filepath.Join(dir, "disc.png")))
	// Output: <nil>
}

func ExampleShow_long() {
	type point struct {
		Frequency float64
		S11       complex128
	}
	var sweep []point
	for k := range 101 {
		sweep = append(sweep, point{75.35e9 + 1e6*float64(k), complex(float64(k)/8, 1)})
	}
	OK(Show(sweep))
	// Output:
	// 101 × 2
	//       Frequency        S11
	//   0   7.535e+10       0+1i
	//   1  7.5351e+10   0.125+1i
	//   2  7.5352e+10    0.25+1i
	//   3  7.5353e+10   0.375+1i
	//   4  7.5354e+10     0.5+1i
	//   …           …          …
	//  96  7.5446e+10      12+1i
	//  97  7.5447e+10  12.125+1i
	//  98  7.5448e+10   12.25+1i
	//  99  7.5449e+10  12.375+1i
	// 100   7.545e+10    12.5+1i
}

package plots

import (
	"flag"
	"fmt"
	"image"
	"image/color"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/cvnn/num"
)

var rounds = flag.Int("rounds", 1, "rounds of generated figures")

// view is a drawn figure. It places values in the top axes from their ends alone, as a reader would.
type view struct {
	*image.RGBA
	stack []*axes
	frame vg.Rectangle
}

func look(t *testing.T, f *Figure) view {
	t.Helper()
	if err := f.problem(); err != nil {
		t.Fatal(err)
	}
	c := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(72)) // a pixel is a point
	area := draw.Crop(draw.New(c), margin, -margin, margin, -margin)
	f.draw(draw.New(c), 0)
	if f.bar != nil {
		area.Max.X -= f.bar.room()
	}
	stack := f.stack(area)
	top := *stack[0]
	return view{c.Image().(*image.RGBA), stack, top.data().Rectangle}
}

func (v view) pixel(x, y float64) image.Point {
	share := func(a plot.Axis, value float64) vg.Length {
		if _, linear := a.Scale.(plot.LinearScale); linear {
			return vg.Length((value - a.Min) / (a.Max - a.Min))
		}
		return vg.Length(math.Log(value/a.Min) / math.Log(a.Max/a.Min))
	}
	size := v.frame.Size()
	return image.Pt(int(v.frame.Min.X+size.X*share(v.stack[0].X, x)), int(vg.Length(v.Rect.Max.Y)-v.frame.Min.Y-size.Y*share(v.stack[0].Y, y)))
}

// find returns the bounds of the pixels within the top axes that pass a test.
func (v view) find(passes func(color.NRGBA) bool) image.Rectangle {
	inside := image.Rect(int(v.frame.Min.X), v.Rect.Max.Y-int(v.frame.Max.Y), int(v.frame.Max.X)+1, v.Rect.Max.Y-int(v.frame.Min.Y)+1)
	box, _ := where(v.SubImage(inside), passes)
	return box
}

func red(c color.NRGBA) bool    { return int(c.R) > int(max(c.G, c.B))+35 }
func yellow(c color.NRGBA) bool { return int(min(c.R, c.G)) > int(c.B)+100 }

// places returns five rising values, evenly spaced, by decades or unevenly.
func places(rng *rand.Rand) []float64 {
	v := [][]float64{{1, 2, 3, 4, 5}, {1, 10, 100, 1e3, 1e4}, {1, 1.4 + rng.Float64(), 3, 3.5 + rng.Float64(), 8}}[rng.IntN(3)]
	return num.Scale(math.Pow10(rng.IntN(19)-9), v)
}

// Each case draws a mark at (x[3], y[3]), and says which sides of its pixels' bounds lie about that point.
func TestMarksLieAtTheirValues(t *testing.T) {
	const centre, topCentre, topRight, middle, covers = "centre", "top centre", "top right", "middle", "covers"
	rng := rand.New(rand.NewPCG(19, 1))
	for round := range 8 * *rounds {
		x, y := places(rng), places(rng)
		px, py, none := x[3:4], y[3:4], math.NaN()
		hot, order := mat.NewDense(5, 5, nil), rng.Perm(5)
		hot.Set(3, slices.Index(order, 3), 1)
		blank := func() *Figure { return New("", "").Size(3.5, 2.5).Points("", x, y).Color("white") }
		for _, c := range []struct {
			name, side string
			f          *Figure
		}{
			{"Points", centre, blank().Points("", px, py).Color("red")},
			{"Line", topRight, blank().Line("", x[2:4], y[2:4]).Color("red")},
			{"ErrorBars", topCentre, blank().ErrorBars("", px, num.Scale(0.9, py), num.Scale(0.1, py)).Color("red")},
			{"Band", topRight, blank().Band("", x[2:4], make([]float64, 2), []float64{y[3], y[3]}).Color("red")},
			{"Level", middle, blank().Level("", y[3]).Color("red")},
			{"Bars", topCentre, blank().Bars("", x[2:], []float64{none, y[3], none}).Color("red")},
			{"Heat", covers, Heat("", num.Map(order, func(i int) float64 { return x[i] }), y, hot).Size(4, 2.5)},
			{"Points on Heat", centre, Heat("", x, y, mat.NewDense(5, 5, nil)).Size(4, 2.5).Points("", px, py).Color("red")},
		} {
			if round&1 != 0 {
				c.f.LogX()
			}
			if round&2 != 0 {
				c.f.LogY()
			}
			if round&4 != 0 {
				c.f.XRange(0.3*x[2], 1.7*x[4]).YRange(0.5*y[3], 2*y[3])
			}
			v := look(t, c.f)
			box, want := v.find(red), v.pixel(x[3], y[3])
			got, slack := box.Min.Add(box.Max).Div(2), 2
			switch c.side {
			case topCentre:
				got.Y, slack = box.Min.Y, 3
			case topRight:
				got = image.Pt(box.Max.X, box.Min.Y)
			case middle:
				got.X = want.X
			case covers:
				box = v.find(yellow)
				others := []image.Point{v.pixel(x[2], y[3]), v.pixel(x[4], y[3]), v.pixel(x[3], y[2]), v.pixel(x[3], y[4])}
				if want.In(box.Inset(-1)) && !slices.ContainsFunc(others, func(p image.Point) bool { return p.In(box) }) {
					continue
				}
				slack = -1
			}
			if off := got.Sub(want); box.Empty() || max(off.X, -off.X, off.Y, -off.Y) > slack {
				t.Errorf("round %d, %s of %v and %v: the mark takes %v, and belongs at %v", round, c.name, x, y, box, want)
			}
		}
	}
}

func TestHeatKeepsAThinStripeInItsPlace(t *testing.T) {
	for _, n := range []int{100, 20000} {
		m := mat.NewDense(1, n, nil)
		m.Set(0, n/2, 1)
		v := look(t, Heat("", num.Linspace(0, float64(n-1), n), []float64{1}, m).LogX())
		if box, want := v.find(yellow), v.pixel(float64(n/2), 1); !want.In(box.Inset(-1)) || box.Dx() > 3 {
			t.Errorf("of %d: the stripe takes %v, and belongs at %v", n, box, want)
		}
	}
}

func TestBarsOnALogAxisAreWholeAndEquallyWide(t *testing.T) {
	x, widths := []float64{1e3, 1e4, 1e5, 1e6}, []int{}
	for k := range x {
		heights := slices.Repeat([]float64{math.NaN()}, len(x))
		heights[k] = 1
		v := look(t, New("", "").Bars("", x, heights).LogX())
		box := v.find(bluish)
		if widths = append(widths, box.Dx()); math.Abs(float64(box.Min.X+box.Max.X)/2-float64(v.pixel(x[k], 1).X)) > 1.5 {
			t.Errorf("the bar at %g takes %v", x[k], box)
		}
	}
	if slices.Min(widths) < 50 || slices.Max(widths) > slices.Min(widths)+2 {
		t.Errorf("the widths are %v", widths)
	}
}

func TestBarsFromZeroShowOnALogAxis(t *testing.T) {
	v := look(t, Histogram([]float64{0, 0.01, 0.1, 9, 10}, 2).LogX())
	if at := v.pixel(0.1, 2.5); !at.In(v.find(bluish)) {
		t.Errorf("the first bin does not cover %v", at)
	}
	trials := &experiment.Results{Series: []experiment.Series{{Name: "a", Trials: slices.Repeat([]experiment.Trial{{Outcome: cvnn.Converged}}, 40)}}}
	if x := Outcomes(trials).LogX().axes().X; x.Min >= 1 || x.Max != 40 {
		t.Errorf("40 trials lie on an axis from %g to %g", x.Min, x.Max)
	}
}

func TestADeepZoomKeepsALinesSlope(t *testing.T) {
	v := look(t, New("", "").Line("", []float64{0, 1e8}, []float64{0, 1e7}).XRange(0, 1).YRange(0, 1))
	if box, want := v.find(bluish), v.pixel(1, 0.1); math.Abs(float64(box.Min.Y-want.Y)) > 2 {
		t.Errorf("the line takes %v, and ends at %v", box, want)
	}
}

func TestZeroOnALogAxisIsMarkedAndNotJoined(t *testing.T) {
	x, y := []float64{1, 2, 3}, []float64{1, 1e-3, 0}
	for name, f := range map[string]*Figure{"Line": New("", "").Line("", x, y), "Points": New("", "").Points("", x, y)} {
		v := look(t, f.LogY().YRange(1e-6, 2))
		last, floor := v.pixel(2, 1e-3), v.pixel(3, 1e-6)
		mark, _ := where(v.SubImage(image.Rect(last.X+5, 0, v.Rect.Max.X, v.Rect.Max.Y)), bluish)
		within := color.NRGBAModel.Convert(v.At(floor.X, floor.Y-4)).(color.NRGBA)
		if !floor.In(mark.Inset(-2)) || mark.Dx() > 9 || mark.Dy() > 9 || mark.Max.Y > floor.Y+2 || within.R < 128 {
			t.Errorf("%s: the zero takes %v, about %v, with %v within", name, mark, floor, within)
		}
	}
}

func TestScalesAndRangesReachAGridsFigures(t *testing.T) {
	line, chart := New("", "").Line("", []float64{1, 100}, []float64{1, 100}), Smith()
	if err := Row(line, chart).LogX().LogY().XRange(2, 3).YRange(4, 5).problem(); err != nil {
		t.Error(err)
	}
	if a := line.axes(); a.X.Min != 2 || a.Y.Max != 5 || a.X.Scale == (plot.LinearScale{}) || a.Y.Scale == (plot.LinearScale{}) {
		t.Error(a.X.Min, a.Y.Max, a.X.Scale, a.Y.Scale)
	}
}

func delay(x []float64, turns float64) []complex128 {
	return num.Map(x, func(x float64) complex128 { return cmplx.Rect(1, -2*math.Pi*turns*x) })
}

func TestCompareShowsTheDatasOwnPhase(t *testing.T) {
	x := num.Linspace(0, 1, 200)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
	for _, turns := range []float64{0, 3, 10} {
		phase := Compare(x, delay(x, turns), delay(x, 10)).below[0]
		if off := num.RMS(num.Add(phase.layers[0].y, num.Scale(360*turns, x))); off > 1e-9 || math.Abs(phase.y.Low+3600) > 1e-9 {
			t.Errorf("of %g turns: the data are off by %g°, and the model ends at %g°", turns, off, phase.y.Low)
		}
	}
	// Weak samples at the start slip by a turn, and the model still meets the strong ones.
	data, model := phases([]int{0, 1, 2, 3}, []complex128{0.01, 0.01i, -0.01 - 0.01i, 1}, []complex128{1, 1, 1, 1})
	if data[3] != 360 || model[3] != 360 {
		t.Error(data, model)
	}
}

func TestRoundingDoesNotSetARange(t *testing.T) {
	x := num.Linspace(0, 1, 200)
	s := delay(x, 10)
	null := slices.Concat(s[:199], []complex128{1e-16})
	steep := num.Complex(num.Logspace(0, -20, 200), nil)
	for name, c := range map[string]struct {
		f         *Figure
		low, high float64 // bounds of the axis's lower end
	}{
		"flat":       {Bode(x, s), -2, -0.5},
		"flat data":  {Compare(x, s, s), -2, -0.5},
		"flat phase": {Bode(x, num.Mul(s, delay(x, -10))).below[0], -2, -0.5},
		"residual":   {Compare(x, delay(x, 0), s).below[1], -60, -10},
		"null":       {Bode(x, null), -2, -0.5},
		"steep":      {Bode(x, steep), -420, -400},
	} {
		if got := c.f.axes().Y.Min; got < c.low || got > c.high {
			t.Errorf("%s: the axis starts at %g", name, got)
		}
	}
}

func TestStackedAxesFitAZoom(t *testing.T) {
	x := num.Linspace(0, 1, 201)
	s := num.Mul(delay(x, 10), num.Complex(num.Logspace(0, -5, 201), nil))
	stack := look(t, Bode(x, s).XRange(0.5, 0.6)).stack
	if db, phase := stack[0].Y, stack[1].Y; math.Abs(db.Min+60) > 1 || math.Abs(db.Max+50) > 1 || math.Abs(phase.Min+2160) > 36 || math.Abs(phase.Max+1800) > 36 {
		t.Error(db.Min, db.Max, phase.Min, phase.Max)
	}
	if db := look(t, Bode(x, s).XRange(0.5, 0.6).YRange(-90, 0)).stack[0].Y; db.Min != -90 {
		t.Error(db.Min)
	}
}

func TestHeatsColoursSpanItsValues(t *testing.T) {
	of := func(label string, values ...float64) *Figure {
		return Heat(label, nil, nil, mat.NewDense(1, len(values), values))
	}
	for want, f := range map[string]*Figure{
		"-64 3 false": of("", -64, 3), "-20 15 false": of("gain (dBi)", -20, 15), "-2 2 true": of("", -2, 1),
		"-40 0 false": Row(of("", -2, 1), Plane()).ColorRange(-40, 0).panels[0], "-5 5 true": of("", 0, 1).ColorRange(-5, 5),
	} {
		if got := fmt.Sprint(f.bar.axis.Min, f.bar.axis.Max, f.bar.of(0) == diverging.at(0.5)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

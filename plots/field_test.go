package plots

import (
	"math"
	"math/cmplx"
	"testing"
)

type pierced struct{ polygon }

func (pierced) Holes() [][]complex128 { return [][]complex128{{1 + 1i, 1 + 2i, 2 + 2i, 2 + 1i}} }

func TestFieldLeavesHolesEmpty(t *testing.T) {
	f := Field(pierced{polygon{0, 3, 3 + 3i, 3i}}, "u", func(z complex128) float64 {
		if max(math.Abs(real(z)-1.5), math.Abs(imag(z)-1.5)) < 0.5 {
			t.Errorf("asked for %v", z)
		}
		return real(z)
	})
	if with, without := inked(t, f), inked(t, Field(polygon{0, 3, 3 + 3i, 3i}, "u", func(z complex128) float64 { return real(z) })); math.Abs(with/without-8.0/9) > 0.03 {
		t.Errorf("the hole leaves %g of the ink", with/without)
	}
}

func TestFieldStretchesASlenderRegion(t *testing.T) {
	for _, region := range []polygon{{0, 500, 500 + 1i, 1i}, {0, 1, 1 + 500i, 500i}} {
		if share := inked(t, Field(region, "u", cmplx.Abs)); share < 0.35 {
			t.Errorf("%v fills %g of its figure", region, share)
		}
	}
}

func TestFieldTellsASingularCornerFromAPeak(t *testing.T) {
	square := polygon{0, 1, 1 + 1i, 1i}
	singular := Field(square, "u", func(z complex128) float64 { return math.Pow(cmplx.Abs(z), -0.3) })
	if singular.bar.axis.Max > 3.2 || singular.bar.label != "u, spikes cut off" {
		t.Errorf("the bar %q reaches %g", singular.bar.label, singular.bar.axis.Max)
	}
	peak := Field(square, "u", func(z complex128) float64 { return math.Exp(-20 * cmplx.Abs(z)) })
	if peak.bar.axis.Max < 0.95 || peak.bar.label != "u" {
		t.Errorf("the bar %q reaches %g", peak.bar.label, peak.bar.axis.Max)
	}
}

// pinhole is a plate of 100 by 100 with a hole of radius 1.
type pinhole struct{ polygon }

func (pinhole) Holes() [][]complex128 {
	hole := make([]complex128, 96)
	for k := range hole {
		hole[k] = cmplx.Rect(1, -2*math.Pi*float64(k)/96)
	}
	return [][]complex128{hole}
}

var plateWithPinhole = pinhole{polygon{-50 - 50i, 50 - 50i, 50 + 50i, -50 + 50i}}

func TestFieldReachesAPeakOnTheBoundaryOrSaysSo(t *testing.T) {
	hole := Field(plateWithPinhole, "u", func(z complex128) float64 { return 100 + 195*math.Pow(cmplx.Abs(z), -8) })
	load := func(peak float64) *Figure {
		return Field(polygon{0, 100, 100 + 10i, 10i}, "u", func(z complex128) float64 {
			return real(z) + peak*math.Exp(-math.Pow(cmplx.Abs(z-(37.1+10i))/0.05, 2))
		})
	}
	if hole.bar.axis.Max != 300 || hole.bar.label != "u" {
		t.Errorf("the hole's bar %q reaches %g", hole.bar.label, hole.bar.axis.Max)
	}
	if bar := load(300).bar; bar.axis.Max != 340 || bar.label != "u" {
		t.Errorf("the load's bar %q reaches %g", bar.label, bar.axis.Max)
	}
	if bar := load(1e5).bar; bar.axis.Max > 200 || bar.label != "u, spikes cut off" {
		t.Errorf("the spike's bar %q reaches %g", bar.label, bar.axis.Max)
	}
}

func TestFieldSamplesAZoomAfresh(t *testing.T) {
	f := Field(plateWithPinhole, "x", func(z complex128) float64 { return real(z) }).XRange(-3, 3).YRange(-3, 3)
	if inked(t, f); f.field.shown != (window{-3 - 3i, 3 + 3i}) || f.field.img.Bounds().Dx() < pixels-1 || f.bar.axis.Max != 3 {
		t.Errorf("it shows %v, with a bar to %g", f.field.shown, f.bar.axis.Max)
	}
}

func TestASlenderFieldKeepsItsShapeInATallFigure(t *testing.T) {
	beam := func() *Figure { return Field(polygon{0, 10, 10 + 1i, 1i}, "u", cmplx.Abs) }
	if low, tall := inked(t, Row(beam()).Size(4.6, 2)), inked(t, Row(beam()).Size(4.6, 6)); math.Abs(3*tall/low-1) > 0.1 {
		t.Errorf("three times the height has %g times the ink", 3*tall/low)
	}
}

type unsolved struct{ polygon }

func (unsolved) Warning() string { return "not reached" }

func TestFieldWarnsOfAFailedSolution(t *testing.T) {
	square := polygon{0, 1, 1 + 1i, 1i}
	if bad, good := Field(unsolved{square}, "u", cmplx.Abs).entries(), Field(square, "u", cmplx.Abs).entries(); len(bad) != 1 || bad[0].name != "not reached" || len(good) != 0 {
		t.Errorf("the legends are %v and %v", bad, good)
	}
}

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

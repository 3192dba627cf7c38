package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/glyphs"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func faded(c color.NRGBA, alpha float64) color.NRGBA {
	c.A = uint8(255 * alpha)
	return c
}

var (
	// palette is Okabe and Ito's, which stays distinct under colour blindness.
	palette = []color.NRGBA{rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xe69f00), rgb(0xcc79a7), rgb(0x56b4e9), rgb(0x000000), rgb(0x999999)}
	ink     = rgb(0x222222)
	faint   = rgb(0xe6e6e6)
	white   = rgb(0xffffff)
	dashed  = []vg.Length{4, 2.5}

	// viridis; ColorBrewer's blue to red; and a cycle for phase that runs from blue to orange through light and dark.
	sequential = ramp{rgb(0x440154), rgb(0x472d7b), rgb(0x3b528b), rgb(0x2c728e), rgb(0x21918c), rgb(0x28ae80), rgb(0x5ec962), rgb(0xaddc30), rgb(0xfde725)}
	diverging  = ramp{rgb(0x2166ac), rgb(0x67a9cf), rgb(0xd1e5f0), rgb(0xf7f7f7), rgb(0xfddbc7), rgb(0xef8a62), rgb(0xb2182b)}
	cyclic     = ramp{rgb(0x33204a), rgb(0x2f55a4), rgb(0x56a8dc), rgb(0xa9d3e6), rgb(0xf4f1e8), rgb(0xf2cd7a), rgb(0xe08a2e), rgb(0x9c3d3a), rgb(0x33204a)}
)

// ramp is a colour scale over [0, 1].
type ramp []color.NRGBA

// at gives grey for NaN.
func (r ramp) at(t float64) color.NRGBA {
	if math.IsNaN(t) {
		return rgb(0xbbbbbb)
	}
	t = min(max(t, 0), 1) * float64(len(r)-1)
	i := min(int(t), len(r)-2)
	return mix(r[i], r[i+1], t-float64(i))
}

func mix(a, b color.NRGBA, t float64) color.NRGBA {
	channel := func(x, y uint8) uint8 { return uint8(math.Round(float64(x) + t*(float64(y)-float64(x)))) }
	return color.NRGBA{channel(a.R, b.R), channel(a.G, b.G), channel(a.B, b.B), 255}
}

func lettering(size vg.Length, x draw.XAlignment, y draw.YAlignment) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, XAlign: x, YAlign: y, Handler: glyphs.Typesetter{}}
}

func styled() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.TextStyle, p.Title.Padding = lettering(11, draw.XCenter, draw.YTop), 6
	p.Legend.TextStyle = lettering(9, draw.XLeft, draw.YBottom)
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle, a.Label.Padding = lettering(10, draw.XCenter, draw.YBottom), 4
		a.Tick.Label = lettering(9, a.Tick.Label.XAlign, a.Tick.Label.YAlign)
		a.Padding, a.Tick.Length, a.Tick.Marker = 0, 4, axis.LinearTicks{}
		a.Color, a.Tick.Color = ink, ink
	}
	return p
}

// pen returns the style of the kth series: the colours in turn, and then again with dashes.
func pen(k int) draw.LineStyle {
	s := draw.LineStyle{Color: hue(k), Width: 1.5}
	if k/len(palette)%2 == 1 {
		s.Dashes = dashed
	}
	return s
}

func hue(k int) color.NRGBA { return palette[k%len(palette)] }

func dot(c color.Color, radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}}
}

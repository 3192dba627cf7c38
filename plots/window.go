package plots

import (
	"image"
	"image/color"
	"math/cmplx"

	"gonum.org/v1/plot/vg"

	"example.com/cvnnlab/plots/internal/raster"
)

// pixels is the longer side of a raster.
const pixels = 420

// window is a rectangle of the complex plane.
type window struct{ low, high complex128 }

func (w window) valid() bool {
	span := w.high - w.low
	return real(span) > 0 && imag(span) > 0 && finite(cmplx.Abs(span))
}

// points returns the centres of a raster's pixels, in the order of raster.Paint.
func (w window) points() (z []complex128) {
	span := w.high - w.low
	raster.Paint(pixels, pixels, func(u, v float64) color.NRGBA {
		z = append(z, w.low+complex(u*real(span), v*imag(span)))
		return white
	})
	return z
}

// figure returns the window with each of its points coloured by its index.
func (w window) figure(colour func(i int) color.NRGBA) *Figure {
	i := -1
	return rasterFigure(w, raster.Paint(pixels, pixels, func(_, _ float64) color.NRGBA { i++; return colour(i) }))
}

func rasterFigure(w window, img *image.NRGBA) *Figure {
	f := New("real part", "imaginary part").XRange(real(w.low), real(w.high)).YRange(imag(w.low), imag(w.high)).Size(4.9, 4)
	f.equal, f.bare = true, true
	return f.add(nil, nil, entry{}, picture{w, img}.paint)
}

type picture struct {
	window
	img *image.NRGBA
}

func (m picture) paint(c canvas) {
	whole := vg.Rectangle{Min: c.at(real(m.low), imag(m.low)), Max: c.at(real(m.high), imag(m.high))}
	if whole.Min.Y > whole.Max.Y { // an inverted axis
		whole.Min.Y, whole.Max.Y = whole.Max.Y, whole.Min.Y
	}
	raster.DrawClipped(c.Canvas, whole, m.img)
}

// Package raster paints the parts of a figure that are pictures: coloured fields, and series too
// dense to draw as shapes.
package raster

import (
	"image"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Paint colours each pixel by its centre, from (0, 0) at the lower left to (1, 1).
func Paint(width, height int, colour func(u, v float64) color.NRGBA) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for j := range height {
		for i := range width {
			img.SetNRGBA(i, j, colour((float64(i)+0.5)/float64(width), 1-(float64(j)+0.5)/float64(height)))
		}
	}
	return img
}

// DrawClipped draws the part of an image that lies within the axes.
func DrawClipped(c draw.Canvas, whole vg.Rectangle, img *image.NRGBA) {
	seen := vg.Rectangle{
		Min: vg.Point{X: max(whole.Min.X, c.Min.X), Y: max(whole.Min.Y, c.Min.Y)},
		Max: vg.Point{X: min(whole.Max.X, c.Max.X), Y: min(whole.Max.Y, c.Max.Y)},
	}
	if size, n := whole.Size(), img.Rect.Max; seen.Size().X > 0 && seen.Size().Y > 0 {
		c.DrawImage(seen, Paint(n.X, n.Y, func(u, v float64) color.NRGBA {
			x := (seen.Min.X - whole.Min.X + vg.Length(u)*seen.Size().X) / size.X
			y := (whole.Max.Y - seen.Min.Y - vg.Length(v)*seen.Size().Y) / size.Y
			return img.NRGBAAt(int(float64(x)*float64(n.X)), int(float64(y)*float64(n.Y)))
		}))
	}
}

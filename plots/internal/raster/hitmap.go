package raster

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// hitMap counts how often each cell of a fine grid over the axes is hit.
type hitMap struct {
	draw.Canvas
	width, height int
	scale         float64 // cells in a point
	hits          []uint8
}

// fine is the number of cells along a pixel's side.
const fine = 2

func newHitMap(c draw.Canvas) *hitMap {
	t := &hitMap{Canvas: c, scale: fine * Resolution(c) / 72}
	cells := func(side vg.Length) int { return fine * max(int(math.Ceil(t.scale*float64(side)/fine)), 1) }
	t.width, t.height = cells(c.Size().X), cells(c.Size().Y)
	t.hits = make([]uint8, t.width*t.height)
	return t
}

// Resolution returns a canvas's dots per inch. It may be the user's own, through Figure.Plot.
func Resolution(c vg.Canvas) float64 {
	switch c := c.(type) {
	case draw.Canvas:
		return Resolution(c.Canvas)
	case interface{ DPI() float64 }:
		return c.DPI()
	}
	return 300 // as for print
}

// place returns a point's cell, counted from the top left.
func (t *hitMap) place(p vg.Point) (x, y float64) {
	return min(max(t.scale*float64(p.X-t.Min.X), 0), float64(t.width)-0.5), min(max(t.scale*float64(t.Max.Y-p.Y), 0), float64(t.height)-0.5)
}

func paintLines(c draw.Canvas, style draw.LineStyle, lines [][]vg.Point) {
	t := newHitMap(c)
	for _, line := range lines {
		along := 0.0 // in cells
		for i := 1; i < len(line); i++ {
			x, y := t.place(line[i-1])
			x1, y1 := t.place(line[i])
			steps := math.Ceil(max(math.Abs(x1-x), math.Abs(y1-y), 1))
			dx, dy := (x1-x)/steps, (y1-y)/steps
			step := math.Hypot(dx, dy)
			for range int(steps) + 1 {
				if style.Dashes == nil || onDash(style, vg.Length(along/t.scale)) {
					t.hits[int(y)*t.width+int(x)] = 1
				}
				x, y, along = x+dx, y+dy, along+step
			}
			along -= step
		}
	}
	t.show(style.Color, min(style.Width, 1.2)/2)
}

// onDash reports whether the pen's centre is down at a distance along its line.
func onDash(style draw.LineStyle, along vg.Length) bool {
	var period vg.Length
	for _, d := range style.Dashes {
		period += d
	}
	along = vg.Length(math.Mod(float64(along), float64(period)))
	for i, d := range style.Dashes {
		if along -= d; along < 0 {
			return i%2 == 0 && along < -min(1, d/2) // the pen's own width makes up the rest
		}
	}
	return false
}

func paintDots(c draw.Canvas, style draw.GlyphStyle, points []vg.Point) {
	t := newHitMap(c)
	for _, p := range points {
		if x, y := t.place(p); c.Contains(p) {
			cell := &t.hits[int(y)*t.width+int(x)]
			*cell = min(*cell, 254) + 1
		}
	}
	t.show(style.Color, style.Radius)
}

// show draws a disc for each hit.
func (t *hitMap) show(colour color.Color, radius vg.Length) {
	ink := color.NRGBAModel.Convert(colour).(color.NRGBA)
	var opacity [32]float64 // under so many discs
	for n := range opacity {
		opacity[n] = 1 - math.Pow(1-float64(ink.A)/255, float64(n))
	}
	discs := t.spread(t.scale * float64(radius))
	img := image.NewNRGBA(image.Rect(0, 0, t.width/fine, t.height/fine))
	for y := range img.Rect.Max.Y {
		for x := range img.Rect.Max.X {
			sum := 0.0
			for k := range fine * fine {
				sum += opacity[min(int(discs[(fine*y+k/fine)*(t.width+1)+fine*x+k%fine]), len(opacity)-1)]
			}
			img.SetNRGBA(x, y, color.NRGBA{ink.R, ink.G, ink.B, uint8(255 * sum / (fine * fine))})
		}
	}
	size := vg.Point{X: vg.Length(float64(t.width) / t.scale), Y: vg.Length(float64(t.height) / t.scale)}
	t.DrawImage(vg.Rectangle{Min: vg.Point{X: t.Min.X, Y: t.Max.Y - size.Y}, Max: vg.Point{X: t.Min.X + size.X, Y: t.Max.Y}}, img)
}

// spread counts the hits within a radius of each cell, in rows that are one longer than the map's.
// It marks where each chord of a disc starts and ends, and then sums along the rows.
func (t *hitMap) spread(radius float64) []int32 {
	reach, stride := int(radius), t.width+1
	discs := make([]int32, stride*t.height)
	for dy := -reach; dy <= reach; dy++ {
		half := int(math.Sqrt(radius*radius - float64(dy*dy)))
		for y := max(0, -dy); y < min(t.height, t.height-dy); y++ {
			row := discs[(y+dy)*stride:][:stride]
			for x, n := range t.hits[y*t.width:][:t.width] {
				if n > 0 {
					row[max(x-half, 0)] += int32(n)
					row[min(x+half+1, t.width)] -= int32(n)
				}
			}
		}
	}
	for i := 1; i < len(discs); i++ { // each row sums to zero
		discs[i] += discs[i-1]
	}
	return discs
}

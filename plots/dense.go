package plots

import (
	"image"
	"image/color"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A series of very many points is first thinned to what can be seen. If it is still a thicket, it is
// painted into a picture, since a rasteriser's time grows with the square of an outline's crossings.
const (
	hair         vg.Length = 0.22  // what cannot be seen
	mostVertices           = 5000  // that are drawn as shapes
	mostInk      vg.Length = 20000 // likewise, of a line's length
)

// finiteRuns yields the start and end of each stretch in which all the slices are finite.
func finiteRuns(values ...[]float64) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		for first, i, n := 0, 0, len(values[0]); i <= n; i++ {
			whole := i < n
			for _, v := range values {
				whole = whole && finite(v[i])
			}
			if whole {
				continue
			}
			if i > first && !yield(first, i) {
				return
			}
			first = i + 1
		}
	}
}

// thinned returns a line's vertices. Of those that follow each other within a hair's width, it keeps
// the first, the lowest, the highest and the last, so no peak is lost.
func (c canvas) thinned(x, y []float64) (kept []vg.Point) {
	points := make([]vg.Point, len(x))
	for i := range points {
		points[i] = c.at(x[i], y[i])
	}
	for first, end := 0, 0; first < len(points); first = end {
		low, high := first, first
		for end = first + 1; end < len(points) && math.Abs(float64(points[end].X-points[first].X)) < float64(hair); end++ {
			if points[end].Y < points[low].Y {
				low = end
			} else if points[end].Y > points[high].Y {
				high = end
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), end - 1}) {
			if n := len(kept); n == 0 || distance(points[i], kept[n-1]) > hair {
				kept = append(kept, points[i])
			}
		}
	}
	return kept
}

func distance(p, q vg.Point) vg.Length { return vg.Length(math.Sqrt(float64(p.Sub(q).Dot(p.Sub(q))))) }

func length(lines [][]vg.Point) (sum vg.Length) {
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			sum += distance(line[i], line[i-1])
		}
	}
	return sum
}

// hitMap counts how often each cell of a fine grid over the axes is hit.
type hitMap struct {
	canvas
	width, height int
	scale         float64 // cells in a point
	hits          []uint8
}

// fine is the number of cells along a pixel's side.
const fine = 2

func (c canvas) newHitMap() *hitMap {
	t := &hitMap{canvas: c, scale: fine * float64(resolution(c.Canvas)) / 72}
	cells := func(side vg.Length) int { return fine * max(int(math.Ceil(t.scale*float64(side)/fine)), 1) }
	t.width, t.height = cells(c.Size().X), cells(c.Size().Y)
	t.hits = make([]uint8, t.width*t.height)
	return t
}

// resolution returns a canvas's dots per inch. It may be the user's own, through Figure.Plot.
func resolution(c vg.Canvas) int {
	switch c := c.(type) {
	case draw.Canvas:
		return resolution(c.Canvas)
	case legible:
		return c.dpi
	}
	return printDPI
}

// place returns a point's cell, counted from the top left.
func (t *hitMap) place(p vg.Point) (x, y float64) {
	return min(max(t.scale*float64(p.X-t.Min.X), 0), float64(t.width)-0.5), min(max(t.scale*float64(t.Max.Y-p.Y), 0), float64(t.height)-0.5)
}

func (c canvas) paintLines(style draw.LineStyle, lines [][]vg.Point) {
	t := c.newHitMap()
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

func (c canvas) paintDots(style draw.GlyphStyle, points []vg.Point) {
	t := c.newHitMap()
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
			img.SetNRGBA(x, y, faded(ink, sum/(fine*fine)))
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

package raster

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A series of very many points is first thinned to what can be seen. If it is still a thicket, it is
// painted into a picture, since a rasteriser's time grows with the square of an outline's crossings.
const (
	Hair         vg.Length = 0.22  // what cannot be seen
	mostVertices           = 5000  // that are drawn as shapes
	mostInk      vg.Length = 20000 // likewise, of a line's length
)

// Thinned returns a line's vertices. Of those that follow each other within a hair's width, it keeps
// the first, the lowest, the highest and the last, so no peak is lost.
func Thinned(points []vg.Point) (kept []vg.Point) {
	for first, end := 0, 0; first < len(points); first = end {
		low, high := first, first
		for end = first + 1; end < len(points) && math.Abs(float64(points[end].X-points[first].X)) < float64(Hair); end++ {
			if points[end].Y < points[low].Y {
				low = end
			} else if points[end].Y > points[high].Y {
				high = end
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), end - 1}) {
			if n := len(kept); n == 0 || distance(points[i], kept[n-1]) > Hair {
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

// Lines strokes lines that lie within the canvas, or paints them if they are a thicket.
func Lines(c draw.Canvas, style draw.LineStyle, lines [][]vg.Point) {
	count := 0
	for _, line := range lines {
		count += len(line)
	}
	if count > mostVertices || count > mostVertices/8 && length(lines) > mostInk {
		paintLines(c, style, lines)
	} else {
		c.StrokeLines(style, lines...)
	}
}

// Glyphs draws a glyph at each point, or paints them if they are very many dots.
func Glyphs(c draw.Canvas, style draw.GlyphStyle, points []vg.Point) {
	if len(points) > mostVertices && style.Shape == (draw.CircleGlyph{}) {
		paintDots(c, style, points)
		return
	}
	for _, p := range points {
		c.DrawGlyph(style, p)
	}
}

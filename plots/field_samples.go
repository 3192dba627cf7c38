package plots

import (
	"math"
	"math/cmplx"
	"slices"
)

// samples holds a function's values at a raster's pixels, from the top left. They are NaN outside its region.
type samples struct {
	window
	values        []float64
	width, height int
}

// sample fills a raster that is aspect times as wide as it is tall.
func sample(w window, aspect float64, loops [][]complex128, value func(complex128) float64) samples {
	side := max(math.Sqrt(aspect), aspect/2, 0.5) / pixels
	g := samples{window: w, width: int(aspect / side), height: int(1 / side)}
	for j := range g.height {
		y := imag(g.point(0, j))
		var crossings []float64
		for _, loop := range loops {
			for k, a := range loop {
				if b := loop[(k+1)%len(loop)]; (imag(a) > y) != (imag(b) > y) {
					crossings = append(crossings, real(a)+(y-imag(a))/imag(b-a)*real(b-a))
				}
			}
		}
		slices.Sort(crossings)
		for i := range g.width {
			z, v := g.point(i, j), math.NaN()
			if passed, _ := slices.BinarySearch(crossings, real(z)); passed%2 == 1 {
				v = value(z)
			}
			g.values = append(g.values, v)
		}
	}
	return g
}

func (g samples) point(i, j int) complex128 {
	span := g.high - g.low
	return complex(real(g.low)+(float64(i)+0.5)/float64(g.width)*real(span), imag(g.high)-(float64(j)+0.5)/float64(g.height)*imag(span))
}

// around visits the pixels with values that lie within so many of z.
func (g samples) around(z complex128, radius float64, visit func(i, j int, distance float64)) {
	span := g.high - g.low
	x, y := real(z-g.low)/real(span)*float64(g.width)-0.5, imag(g.high-z)/imag(span)*float64(g.height)-0.5
	for j := max(int(y-radius), 0); j < min(int(y+radius)+1, g.height); j++ {
		for i := max(int(x-radius), 0); i < min(int(x+radius)+1, g.width); i++ {
			if distance := math.Hypot(float64(i)-x, float64(j)-y); distance <= radius && finite(g.values[j*g.width+i]) {
				visit(i, j, distance)
			}
		}
	}
}

// inPixels returns a point's place on the raster, from its lower left corner.
func (g samples) inPixels(z complex128) complex128 {
	span := g.high - g.low
	return complex(real(z-g.low)/real(span)*float64(g.width), imag(z-g.low)/imag(span)*float64(g.height))
}

// singular reports whether the function grows without bound towards a vertex: by more than noise, and by
// no less for each step that comes ten times as close. It looks from the nearest pixel, and along the edges.
func (g samples) singular(before, vertex, after complex128, value func(complex128) float64, noise float64) bool {
	from, least := vertex, math.Inf(1)
	g.around(vertex, 4, func(i, j int, distance float64) {
		if distance < least {
			from, least = g.point(i, j), distance
		}
	})
	return slices.ContainsFunc([]complex128{from, before, after}, func(start complex128) bool {
		if start == vertex {
			return false
		}
		reach := complex(min(1/cmplx.Abs(g.inPixels(start)-g.inPixels(vertex)), 1), 0) * (start - vertex)
		var v [3]float64
		for k, share := range [3]complex128{1e-1, 1e-2, 1e-3} {
			v[k] = value(vertex + share*reach)
		}
		return math.Abs(v[2]-v[1]) > noise && (v[2]-v[1])/(v[1]-v[0]) > 0.9
	})
}

// along visits points of the loops within the window, far closer together than pixels: a peak on the
// boundary can be too sharp for those to see. None is a vertex.
func (g samples) along(loops [][]complex128, visit func(z complex128)) {
	const perPixel = 16
	for _, loop := range loops {
		for k, a := range loop {
			b := loop[(k+1)%len(loop)]
			from, to := g.clip(a, b)
			steps := math.Ceil(perPixel * (to - from) * cmplx.Abs(g.inPixels(b)-g.inPixels(a)))
			for step := 0.5; step < steps; step++ {
				visit(a + complex(from+(to-from)*step/steps, 0)*(b-a))
			}
		}
	}
}

// clip returns the shares of the way from a to b between which that line lies in the window. If it misses, to < from.
func (w window) clip(a, b complex128) (from, to float64) {
	to = 1
	for _, c := range [2][4]float64{{real(a), real(b), real(w.low), real(w.high)}, {imag(a), imag(b), imag(w.low), imag(w.high)}} {
		if start, end, low, high := c[0], c[1], c[2], c[3]; start != end {
			s, t := (low-start)/(end-start), (high-start)/(end-start)
			from, to = max(from, min(s, t)), min(to, max(s, t))
		} else if start < low || start > high {
			return 1, 0
		}
	}
	return from, to
}

// scale returns the range of the colours, and whether some values lie beyond it. With no values, low > high.
func (g samples) scale(loops [][]complex128, value func(complex128) float64) (low, high float64, cut bool) {
	const blind = 0.025 * pixels // the radius round a singular vertex that does not count
	all, kept := ordered(g.values), slices.Clone(g.values)
	if len(all) == 0 {
		return 1, 0, false
	}
	least, most := all[0], all[len(all)-1]
	noise := max(0.01*(most-least), 1e-4*max(-least, most))
	var singular []complex128
	for _, loop := range loops {
		for k, vertex := range loop {
			if g.singular(loop[(k+len(loop)-1)%len(loop)], vertex, loop[(k+1)%len(loop)], value, noise) {
				singular = append(singular, g.inPixels(vertex))
				g.around(vertex, blind, func(i, j int, _ float64) { kept[j*g.width+i] = math.NaN() })
			}
		}
	}
	if kept = ordered(kept); len(kept) < len(all)/2 {
		kept = all
	}
	few := len(kept) / 10000
	if kept[len(kept)-1-few]-kept[few] >= (kept[len(kept)-1]-kept[0])/3 { // no spike is left
		few = 0
	}
	low, high = kept[few], kept[len(kept)-1-few]
	edgeLow, edgeHigh := low, high
	g.along(loops, func(z complex128) {
		if v := value(z); finite(v) {
			least, most = min(least, v), max(most, v)
			if !slices.ContainsFunc(singular, func(at complex128) bool { return cmplx.Abs(g.inPixels(z)-at) <= blind }) {
				edgeLow, edgeHigh = min(edgeLow, v), max(edgeHigh, v)
			}
		}
	})
	if edgeHigh-edgeLow <= 10*max(high-low, -low, high) { // any more would leave the rest in one colour
		low, high = edgeLow, edgeHigh
	}
	return low, high, max(low-least, most-high) > noise/10
}

func ordered(values []float64) []float64 {
	return slices.DeleteFunc(slices.Sorted(slices.Values(values)), func(v float64) bool { return !finite(v) })
}

package plots

import (
	"math"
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

// singular reports whether the function grows without bound towards a vertex: by more than noise, and by
// no less for each step that comes ten times as close.
func (g samples) singular(vertex complex128, value func(complex128) float64, noise float64) bool {
	from, least := vertex, math.Inf(1)
	g.around(vertex, 4, func(i, j int, distance float64) {
		if distance < least {
			from, least = g.point(i, j), distance
		}
	})
	if from == vertex {
		return false
	}
	var v [3]float64
	for k, share := range [3]complex128{1e-1, 1e-2, 1e-3} {
		v[k] = value(vertex + share*(from-vertex))
	}
	return math.Abs(v[2]-v[1]) > noise && (v[2]-v[1])/(v[1]-v[0]) > 0.9
}

// scale returns the range of the colours, and whether some values lie beyond it. With no values, low > high.
func (g samples) scale(vertices []complex128, value func(complex128) float64) (low, high float64, cut bool) {
	const blind = 0.025 * pixels // the radius round a singular vertex that does not count
	ordered := func(values []float64) []float64 {
		return slices.DeleteFunc(slices.Sorted(slices.Values(values)), func(v float64) bool { return !finite(v) })
	}
	all, kept := ordered(g.values), slices.Clone(g.values)
	if len(all) == 0 {
		return 1, 0, false
	}
	low, high = all[0], all[len(all)-1]
	if high-low <= 1e-4*max(-low, high) {
		return low, high, false
	}
	for _, vertex := range vertices {
		if g.singular(vertex, value, 0.01*(high-low)) {
			g.around(vertex, blind, func(i, j int, _ float64) { kept[j*g.width+i] = math.NaN() })
		}
	}
	if kept = ordered(kept); len(kept) < len(all)/2 {
		kept = all
	}
	few := len(kept) / 10000
	if kept[len(kept)-1-few]-kept[few] >= (kept[len(kept)-1]-kept[0])/3 { // no spike is left
		few = 0
	}
	return kept[few], kept[len(kept)-1-few], kept[few] > low || kept[len(kept)-1-few] < high
}

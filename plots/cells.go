package plots

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots/internal/axis"
)

// cells is the columns or the rows of a heat map, in rising order of their places.
type cells struct {
	places []float64
	index  []int // of each in the matrix
}

func cellsAt(name string, places []float64, n int) (cells, error) {
	if places == nil {
		places = num.Linspace(0, float64(n-1), n)
	}
	c := cells{slices.Clone(places), make([]int, n)}
	floats.Argsort(c.places, c.index)
	for k, v := range c.places {
		if !(math.Abs(v) < axis.Huge) {
			return c, fmt.Errorf("%s holds %g", name, v)
		} else if k > 0 && v == c.places[k-1] {
			return c, fmt.Errorf("%s holds %g twice", name, v)
		}
	}
	return c, nil
}

// edges returns the bounds of the cells, halfway between their places as the scale sees them, and the
// first cell that is on that scale.
func (c cells) edges(log bool) (edges []float64, first int) {
	if !log {
		return halfways(c.places), 0
	}
	first = sort.Search(len(c.places), func(k int) bool { return c.places[k] > 0 })
	return num.Map(halfways(num.Map(c.places[first:], math.Log)), math.Exp), first
}

func halfways(places []float64) []float64 {
	n := len(places)
	switch n {
	case 0:
		return nil
	case 1:
		half := max(0.5, 0.01*math.Abs(places[0]))
		return []float64{places[0] - half, places[0] + half}
	}
	padded := slices.Concat([]float64{2*places[0] - places[1]}, places, []float64{2*places[n-1] - places[n-2]})
	return num.Scale(0.5, num.Add(padded[:n+1], padded[1:]))
}

// cover gives an axis the cells' range, and the scale and ticks that suit them.
func (c cells) cover(a *plot.Axis, e *axis.Extent) {
	const mostLabels = 10
	linear, _ := c.edges(false)
	log, _ := c.edges(true)
	e.AddByScale(linear, log)
	e.Flush = true
	long := func(v float64) bool { return axis.Number(v) != axis.Number(rounded(v)) }
	if geometric(c.places) {
		a.Scale, a.Tick.Marker = axis.LogScale{}, axis.LogTicks{}
	} else if len(c.places) <= mostLabels && !slices.ContainsFunc(c.places, long) {
		a.Tick.Marker = axis.PlaceTicks(c.places)
	}
}

// rounded keeps four significant digits.
func rounded(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 3, 64), 64)
	return v
}

// run is some neighbouring cells.
type run struct{ first, end int }

func (r run) empty() bool { return r.first == r.end }

// byPixel returns the cells that each of an axis's n pixels shows. A cell too thin to cover
// the centre of any pixel joins the one in which it lies.
func (c cells) byPixel(a *plot.Axis, n int) []run {
	runs := make([]run, n)
	edges, first := c.edges(axis.IsLog(a))
	for k := first; k < len(c.places); k++ {
		p, q := float64(n)*along(a, edges[k-first]), float64(n)*along(a, edges[k-first+1])
		from, to := math.Round(min(p, q)), math.Round(max(p, q))
		if from == to {
			from = math.Floor((p + q) / 2)
			to = from + 1
		}
		for i := max(from, 0); i < min(to, float64(n)); i++ {
			r := &runs[int(i)]
			if r.empty() {
				r.first = k
			}
			r.end = k + 1
		}
	}
	return runs
}

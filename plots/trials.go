package plots

import (
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/plots/internal/axis"
)

const noResults = "an experiment's results are nil or empty; check the error from Run"

// mostBands is how many bands can overlap and still be told apart.
const mostBands = 3

// LossCurves plots each configuration's median loss over its trials. With up to three
// configurations, which Results.Select can pick, each has a band from the lower to the upper
// quartile. A trial that has ended keeps its last loss, and an undefined loss counts as infinite. A
// curve stops when three trials in four have ended.
func LossCurves(r *experiment.Results) *Figure {
	return curves(r, "iteration", func(p experiment.Point) float64 { return float64(p.Iteration) })
}

// LossAgainstTime is LossCurves against wall time.
func LossAgainstTime(r *experiment.Results) *Figure {
	return curves(r, "wall time (ms)", func(p experiment.Point) float64 { return 1000 * p.Elapsed.Seconds() })
}

func curves(r *experiment.Results, label string, clock func(experiment.Point) float64) *Figure {
	if r == nil || len(r.Series) == 0 {
		return failed(noResults)
	}
	f, ceiling := New(label, "median loss").LogX().LogY(), 0.0
	banded := len(r.Series) <= mostBands
	if banded {
		f.Labels(label, "loss: median and quartiles")
	}
	for _, s := range r.Series {
		k := f.next()
		trials := slices.DeleteFunc(slices.Clone(s.Trials), func(t experiment.Trial) bool { return len(t.Curve) == 0 })
		x := moments(trials, clock)
		var low, middle, high []float64
		for _, now := range x {
			losses := lossesAt(trials, clock, now)
			low, middle, high = append(low, quantile(0.25, losses)), append(middle, quantile(0.5, losses)), append(high, quantile(0.75, losses))
		}
		if len(trials) > 0 {
			ceiling = max(ceiling, 100*quantile(0.5, lossesAt(trials, clock, 0)))
		}
		if banded {
			f.add(x, slices.Concat(low, high), entry{}, ribbon{x, low, high, faded(hue(k), 0.16)}.paint)
		}
		f.line(s.Name, x, middle, pen(k))
	}
	if f.y.HighestPositive > ceiling && ceiling > f.y.LowestPositive { // a blow-up would flatten all else
		f.y.HighestPositive = ceiling
		f.y.Fit(&f.Plot.Y)
	}
	return f
}

func quantile(p float64, sorted []float64) float64 {
	return stat.Quantile(p, stat.Empirical, sorted, nil)
}

// moments returns times, about evenly spaced on a log axis, at which some trial has a point.
func moments(trials []experiment.Trial, clock func(experiment.Point) float64) (kept []float64) {
	if len(trials) == 0 {
		return nil
	}
	var all, ends []float64
	for _, t := range trials {
		for _, p := range t.Curve[1:] {
			all = append(all, clock(p))
		}
		ends = append(ends, clock(t.Curve[len(t.Curve)-1]))
	}
	slices.Sort(all)
	slices.Sort(ends)
	last := quantile(0.75, ends)
	for _, now := range all {
		if n := len(kept); n > 0 && kept[n-1] >= last {
			break
		} else if now > 0 && (n == 0 || now > 1.04*kept[n-1]) {
			kept = append(kept, now)
		}
	}
	return kept
}

// lossesAt returns every trial's loss at a time, sorted.
func lossesAt(trials []experiment.Trial, clock func(experiment.Point) float64, now float64) (losses []float64) {
	for _, t := range trials {
		loss := t.Curve[sort.Search(len(t.Curve)-1, func(i int) bool { return clock(t.Curve[i+1]) > now })].Loss
		if math.IsNaN(loss) {
			loss = math.Inf(1)
		}
		losses = append(losses, loss)
	}
	slices.Sort(losses)
	return losses
}

// byConfiguration returns a figure with a row for each series, the ith at y = -i.
func byConfiguration(r *experiment.Results, label string) *Figure {
	f := New(label, "").YRange(0.4-float64(len(r.Series)), 0.6)
	var names plot.ConstantTicks
	for i, s := range r.Series {
		names = append(names, plot.Tick{Value: -float64(i), Label: s.Name})
	}
	f.Plot.Y.Tick.Marker, f.y.Named, f.height = names, true, 60+24*vg.Length(len(names))
	return f
}

// Iterations plots the iterations that the converged trials took: a dot for each, a box between
// the quartiles and a bar at the median.
func Iterations(r *experiment.Results) *Figure {
	if r == nil || len(r.Series) == 0 {
		return failed(noResults)
	}
	f := byConfiguration(r, "iterations to converge").LogX()
	for i, s := range r.Series {
		var x, y []float64
		for _, t := range s.Successes() {
			_, jitter := math.Modf(float64(len(x)) * math.Phi)
			x, y = append(x, float64(t.Iterations)), append(y, 0.56*(jitter-0.5)-float64(i))
		}
		if x == nil {
			continue
		}
		sorted, row, median := slices.Sorted(slices.Values(x)), -float64(i), s.Summary().MedianIterations
		from, to := quantile(0.25, sorted), quantile(0.75, sorted)
		f.add(nil, nil, entry{}, bar{from: from, to: to, row: row, halfHeight: 0.38, fill: faded(hue(i), 0.22)}.paint)
		f.points("", x, y, dot(faded(hue(i), 0.7), 1.4))
		f.line("", []float64{median, median}, []float64{row - 0.38, row + 0.38}, draw.LineStyle{Color: ink, Width: 1.6})
	}
	f.legend = []entry{{name: "trial", glyph: dot(ink, 1.4)}, {name: "quartiles", fill: faded(ink, 0.2)}, {name: "median", line: draw.LineStyle{Color: ink, Width: 1.6}}}
	return f
}

// Outcomes plots how each configuration's trials ended, as stacked bars.
func Outcomes(r *experiment.Results) *Figure {
	if r == nil || len(r.Series) == 0 {
		return failed(noResults)
	}
	f, filled, most := byConfiguration(r, "trials"), make([]float64, len(r.Series)), 1.0
	f.Plot.X.Tick.Marker, f.bare = axis.LinearTicks{Whole: true}, true
	colours := map[cvnn.Outcome]int{cvnn.LocalMinimum: 3, cvnn.BlowUp: 6, cvnn.Undefined: 1, cvnn.Singular: 4, cvnn.IterationLimit: 7, cvnn.EarlyStopped: 2}
	counts := make([]map[cvnn.Outcome]int, len(r.Series))
	for i, s := range r.Series {
		counts[i] = s.Summary().Outcomes
	}
	for outcome := cvnn.Converged; outcome <= cvnn.EarlyStopped; outcome++ {
		fill := hue(colours[outcome])
		key, label := entry{name: outcome.String(), fill: fill}, lettering(8, draw.XCenter, draw.YCenter)
		if int(fill.R)+2*int(fill.G) < 420 {
			label.Color = white
		}
		for i := range counts {
			count := counts[i][outcome]
			if count == 0 {
				continue
			}
			from, to, row, text := filled[i], filled[i]+float64(count), -float64(i), strconv.Itoa(count)
			f.add(nil, nil, key, bar{from, to, row, 0.36, fill, text, label}.paint)
			filled[i], most, key = to, max(most, to), entry{}
		}
	}
	f.x.Add(0.5) // where a logarithmic axis starts, so that a bar of one trial shows
	return f.XRange(0, most)
}

package plots

import (
	"fmt"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/plots/internal/axis"
)

// Loss plots the loss of runs against the iteration, with any validation loss dashed.
// Each run is a series, for Name, Color and Dash.
func Loss(results ...*cvnn.Result) *Figure {
	if len(results) == 0 || slices.Contains(results, nil) {
		return failed("Loss needs results that are not nil; check the error from Run")
	}
	f := New("iteration", "loss").LogY()
	f.Plot.X.Tick.Marker = axis.LinearTicks{Whole: true}
	for k, r := range results {
		x, loss, validation := []float64{0}, []float64{r.InitialLoss}, []float64{}
		for _, h := range r.History {
			x, loss, validation = append(x, float64(h.Iteration)), append(loss, h.Loss), append(validation, h.ValidationLoss)
		}
		style := pen(f.next())
		if f.line(runName(results, k), x, loss, style); slices.ContainsFunc(validation, finite) {
			style.Dashes = dashed
			if len(results) == 1 {
				style.Color, f.hues = hue(1), 2
			}
			f.line(runName(results, k)+", validation", x[1:], validation, style)
		}
	}
	return f
}

// runName names a run by as much as tells it from the others.
func runName(results []*cvnn.Result, k int) string {
	r, sameMethod, sameBoth := results[k], 0, 0
	for _, other := range results {
		if other.Method == r.Method {
			if sameMethod++; other.Steplength == r.Steplength {
				sameBoth++
			}
		}
	}
	name := []string{r.Method}
	if sameMethod > sameBoth {
		name = append(name, r.Steplength)
	}
	if sameBoth > 1 {
		name = append(name, fmt.Sprint("run ", k+1))
	}
	return strings.Join(name, ", ")
}

// Steplengths plots each layer's μ against the iteration.
func Steplengths(r *cvnn.Result) *Figure {
	if r == nil || len(r.History) == 0 {
		return failed("Steplengths needs a result with a history")
	}
	f := New("iteration", "steplength μ")
	f.Plot.X.Tick.Marker = axis.LinearTicks{Whole: true}
	for p := range r.History[0].Steplengths {
		var x, mu []float64
		for _, h := range r.History {
			if p < len(h.Steplengths) {
				x, mu = append(x, float64(h.Iteration)), append(mu, h.Steplengths[p])
			}
		}
		if f.Line(fmt.Sprint("layer ", p), x, mu); len(x) <= 60 {
			f.points("", x, mu, dot(hue(p), 2.2))
		}
	}
	return f.zero()
}

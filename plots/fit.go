package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/auto"
	"example.com/cvnnlab/cvnn/num"
)

// Compare plots data as points under a model's line, above the residuals, data minus model.
// Complex values show their magnitude in decibels and their phase, each unwrapped by itself; the model's
// is moved by whole turns to meet the data's where those are strongest. The points may be in any order,
// and a nil x stands for 0, 1, 2, …. The series are the data and then the model.
func Compare[T num.Number](x []float64, data, model []T) *Figure {
	if x == nil {
		x = num.Linspace(0, float64(len(data)-1), len(data))
	}
	if len(x) == 0 || len(x) != len(data) || len(x) != len(model) {
		return failed("Compare needs as many values of x as of the data and the model, not %d, %d and %d", len(x), len(data), len(model))
	}
	whole := func(values []T) []complex128 { return num.Complex(num.Real(values), num.Imag(values)) }
	return comparison(x, whole(data), whole(model), nil, isReal(data) && isReal(model)).suiting(x)
}

// Fit shows how a network fits a dataset, with a figure for each output. With one real input it is
// Compare, and the line also shows the network between the samples. With any other inputs it plots
// the model against the data, above the residuals. Real targets are compared with the real part.
//
// The model is a *cvnn.Network or an *auto.Model. The latter's 95 % radius is drawn as a band, which
// follows the samples' weights if both the model and data have them. Its classifiers are refused.
func Fit(model any, data *cvnn.Dataset) *Figure {
	const mostOutputs, between = 16, 600
	net, isNetwork := model.(*cvnn.Network)
	chosen, isModel := model.(*auto.Model)
	if chosen != nil {
		net = chosen.Network
	} else if !isNetwork && !isModel && model != nil {
		return failed("Fit needs a *cvnn.Network or an *auto.Model, not a %T", model)
	}
	if _, err := net.Loss(data); err != nil {
		return failed("Fit: %w", err)
	} else if chosen != nil && net.Classes() != nil {
		return failed("Fit shows regressions, and this model is a classifier; see its Network's Evaluate and Probabilities")
	}
	inputs, targets := data.Inputs(), data.Targets()
	width, outputs := data.Dims()
	x := num.Real(num.Col(inputs, 0))
	alongX := width == 1 && isReal(num.Col(inputs, 0))
	if low, high := slices.Min(x), slices.Max(x); alongX && geometric(x) {
		x = append(x, num.Logspace(math.Log10(low), math.Log10(high), between)...)
	} else if alongX {
		x = append(x, num.Linspace(low, high, between)...)
	}
	if alongX {
		inputs = cvnn.Column(x)
	}
	predicted, err := net.Predict(inputs)
	if err != nil {
		return failed("Fit: %w", err)
	} else if _, n := predicted.Dims(); n != outputs || outputs > mostOutputs {
		return failed("Fit needs a target for each of at most %d outputs, not %d for %d; Compare shows any one", mostOutputs, outputs, n)
	}
	var radii *mat.Dense
	if chosen != nil {
		if radii, err = chosen.WeightedRadius(inputs, bandWeights(x, data.Weights()), 0.95); err != nil {
			return failed("Fit: %w", err)
		}
	}
	figures := make([]*Figure, outputs)
	for j := range figures {
		y, model := num.Col(targets, j), num.Col(predicted, j)
		var radius []float64
		if radii != nil {
			radius = mat.Col(nil, j, radii)
		}
		if alongX {
			figures[j] = comparison(x, y, model, radius, isReal(y)).suiting(x[:len(y)])
		} else {
			figures[j] = parity(y, model, radius)
		}
		if isReal(y) && num.RMS(num.Imag(model)) > 1e-6*num.RMS(y) {
			figures[j].Plot.Y.Label.Text += ", real part"
		}
	}
	if outputs == 1 {
		return figures[0]
	}
	for j, f := range figures {
		f.Title(fmt.Sprint("output ", j))
	}
	return Grid(2, figures...)
}

// bandWeights returns a weight for each x, of which the first are the samples'. Points between the
// samples, and samples of weight 0, take that of the nearest sample that counts.
func bandWeights(x, weights []float64) []float64 {
	if weights == nil {
		return nil
	}
	counted := slices.DeleteFunc(rising(x[:len(weights)]), func(i int) bool { return weights[i] == 0 })
	places, all := inOrder(x, counted), make([]float64, len(x))
	copy(all, weights)
	for i, at := range x {
		if all[i] > 0 {
			continue
		}
		k, _ := slices.BinarySearch(places, at)
		if k == len(places) || k > 0 && at-places[k-1] < places[k]-at {
			k--
		}
		all[i] = weights[counted[k]]
	}
	return all
}

func isReal[T num.Number](values []T) bool {
	return !slices.ContainsFunc(num.Imag(values), func(y float64) bool { return y != 0 })
}

const bandName = "95 % radius"

// rising returns the indices of x in the order of its values.
func rising(x []float64) []int {
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
	return order
}

// inOrder returns nil for nil.
func inOrder[T any](values []T, order []int) []T {
	if values == nil {
		return nil
	}
	return num.Map(order, func(i int) T { return values[i] })
}

// comparison draws Compare's figure, with a band unless radius is nil. The data may end early: the
// further x are for the line alone.
func comparison(x []float64, data, model []complex128, radius []float64, realParts bool) *Figure {
	order := rising(x)
	lineX, line, radius := inOrder(x, order), inOrder(model, order), inOrder(radius, order)
	dataX, residuals := x[:len(data)], num.Sub(data, model[:len(data)])
	if realParts {
		f := New("x", "value").Size(6.4, 4.2).Points("data", dataX, num.Real(data))
		below := f.addBelow("residual").zero()
		below.Points("", dataX, num.Real(residuals)).follow(f)
		if f.Line("model", lineX, num.Real(line)); radius != nil {
			f.Band(bandName, lineX, num.Sub(num.Real(line), radius), num.Add(num.Real(line), radius))
			below.modelBand(lineX, num.Scale(-1, radius), radius)
		}
		return f
	}
	dataPhase, linePhase := phases(order, data, model)
	for k, i := range order {
		// Noise can slip the unwrapping by a turn, which beside a band would look like a misfit.
		if radius != nil && i < len(data) && finite(linePhase[k]) {
			dataPhase[i] = linePhase[k] + math.Remainder(dataPhase[i]-linePhase[k], 360)
		}
	}
	levels := num.DB(slices.Concat(data, model))
	f := New("x", "magnitude (dB)").inDecibels(levels, levels).Size(6.4, 5).Points("data", dataX, num.DB(data))
	phase := f.addPhase()
	phase.Points("", dataX, dataPhase).follow(f)
	below := f.addBelow("|residual| (dB)").inDecibels(num.DB(residuals), levels)
	below.Points("", dataX, num.DB(residuals)).follow(f)
	if phase.Line("", lineX, linePhase).follow(f.Line("model", lineX, num.DB(line))); radius != nil {
		low, high, turn := discs(line, radius)
		f.Band(bandName, lineX, low, high)
		phase.modelBand(lineX, num.Sub(linePhase, turn), num.Add(linePhase, turn))
		below.modelBand(lineX, slices.Repeat([]float64{math.Inf(-1)}, len(lineX)), num.DB(radius))
	}
	return f
}

// modelBand adds a band in the colour of a figure's second series, which is the model.
func (f *Figure) modelBand(x, low, high []float64) {
	f.banded = 1
	f.Band("", x, low, high)
}

// discs returns the range of magnitude, in decibels, and half that of phase, in degrees, of discs
// about some centres. One that all but reaches 0 has no lower end.
func discs(centres []complex128, radii []float64) (low, high, turn []float64) {
	for k, size := range num.Abs(centres) {
		share := radii[k] / size
		low, high, turn = append(low, 0), append(high, size+radii[k]), append(turn, math.Pi)
		if share < 0.9 {
			low[k] = size - radii[k]
		}
		if share < 1 {
			turn[k] = math.Asin(share)
		}
	}
	return num.DB(low), num.DB(high), num.Degrees(turn)
}

// parity plots a model's values against the data's, about the line on which they would agree. The
// residuals get a band unless radius is nil.
func parity(data, model []complex128, radius []float64) *Figure {
	f := New("data", "model").Size(5, 4.6)
	below := f.addBelow("residual").zero()
	var x, half []float64
	add := func(name string, data, model []float64) {
		below.Points("", data, num.Sub(data, model)).follow(f.Points(name, data, model))
		x, half = append(x, data...), append(half, radius...)
	}
	if isReal(data) {
		add("", num.Real(data), num.Real(model))
	} else {
		add("real part", num.Real(data), num.Real(model))
		add("imaginary part", num.Imag(data), num.Imag(model))
	}
	if order := rising(x); radius != nil {
		f.banded, below.banded = 2, 2         // the colour of neither part
		f.Band(bandName, x[:1], x[:1], x[:1]) // for the legend alone
		below.Band("", inOrder(x, order), num.Scale(-1, inOrder(half, order)), inOrder(half, order))
	}
	ends := []float64{f.x.Low, f.x.High}
	return f.line("", ends, ends, draw.LineStyle{Color: ink, Width: 0.5})
}

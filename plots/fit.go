package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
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
	return comparison(x, whole(data), whole(model), isReal(data) && isReal(model)).suiting(x)
}

// Fit shows how a network fits a dataset, with a figure for each output. With one real input it is
// Compare, and the line also shows the network between the samples. With any other inputs it plots
// the model against the data, above the residuals. Real targets are compared with the real part.
func Fit(net *cvnn.Network, data *cvnn.Dataset) *Figure {
	const mostOutputs, between = 16, 600
	if _, err := net.Loss(data); err != nil {
		return failed("Fit: %w", err)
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
	figures := make([]*Figure, outputs)
	for j := range figures {
		y, model := num.Col(targets, j), num.Col(predicted, j)
		if alongX {
			figures[j] = comparison(x, y, model, isReal(y)).suiting(x[:len(y)])
		} else {
			figures[j] = parity(y, model)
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

func isReal[T num.Number](values []T) bool {
	return !slices.ContainsFunc(num.Imag(values), func(y float64) bool { return y != 0 })
}

// comparison draws Compare's figure. The data may end early: the further x are for the line alone.
func comparison(x []float64, data, model []complex128, realParts bool) *Figure {
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
	lineX, line := num.Map(order, func(i int) float64 { return x[i] }), num.Map(order, func(i int) complex128 { return model[i] })
	dataX, residuals := x[:len(data)], num.Sub(data, model[:len(data)])
	if realParts {
		f := New("x", "value").Size(6.4, 4.2).Points("data", dataX, num.Real(data))
		f.addBelow("residual").zero().Points("", dataX, num.Real(residuals)).follow(f)
		return f.Line("model", lineX, num.Real(line))
	}
	dataPhase, linePhase := phases(order, data, model)
	levels := num.DB(slices.Concat(data, model))
	f := New("x", "magnitude (dB)").inDecibels(levels, levels).Size(6.4, 5).Points("data", dataX, num.DB(data))
	phase := f.addPhase()
	phase.Points("", dataX, dataPhase).follow(f)
	f.addBelow("|residual| (dB)").inDecibels(num.DB(residuals), levels).Points("", dataX, num.DB(residuals)).follow(f)
	phase.Line("", lineX, linePhase).follow(f.Line("model", lineX, num.DB(line)))
	return f
}

// parity plots a model's values against the data's, about the line on which they would agree.
func parity(data, model []complex128) *Figure {
	f := New("data", "model").Size(5, 4.6)
	below := f.addBelow("residual").zero()
	add := func(name string, data, model []float64) {
		below.Points("", data, num.Sub(data, model)).follow(f.Points(name, data, model))
	}
	if isReal(data) {
		add("", num.Real(data), num.Real(model))
	} else {
		add("real part", num.Real(data), num.Real(model))
		add("imaginary part", num.Imag(data), num.Imag(model))
	}
	ends := []float64{f.x.Low, f.x.High}
	return f.line("", ends, ends, draw.LineStyle{Color: ink, Width: 0.5})
}

// Package onnx exports a network to ONNX, which has no complex arithmetic, in real operations.
//
// The model takes "x" and gives "y", both float64 of shape [samples, width, 2], with the real part
// before the imaginary one. docs/onnx.md has the details.
package onnx

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/internal/atomicfile"
)

// Save writes a model that computes what net.Predict does, with the network's scaling.
// A custom activation is an error, and so are attached iq.Features, which the model would lack.
func Save(path string, net *cvnn.Network) error {
	model, err := export(net)
	if err == nil {
		err = atomicfile.WriteBytes(path, model)
	}
	if err != nil {
		return fmt.Errorf("onnx: saving %s: %w", path, err)
	}
	return nil
}

func export(net *cvnn.Network) ([]byte, error) {
	text, err := net.MarshalBinary()
	if err != nil {
		return nil, err
	}
	saved, err := store.DecodeNetwork(text)
	if err != nil {
		return nil, err
	}
	if saved.Notes["iq.features"] != "" {
		return nil, errors.New(`the network has iq.Features, which turn a signal into its inputs, and the model would lack them; ` +
			`to export the layers alone and compute the features yourself, save a Clone after SetNote("iq.features", "")`)
	}
	g := &graph{}
	z, width := g.input(), saved.Inputs
	if saved.InputScaling != nil {
		shift, scale := g.scaling(saved.InputScaling)
		z = pair{z.re.sub(shift.re).div(scale), z.im.sub(shift.im).div(scale)}
	}
	for i, l := range saved.Layers {
		z = g.dense(z, l.Weights, width)
		if z, err = activate(z, l.Activation); err != nil {
			return nil, fmt.Errorf("layer %d %w", i, err)
		}
		width = len(l.Weights)
	}
	if saved.OutputScaling != nil {
		shift, scale := g.scaling(saved.OutputScaling)
		z = z.scale(scale).add(shift)
	}
	g.output(z)
	model := g.model(saved.Inputs, width, metadata(saved))
	if len(model) > math.MaxInt32 {
		return nil, errors.New("the model exceeds the 2 GiB that an ONNX file can hold")
	}
	return model, nil
}

// metadata returns the network's notes, and its classes as JSON.
func metadata(saved store.Network) map[string]string {
	entries := map[string]string{}
	maps.Copy(entries, saved.Notes)
	if saved.Classes != nil {
		text, _ := json.Marshal(saved.Classes) // they have just been read from JSON
		entries["classes"] = string(text)
	}
	return entries
}

func (g *graph) scaling(columns []store.Scaling) (shift pair, scale tensor) {
	var re, im, scales []float64
	for _, c := range columns {
		re, im, scales = append(re, real(c.Shift)), append(im, imag(c.Shift)), append(scales, c.Scale)
	}
	return pair{g.constant(re, len(re)), g.constant(im, len(im))}, g.constant(scales, len(scales))
}

// dense multiplies by a layer's weights, which have a row for each unit, and adds any bias that ends the rows.
// It uses Gemm, since ONNX Runtime folds a scale into a neighbouring MatMul in single precision.
func (g *graph) dense(z pair, weights [][]store.Pair, inputs int) pair {
	units := len(weights)
	part := func(of func(store.Pair) float64) (matrix, bias tensor) {
		values, biases := make([]float64, inputs*units), make([]float64, units)
		for j, row := range weights {
			for i, w := range row[:inputs] {
				values[i*units+j] = of(w)
			}
			if len(row) > inputs {
				biases[j] = of(row[inputs])
			}
		}
		return g.constant(values, inputs, units), g.constant(biases, units)
	}
	re, biasRe := part(func(w store.Pair) float64 { return real(w) })
	im, biasIm := part(func(w store.Pair) float64 { return imag(w) })
	return pair{
		z.re.op("Gemm", re, z.im.neg().op("Gemm", im, biasRe)),
		z.re.op("Gemm", im, z.im.op("Gemm", re, biasIm)),
	}
}

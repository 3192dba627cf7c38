package main

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
)

func random(rows, cols int) *mat.CDense {
	rng, values := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), make([]complex128, rows*cols)
	for i := range values {
		values[i] = complex(rng.Float64()-0.5, rng.Float64()-0.5)
	}
	return mat.NewCDense(rows, cols, values)
}

var cubic = cvnn.Polynomial(0, 1, 0, -1.0/3)

// peerNames are those of common.py.
var peerNames = map[string]cvnn.Activation{"cubic": cubic, "sin": cvnn.Sin(), "tanh": cvnn.Tanh(), "sigmoid": cvnn.Sigmoid()}

func amplifierNetwork(g cvnn.Activation) *cvnn.Builder {
	return cvnn.NewMLP(32).Dense(8, g).Dense(1, cvnn.Identity())
}

// teacherData returns samples of another network of the same shape, which training keeps gaining on.
func teacherData(b *cvnn.Builder, samples int) *cvnn.Dataset {
	teacher := must(b.Clone().Seed(99).Init(cvnn.FanIn(1.5)).Build())
	x := random(samples, teacher.Layers()[0].Inputs)
	return must(cvnn.NewDataset(x, must(teacher.Predict(x))))
}

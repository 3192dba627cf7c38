// Package cvnn builds and trains holomorphic multilayer perceptrons by the Newton
// backpropagation of La Corte and Zou (arXiv:1406.5254), and by methods that go beyond it. To set
// beside them it has activations that are not holomorphic, other losses, and rules of your own.
//
// Start from [NewMLP] and [NewDataset], then [Network.Train]. Package auto chooses the network for you.
//
// By default the loss is E = (1/N) Σ |y - d|² over N samples, summed over outputs. Weights are ordered
// layer by layer from the input, unit by unit, and within a unit input by input, with the
// bias last. Layers, rows and columns count from 0.
//
// A run that stalls or diverges is an [Outcome]. Errors are for wrong use, bad input and
// cancellation. A Network may be read from many goroutines, but not while it trains.
package cvnn

// A map of the files, each of which builds on those before it:
//
//	activation*.go          holomorphic activations, the others, and your own with their checks
//	dataset*.go             samples; shuffling and splitting them; their weights and moments
//	conditions.go           datasets of conditions on derivatives
//	loss.go, classes.go     what an error costs, and labels
//	score.go                predictions against targets
//	network.go              a network's shape, weights and notes, and the data that it accepts
//	network_engine.go       the choice of an engine, and the balanced loss
//	network_predict.go      outputs, losses, scores, labels and derivatives by an input
//	loss_baseline.go        the loss of a constant, the typical samples, and the median error
//	builder.go              new networks and their starting weights
//	savednetwork.go         networks as files
//	derivatives*.go         the gradient and Hessians, and their check by differences
//	objective.go            the loss as package newton sees it
//	method.go, result.go    the methods and rules of a run, and what it returns
//	train.go                the settings of a run, and Run
//	train_defaults.go       the default method and tolerance, and the memory that a method needs
//	train_step.go           one iteration
//	train_loop.go           the one loop: it measures, keeps the best weights and decides the outcome
//	train_evidence.go       BayesianDecay: the decay and the noise, set between iterations
//	train_diagnosis.go      fits that end in the usual way, and are poor
//	train_advice.go         the result of a finished run, with advice
//	train_outliers.go       scales and advice where a few targets or weights dwarf the rest
//	train_digest.go         what identifies a run
//	train_store.go          checkpoints and the cache

import "example.com/cvnnlab/cvnn/internal/linalg"

// Kernels names the vector kernels in use: "AVX-512", "AVX2", "NEON" or "portable".
func Kernels() string { return linalg.Kernels() }

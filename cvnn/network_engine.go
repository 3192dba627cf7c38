package cvnn

import (
	"fmt"
	"math"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/engine/general"
	"example.com/cvnnlab/cvnn/internal/engine/holomorphic"
	"example.com/cvnnlab/cvnn/internal/engine/jet"
)

// DefaultMemoryLimit bounds the dense matrices of a run, and of Derivatives, to 2 GiB.
// That allows Levenberg-Marquardt about 4,700 weights, and any number on few samples.
const DefaultMemoryLimit = 2 << 30

// exact tells whether Theorem 4.1 holds, and so gives the Hessians.
func (n *Network) exact() bool {
	return n.loss == Squared() && !slices.ContainsFunc(n.net.Layers, func(l engine.Layer) bool { return l.Wirtinger })
}

func (n *Network) exactOn(data *Dataset) bool { return n.exact() && data.terms == nil }

// evaluatorOf picks the engine that suits the layers, the loss and the data.
func (n *Network) evaluatorOf(net *engine.Net, data engine.Data, done <-chan struct{}) *engine.Evaluator {
	switch {
	case data.Terms != nil:
		return engine.New(net, jet.Engine{Net: net, Order: data.Order}, data, done)
	case n.exact():
		return engine.New(net, holomorphic.Engine{Net: net}, data, done)
	}
	return engine.New(net, general.Engine{Net: net, Loss: n.loss.spec}, data, done)
}

func (n *Network) evaluator(data *Dataset, done <-chan struct{}) *engine.Evaluator {
	return n.evaluatorOf(&n.net, data.view(), done)
}

// balanced returns an evaluator of what training lowers: the loss with that emphasis.
func (n *Network) balanced(data *Dataset, done <-chan struct{}) *engine.Evaluator {
	net := n.net
	net.Emphasis = n.emphasis()
	return n.evaluatorOf(&net, data.view(), done)
}

// emphasis returns the factors that give all outputs the same spread, or nil if they have it.
func (n *Network) emphasis() (factors []float64) {
	if n.loss == CrossEntropy() || !slices.ContainsFunc(n.net.Out, func(a engine.Affine) bool { return a.Scale != n.net.Out[0].Scale }) {
		return nil
	}
	for _, a := range n.net.Out {
		factors = append(factors, math.Sqrt(n.unit())/a.Scale)
	}
	return factors
}

// unit returns the mean variance of a standardised network's outputs, and otherwise 1.
func (n *Network) unit() float64 {
	if n.net.Out == nil || n.loss == CrossEntropy() {
		return 1
	}
	sum := 0.0
	for _, a := range n.net.Out {
		sum += a.Scale * a.Scale
	}
	return sum / float64(len(n.net.Out))
}

// hessianBytes estimates the memory for count Hessians of size weights and for computing them.
func (n *Network) hessianBytes(size, count int) float64 {
	return 16*float64(count)*float64(size)*float64(size) + n.net.HessianBytes(size, count)
}

func formatBytes(n float64) string {
	if n < 1<<30 {
		return fmt.Sprintf("%.4g MiB", n/(1<<20))
	}
	return fmt.Sprintf("%.1f GiB", n/(1<<30))
}

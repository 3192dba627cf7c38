package cvnn

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Network is a multilayer perceptron. Get one from [Builder.Build] or [Load].
type Network struct {
	net     engine.Net
	layers  []Layer
	weights []complex128
	classes *Classes
	loss    Loss
	notes   map[string]string
	// untempered, if not nil, holds the scales of inputs and outputs that release 52f1ba1 fitted to
	// very uneven weights. Its checkpoints go on with them.
	untempered *[2][]engine.Affine
}

// Layer describes one layer of a network.
type Layer struct {
	Inputs, Units int
	Bias          bool
	Activation    Activation
	// Offset is the index of the layer's first weight.
	Offset int
}

// fan returns the number of weights of a unit.
func (l Layer) fan() int {
	if l.Bias {
		return l.Inputs + 1
	}
	return l.Inputs
}

// Size returns the number of the layer's weights, biases included.
func (l Layer) Size() int { return l.Units * l.fan() }

// userCode is the subject of errors made from panics.
const userCode = "cvnn: a custom activation, a rule or a callback"

func (n *Network) check() error {
	if n == nil || n.weights == nil {
		return errors.New("cvnn: there is no network; check the error from Build or Load")
	}
	return nil
}

// accepts checks that data fits the network.
func (n *Network) accepts(data *Dataset) error {
	if err := errors.Join(n.check(), data.check()); err != nil {
		return err
	}
	if data.terms != nil {
		return n.acceptsConditions(data)
	}
	if data.in != n.net.Inputs {
		return fmt.Errorf("cvnn: the data has %d input columns, but the network has %d inputs", data.in, n.net.Inputs)
	}
	if data.out != n.net.Outputs() {
		return fmt.Errorf("cvnn: the data has %d target columns, but the network has %d outputs", data.out, n.net.Outputs())
	}
	return n.loss.accepts(data)
}

func (n *Network) hasLayer(layer int) error {
	if err := n.check(); err != nil {
		return err
	}
	if layer < 0 || layer >= len(n.layers) {
		return fmt.Errorf("cvnn: there is no layer %d; the layers are 0 to %d", layer, len(n.layers)-1)
	}
	return nil
}

// Layers describes the layers, from the input up.
func (n *Network) Layers() []Layer {
	if n == nil {
		return nil
	}
	return slices.Clone(n.layers)
}

// Weights returns a copy of the weights.
func (n *Network) Weights() []complex128 {
	if n == nil {
		return nil
	}
	return slices.Clone(n.weights)
}

// LayerWeights returns a copy of one layer's weights: a row for each unit, with its bias last.
func (n *Network) LayerWeights(layer int) (*mat.CDense, error) {
	if err := n.hasLayer(layer); err != nil {
		return nil, err
	}
	l := n.layers[layer]
	return mat.NewCDense(l.Units, l.fan(), slices.Clone(n.weights[l.Offset:][:l.Size()])), nil
}

// Scale is the map from a standard value s to a column's own, Shift + Factor·s.
type Scale struct {
	Shift  complex128
	Factor float64
}

// Scales returns those that [Builder.Standardize] fitted, or nil. The first layer sees
// (x - Shift)/Factor for an input x, and an output is Shift + Factor·s for the last layer's s.
func (n *Network) Scales() (inputs, outputs []Scale) {
	if n == nil {
		return nil, nil
	}
	scales := func(maps []engine.Affine) (all []Scale) {
		for _, a := range maps {
			all = append(all, Scale{a.Shift, a.Scale})
		}
		return all
	}
	return scales(n.net.In), scales(n.net.Out)
}

// SetWeights copies w into the network.
func (n *Network) SetWeights(w []complex128) error {
	if err := n.check(); err != nil {
		return err
	}
	if len(w) != len(n.weights) {
		return fmt.Errorf("cvnn: got %d weights, but the network has %d", len(w), len(n.weights))
	}
	if i := linalg.FirstNonFinite(w); i >= 0 {
		return fmt.Errorf("cvnn: weight %d is %v", i, w[i])
	}
	copy(n.weights, w)
	return nil
}

// Clone returns an independent copy.
func (n *Network) Clone() *Network {
	if n == nil {
		return nil
	}
	c := *n
	c.weights, c.notes = slices.Clone(n.weights), maps.Clone(n.notes)
	return &c
}

// SetNote attaches text that is saved with the network, such as how its inputs are made.
func (n *Network) SetNote(key, text string) {
	if n == nil {
		return
	}
	if n.notes == nil {
		n.notes = map[string]string{}
	}
	n.notes[key] = text
}

// Note returns the text attached under key, or "".
func (n *Network) Note(key string) string {
	if n == nil {
		return ""
	}
	return n.notes[key]
}

// String gives the shape, as in "2-4-1 network (tanh, identity), 17 weights".
func (n *Network) String() string {
	if n.check() != nil {
		return "no network"
	}
	sizes, names := []string{strconv.Itoa(n.net.Inputs)}, []string{}
	for _, l := range n.layers {
		sizes, names = append(sizes, strconv.Itoa(l.Units)), append(names, l.Activation.String())
	}
	return fmt.Sprintf("%s network (%s), %d weights", strings.Join(sizes, "-"), strings.Join(names, ", "), len(n.weights))
}

// SetLoss sets the loss that the network's Loss, Evaluate, Derivatives and Objective go by, and
// that Train starts from. A run leaves its own there, and it is saved with the network.
func (n *Network) SetLoss(l Loss) error {
	if err := n.check(); err != nil {
		return err
	}
	if err := l.check(n.net.Outputs()); err != nil {
		return err
	}
	n.loss = l
	return nil
}

// acceptsConditions is accepts for a dataset of conditions.
func (n *Network) acceptsConditions(data *Dataset) error {
	switch {
	case data.outputs != n.net.Outputs():
		return fmt.Errorf("cvnn: the conditions have factors for %d outputs, but the network has %d", data.outputs, n.net.Outputs())
	case n.loss != Squared() || n.classes != nil:
		return errors.New("cvnn: conditions need the squared loss, and a network without classes")
	}
	return n.differentiable(data.in)
}

func (n *Network) differentiable(inputs int) error {
	if err := n.check(); err != nil {
		return err
	}
	if inputs != n.net.Inputs {
		return fmt.Errorf("cvnn: got %d inputs, but the network has %d", inputs, n.net.Inputs)
	}
	for p, l := range n.net.Layers {
		if !l.Holomorphic() {
			return fmt.Errorf("cvnn: the outputs have no complex derivative, as layer %d (%v) is not holomorphic", p, n.layers[p].Activation)
		}
	}
	return nil
}

// Classes returns a copy of the network's classes, or nil if it is not a classifier.
func (n *Network) Classes() *Classes {
	if n == nil || n.classes == nil {
		return nil
	}
	return n.classes.clone()
}

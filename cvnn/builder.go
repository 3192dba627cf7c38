package cvnn

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
)

// Builder describes a network. Each method changes the builder and returns it, and every
// mistake surfaces in Build.
type Builder struct {
	inputs     int
	layers     []Layer
	noBias     bool
	init       Initializer
	seed       uint64
	in, out    []engine.Affine
	untempered *[2][]engine.Affine // see Network
	classes    *Classes
	errs       []error
}

// maxWeights bounds a network's weights to 2 GiB.
const maxWeights = 1 << 27

// NewMLP starts a network with the given number of inputs.
func NewMLP(inputs int) *Builder { return &Builder{inputs: inputs, init: FanIn(0.5)} }

// Dense adds a fully connected layer. The last one added gives the outputs.
func (b *Builder) Dense(units int, g Activation) *Builder {
	b.layers = append(b.layers, Layer{Units: units, Activation: g})
	return b
}

// NoBias leaves out the biases of all layers, as the paper does.
func (b *Builder) NoBias() *Builder {
	b.noBias = true
	return b
}

// Init sets how the starting weights are drawn. The default is FanIn(0.5).
func (b *Builder) Init(rule Initializer) *Builder {
	b.init = rule
	return b
}

// Seed fixes the starting weights. The default is 0.
func (b *Builder) Seed(seed uint64) *Builder {
	b.seed = seed
	return b
}

// Standardize fits a scaling to the training split: the layers see each input with mean 0 and
// mean square 1, and each output is mapped from that range back to its target's. The scaling is
// part of the network and is saved with it, so data, predictions and losses stay in your units.
// Weighted samples count by their weights, up to ten times the median one, so that pinning a few
// does not shrink the scales.
//
// Training then fits every output to the same relative accuracy. It lowers, and validates on, a
// balanced loss: each output's squared error times the outputs' mean variance over its own.
func (b *Builder) Standardize(train *Dataset) *Builder {
	if err := train.check(); err != nil {
		b.errs = append(b.errs, fmt.Errorf("%w (in Standardize)", err))
		return b
	}
	if train.terms != nil {
		b.errs = append(b.errs, errors.New("cvnn: conditions do not tell the outputs' sizes, so Standardize cannot take them; state them in units near 1"))
		return b
	}
	tempered := train.tempered()
	b.in, b.out, b.untempered = tempered.standardize(tempered.inputs), tempered.standardize(tempered.targets), nil
	if tempered != train {
		b.untempered = &[2][]engine.Affine{train.standardize(train.inputs), train.standardize(train.targets)}
	}
	return b
}

// Classes makes the network a classifier. The classes are saved with it. With one output, a class
// is a point in the plane. With an output for each class, the loss is CrossEntropy, and Standardize
// scales the inputs alone.
func (b *Builder) Classes(c *Classes) *Builder {
	if err := c.check(); err != nil {
		b.errs = append(b.errs, err)
		return b
	}
	b.classes = c.clone()
	return b
}

// Clone returns a builder that can be changed without changing b.
func (b *Builder) Clone() *Builder {
	c := *b
	c.layers, c.errs = slices.Clone(b.layers), slices.Clone(b.errs)
	return &c
}

// Build returns a new network at its starting weights, or every mistake in the chain.
func (b *Builder) Build() (*Network, error) {
	n, err := b.shape()
	if err != nil {
		return nil, err
	}
	if n.classes != nil && n.net.Outputs() > 1 {
		if n.loss = CrossEntropy(); n.net.Out != nil {
			n.net.Out = slices.Repeat([]engine.Affine{{Scale: 1}}, len(n.net.Out))
		}
		if n.untempered != nil {
			n.untempered = &[2][]engine.Affine{n.untempered[0], n.net.Out}
		}
	}
	rng := rand.New(rand.NewPCG(b.seed, 0x63766e6e))
	n.weights = make([]complex128, 0, n.net.Size())
	for _, l := range n.layers {
		weight, bias := b.init.radius(l.Inputs)
		for range l.Units {
			for i := range l.fan() {
				r := weight
				if i == l.Inputs {
					r = bias
				}
				n.weights = append(n.weights, complex(r*(2*rng.Float64()-1), r*(2*rng.Float64()-1)))
			}
		}
	}
	return n, nil
}

// shape returns the network without its weights.
func (b *Builder) shape() (*Network, error) {
	if b == nil {
		return nil, errors.New("cvnn: the builder is nil; start from NewMLP")
	}
	if err := b.check(); err != nil {
		return nil, err
	}
	n := &Network{net: engine.Net{Inputs: b.inputs, In: b.in, Out: b.out}, untempered: b.untempered, classes: b.classes}
	inputs, offset := b.inputs, 0
	for p, l := range b.layers {
		l.Inputs, l.Bias, l.Offset = inputs, !b.noBias, offset
		if float64(offset)+float64(l.Units)*(float64(inputs)+1) > maxWeights {
			return nil, fmt.Errorf("cvnn: layer %d takes the network past the limit of %d weights", p, maxWeights)
		}
		n.layers = append(n.layers, l)
		n.net.Layers = append(n.net.Layers, engine.Layer{Units: l.Units, Fan: l.fan(), Offset: offset, Activation: l.Activation.spec().Activation})
		inputs, offset = l.Units, offset+l.Units*l.fan()
	}
	return n, nil
}

func (b *Builder) check() error {
	errs := slices.Clone(b.errs)
	fail := func(format string, args ...any) { errs = append(errs, fmt.Errorf("cvnn: "+format, args...)) }
	if b.inputs < 1 {
		fail("a network needs at least 1 input, not %d", b.inputs)
	}
	outputs := 0
	for p, l := range b.layers {
		if outputs = l.Units; l.Units < 1 {
			fail("layer %d needs at least 1 unit, not %d", p, l.Units)
		}
		if l.Activation == nil {
			fail("layer %d has a nil activation; Identity() makes a linear layer", p)
		} else if err := l.Activation.spec().err; err != nil {
			fail("layer %d: %w", p, err)
		}
	}
	switch {
	case len(b.layers) == 0:
		fail("a network needs at least one Dense layer")
	case (b.in != nil || b.out != nil) && (len(b.in) != b.inputs || len(b.out) != outputs):
		fail("the scaling is for %d inputs and %d outputs, but the network has %d and %d", len(b.in), len(b.out), b.inputs, outputs)
	case b.classes != nil && outputs != 1 && outputs != len(b.classes.Labels):
		fail("a classifier has 1 output, or one for each of its %d classes, not %d", len(b.classes.Labels), outputs)
	}
	for _, a := range slices.Concat(b.in, b.out) {
		errs = append(errs, positive("the scale of a column", a.Scale))
	}
	if b.init == nil {
		fail("Init was given nil")
	} else {
		errs = append(errs, b.init.check())
	}
	return errors.Join(errs...)
}

// Initializer is a rule for drawing the starting weights.
type Initializer interface {
	// radius bounds the real and imaginary parts of a unit's weights, and of its bias.
	radius(fanIn int) (weight, bias float64)
	check() error
}

// Uniform draws the real and imaginary parts of weights and biases from [-radius, radius].
// The paper uses Uniform(1).
func Uniform(radius float64) Initializer { return uniform(radius) }

// FanIn draws uniform weights with mean square gain²/fan-in, and zero biases. The default is
// FanIn(0.5), which keeps inputs of unit size clear of the poles of Tanh.
func FanIn(gain float64) Initializer { return fanIn(gain) }

type (
	uniform float64
	fanIn   float64
)

func (u uniform) radius(int) (weight, bias float64) { return float64(u), float64(u) }
func (u uniform) check() error                      { return positive("the radius of Uniform", float64(u)) }

func (f fanIn) radius(n int) (weight, bias float64) { return float64(f) * math.Sqrt(1.5/float64(n)), 0 }
func (f fanIn) check() error                        { return positive("the gain of FanIn", float64(f)) }

package cvnn

import (
	"fmt"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/engine/general"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/internal/atomicfile"
)

// Save writes all that is needed to predict, exact to the bit, as JSON. A kill or a full disk
// leaves an older file at path whole. docs/saved-files.md describes the format.
func (n *Network) Save(path string) error {
	text, err := n.MarshalBinary()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, text)
}

// Load reads a network that Save wrote.
func Load(path string) (*Network, error) { return LoadWith(path) }

// LoadWith is Load for a network with Custom activations, which it finds by name.
func LoadWith(path string, custom ...Activation) (*Network, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cvnn: %w", err)
	}
	n, err := decodeNetwork(text, custom)
	if err != nil {
		return nil, fmt.Errorf("cvnn: loading %s: %w", path, err)
	}
	return n, nil
}

// MarshalBinary returns what Save writes. It lets encoding/gob and gonb/cache hold networks.
func (n *Network) MarshalBinary() ([]byte, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	s := n.saved(n.weights)
	if n.exact() && (n.classes == nil || n.net.Outputs() == 1) { // earlier releases can read it
		return s.Encode(1)
	}
	return s.Encode(2)
}

// UnmarshalBinary is the inverse of MarshalBinary. Custom activations come from [Register].
func (n *Network) UnmarshalBinary(text []byte) error {
	decoded, err := decodeNetwork(text, nil)
	if err != nil {
		return fmt.Errorf("cvnn: %w", err)
	}
	*n = *decoded
	return nil
}

// saved describes the network with the weights w, which may be nil.
func (n *Network) saved(w []complex128) store.Network {
	s := store.Network{Inputs: n.net.Inputs, Bias: n.layers[0].Bias, Notes: n.notes}
	for _, a := range n.net.In {
		s.InputScaling = append(s.InputScaling, store.Scaling{Shift: store.Pair(a.Shift), Scale: a.Scale})
	}
	for _, a := range n.net.Out {
		s.OutputScaling = append(s.OutputScaling, store.Scaling{Shift: store.Pair(a.Shift), Scale: a.Scale})
	}
	if n.loss != Squared() {
		s.Loss = &store.Loss{Kind: lossKinds[n.loss.spec.Kind], Delta: n.loss.spec.Delta}
	}
	if n.classes != nil {
		for k, label := range n.classes.Labels {
			s.Classes = append(s.Classes, store.Class{Label: label, Point: store.Pair(n.classes.Points[k])})
		}
	}
	for _, l := range n.layers {
		rows := make([][]store.Pair, l.Units)
		for j := 0; j < l.Units && w != nil; j++ {
			rows[j] = store.Pairs[store.Pair](w[l.Offset+j*l.fan():][:l.fan()])
		}
		s.Layers = append(s.Layers, store.Layer{Activation: l.Activation.spec().saved(), Weights: rows})
	}
	return s
}

func (a *activation) saved() store.Activation {
	s := store.Activation{Kind: a.kind, Degree: a.degree, Bias: a.bias}
	switch a.kind {
	case polynomialKind:
		s.Coefficients = store.Pairs[store.Pair](a.Coefficients[0])
	case customKind, customWirtingerKind:
		s.Name = a.name
		for _, z := range probes {
			if g, _, _ := a.At(z); linalg.Finite(cmplx.Abs(g)) {
				s.Samples = append(s.Samples, [2]store.Pair{store.Pair(z), store.Pair(g)})
			}
		}
	}
	return s
}

func decodeNetwork(text []byte, custom []Activation) (*Network, error) {
	s, err := store.DecodeNetwork(text)
	if err != nil {
		return nil, err
	}
	b := NewMLP(s.Inputs)
	b.noBias, b.in, b.out = !s.Bias, loadScaling(s.InputScaling), loadScaling(s.OutputScaling)
	if s.Classes != nil {
		var c Classes
		for k, class := range s.Classes {
			// Files exist in which labels became equal, as bytes that were not UTF-8 were replaced.
			if strings.ContainsRune(class.Label, utf8.RuneError) && slices.Contains(c.Labels, class.Label) {
				class.Label += fmt.Sprintf(" (class %d)", k)
			}
			c.Labels, c.Points = append(c.Labels, class.Label), append(c.Points, complex128(class.Point))
		}
		b.Classes(&c)
	}
	for p, l := range s.Layers {
		g, err := loadActivation(l.Activation, custom)
		if err != nil {
			return nil, fmt.Errorf("layer %d %w", p, err)
		}
		b.Dense(len(l.Weights), g)
	}
	n, err := b.shape()
	if err != nil {
		return nil, err
	}
	for p, l := range s.Layers {
		for j, row := range l.Weights {
			if fan := n.layers[p].fan(); len(row) != fan {
				return nil, fmt.Errorf("the file is damaged: unit %d of layer %d has %d weights, not %d", j, p, len(row), fan)
			}
			n.weights = append(n.weights, store.Pairs[complex128](row)...)
		}
	}
	n.notes = s.Notes
	if s.Loss != nil {
		kind := slices.Index(lossKinds, s.Loss.Kind)
		if kind < 0 {
			return nil, fmt.Errorf("it has the unknown loss %q; update cvnnlab", s.Loss.Kind)
		}
		if err := n.SetLoss(Loss{general.Loss{Kind: general.Kind(kind), Delta: s.Loss.Delta}}); err != nil {
			return nil, err
		}
	}
	return n, n.SetWeights(n.weights)
}

func loadScaling(saved []store.Scaling) (maps []engine.Affine) {
	for _, s := range saved {
		maps = append(maps, engine.Affine{Shift: complex128(s.Shift), Scale: s.Scale})
	}
	return maps
}

func loadActivation(s store.Activation, custom []Activation) (Activation, error) {
	for _, g := range []Activation{
		Identity(), Sigmoid(), Tanh(), Sech(), Exp(), Sin(), Sinh(), Reciprocal(),
		SplitTanh(), SplitReLU(), AmplitudeTanh(), ModReLU(s.Bias), Cardioid(),
		SigmoidTaylor(s.Degree), Polynomial(store.Pairs[complex128](s.Coefficients)...),
	} {
		if g.spec().kind == s.Kind {
			return g, nil
		}
	}
	maker := map[string]string{customKind: "Custom", customWirtingerKind: "CustomWirtinger"}[s.Kind]
	if maker == "" {
		return nil, fmt.Errorf("has the unknown activation %q; update cvnnlab", s.Kind)
	}
	if g, ok := registered.Load(s.Name); ok {
		custom = append(slices.Clone(custom), g.(Activation))
	}
	i := slices.IndexFunc(custom, func(g Activation) bool { return g != nil && g.String() == s.Name })
	if i < 0 {
		return nil, fmt.Errorf("needs the custom activation %[1]q; supply it with cvnn.LoadWith(path, cvnn.%[2]s(%[1]q, f)) or cvnn.Register", s.Name, maker)
	}
	if err := custom[i].spec().err; err != nil {
		return nil, fmt.Errorf("cannot use what was supplied: %w", err)
	}
	for _, sample := range s.Samples {
		z, want := complex128(sample[0]), complex128(sample[1])
		if got, _, _ := custom[i].At(z); !(cmplx.Abs(got-want) <= 1e-9*cmplx.Abs(want)+1e-14) {
			return nil, fmt.Errorf("was saved with another function named %q: at %.3g it gave %.6g, and the one supplied gives %.6g", s.Name, z, want, got)
		}
	}
	return custom[i], nil
}

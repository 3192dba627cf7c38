package cvnn

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/guard"
)

// Predict returns a row of outputs for each row of inputs. On a pole an output is not finite.
func (n *Network) Predict(inputs mat.CMatrix) (*mat.CDense, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	x, cols, err := finiteValues("inputs", inputs)
	if err != nil {
		return nil, err
	}
	if cols != n.net.Inputs {
		return nil, fmt.Errorf("cvnn: the inputs have %d columns, but the network has %d inputs; a sample is a row", cols, n.net.Inputs)
	}
	return n.predict(&Dataset{inputs: x, in: cols, out: n.net.Outputs()})
}

// predict returns what stands against the targets of data, which may have none.
func (n *Network) predict(data *Dataset) (_ *mat.CDense, err error) {
	defer guard.Recover(&err, userCode)
	y := mat.NewCDense(data.Len(), data.out, nil)
	n.evaluatorOf(&n.net, engine.Data{Inputs: data.inputs, Terms: data.terms, Order: data.order}, nil).Predict(y.RawCMatrix().Data, n.weights)
	return y, nil
}

// Loss returns the mean loss on data: E = (1/N) Σ |y - d|², unless the network has another.
func (n *Network) Loss(data *Dataset) (_ float64, err error) {
	defer guard.Recover(&err, userCode)
	if err := n.accepts(data); err != nil {
		return 0, err
	}
	return n.evaluator(data, nil).Loss(n.weights), nil
}

// Evaluate scores the network on data. After RealPart it scores the outputs' real parts, and after
// CrossEntropy the probabilities.
func (n *Network) Evaluate(data *Dataset) (Score, error) {
	if err := n.accepts(data); err != nil {
		return Score{}, err
	}
	data = data.counted()
	y, err := n.predict(data)
	if err != nil {
		return Score{}, err
	}
	n.loss.interpret(y)
	classes := n.classes
	if classes == nil && n.loss == CrossEntropy() { // accuracy needs no names
		classes = &Classes{Labels: make([]string, data.out)}
	}
	return compare(y.RawCMatrix().Data, data, classes), nil
}

// Classify returns the label for each row of inputs, or "" where the output is not finite.
func (n *Network) Classify(inputs mat.CMatrix) ([]string, error) {
	y, err := n.Predict(inputs)
	if err != nil {
		return nil, err
	}
	if n.classes == nil {
		return nil, errors.New("cvnn: the network has no classes; build it with Classes")
	}
	var labels []string
	for row := range slices.Chunk(y.RawCMatrix().Data, n.net.Outputs()) {
		label := ""
		if k := n.classes.Of(row); k >= 0 {
			label = n.classes.Labels[k]
		}
		labels = append(labels, label)
	}
	return labels, nil
}

// Probabilities returns a row for each row of inputs, with a column for each class. The network's
// loss must be CrossEntropy.
func (n *Network) Probabilities(inputs mat.CMatrix) (*mat.Dense, error) {
	y, err := n.Predict(inputs)
	if err != nil {
		return nil, err
	}
	if n.loss != CrossEntropy() {
		return nil, errors.New("cvnn: only a network with an output for each class, trained by CrossEntropy, gives probabilities")
	}
	n.loss.interpret(y)
	rows, cols := y.Dims()
	p := mat.NewDense(rows, cols, nil)
	p.Apply(func(r, c int, _ float64) float64 { return real(y.At(r, c)) }, p)
	return p, nil
}

// Differentiate returns the outputs at one point, with their derivatives by the variable that the
// inputs depend on. The network must be holomorphic.
func (n *Network) Differentiate(inputs ...Jet) (_ []Jet, err error) {
	defer guard.Recover(&err, userCode)
	if err := n.differentiable(len(inputs)); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(inputs, Jet.notFinite); i >= 0 {
		return nil, fmt.Errorf("cvnn: input %d is %v", i, inputs[i])
	}
	x := append(make([]Jet, 0, len(inputs)+n.net.Units()), inputs...)
	for i, a := range n.net.In {
		x[i].Value -= a.Shift
		x[i] = Jet{}.plus(complex(1/a.Scale, 0), x[i])
	}
	for _, l := range n.net.Layers {
		y := x[len(x):]
		for unit := range slices.Chunk(n.weights[l.Offset:][:l.Size()], l.Fan) {
			var s Jet
			for i, in := range x {
				s = s.plus(unit[i], in)
			}
			if l.Fan > len(x) {
				s.Value += unit[len(x)]
			}
			g, d1, d2 := l.At(s.Value)
			y = append(y, Jet{g, d1 * s.First, d2*s.First*s.First + d1*s.Second})
		}
		x = y
	}
	for j, a := range n.net.Out {
		x[j] = Jet{Value: a.Shift}.plus(complex(a.Scale, 0), x[j])
	}
	return x, nil
}

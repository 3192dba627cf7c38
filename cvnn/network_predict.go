package cvnn

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Classes returns a copy of the network's classes, or nil if it is not a classifier.
func (n *Network) Classes() *Classes {
	if n == nil || n.classes == nil {
		return nil
	}
	return n.classes.clone()
}

// Of returns the index of the class that a row of outputs or targets stands for: the nearest
// point to a single value, or else the largest real part. It is -1 if the row is not finite.
func (c *Classes) Of(row []complex128) int {
	if len(row) == 1 {
		return c.Nearest(row[0])
	} else if c == nil || len(row) != len(c.Labels) || linalg.FirstNonFinite(row) >= 0 {
		return -1
	}
	best := -1
	for k, z := range row {
		if best < 0 || real(z) > real(row[best]) {
			best = k
		}
	}
	return best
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
	n.interpret(y.RawCMatrix().Data)
	rows, cols := y.Dims()
	p := mat.NewDense(rows, cols, nil)
	p.Apply(func(r, c int, _ float64) float64 { return real(y.At(r, c)) }, p)
	return p, nil
}

// interpret turns outputs into what the loss compares with the targets.
func (n *Network) interpret(outputs []complex128) {
	if n.loss != RealPart() && n.loss != CrossEntropy() {
		return
	}
	for row := range slices.Chunk(outputs, n.net.Outputs()) {
		highest, total := math.Inf(-1), 0.0
		for k, z := range row {
			row[k], highest = complex(real(z), 0), max(highest, real(z))
		}
		if n.loss == CrossEntropy() {
			for k, z := range row {
				row[k] = complex(math.Exp(real(z)-highest), 0)
				total += real(row[k])
			}
			linalg.Scale(row, 1/total, row)
		}
	}
}

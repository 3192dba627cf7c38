package cvnn

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/engine/general"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Loss says what a sample's error costs. The loss on a dataset is the mean of that, weighted if
// the data is. The zero value is Squared.
type Loss struct{ spec general.Loss }

// Squared is Σ |y - d|² over the outputs.
func Squared() Loss { return Loss{} }

// RealPart is Σ (Re y - Re d)², for real targets. The prediction is then the output's real part.
func RealPart() Loss { return Loss{general.Loss{Kind: general.RealPart}} }

// Huber is Squared for errors up to delta, in the targets' units. A larger error r costs only
// 2·delta·|r| - delta², so outliers pull less. A run under it also takes them out of the scales that
// [Builder.Standardize] gave the outputs, unless the network has been trained to those.
func Huber(delta float64) Loss { return Loss{general.Loss{Kind: general.Huber, Delta: delta}} }

// CrossEntropy is -Σ d log p, where p is the softmax of the outputs' real parts. It takes an output
// for each class, and targets from [Classes.OneHot] or other probabilities.
func CrossEntropy() Loss { return Loss{general.Loss{Kind: general.CrossEntropy}} }

// lossKinds are as in saved files.
var lossKinds = []string{"squared", "real_part", "huber", "cross_entropy"}

func (l Loss) robust() bool { return l.spec.Kind == general.Huber }

// cost is |e|², or under Huber what that makes of it.
func (l Loss) cost(e complex128) float64 {
	if delta := l.spec.Delta; l.robust() && cmplx.Abs(e) > delta {
		return delta * (2*cmplx.Abs(e) - delta)
	}
	return power(e)
}

func (l Loss) String() string {
	if l.robust() {
		return fmt.Sprintf("Huber, δ = %g", l.spec.Delta)
	}
	return [...]string{"squared", "real part", "", "cross-entropy"}[l.spec.Kind]
}

func (l Loss) check(outputs int) error {
	switch {
	case l.robust():
		return positive("the delta of Huber", l.spec.Delta)
	case l == CrossEntropy() && outputs < 2:
		return fmt.Errorf("cvnn: CrossEntropy needs an output for each class, and the network has %d", outputs)
	}
	return nil
}

// accepts refuses targets that the loss would misread.
func (l Loss) accepts(data *Dataset) error {
	if l != RealPart() && l != CrossEntropy() {
		return nil
	}
	for r := range data.Len() {
		if data.weight(r) == 0 {
			continue
		}
		sum := 0.0
		for c, d := range data.targets[r*data.out:][:data.out] {
			if sum += real(d); math.Abs(imag(d)) > 1e-12*math.Abs(real(d)) || l == CrossEntropy() && real(d) < 0 {
				return fmt.Errorf("cvnn: the %v loss cannot take the target %v at row %d, column %d (counting from 0)", l, d, r, c)
			}
		}
		if l == CrossEntropy() && math.Abs(sum-1) > 1e-4 {
			return fmt.Errorf("cvnn: the targets of row %d (counting from 0) add up to %g, not 1; Classes.OneHot makes targets for CrossEntropy", r, sum)
		}
	}
	return nil
}

func positive(what string, x float64) error {
	if !(x > 0 && linalg.Finite(x)) {
		return fmt.Errorf("cvnn: %s must be positive and finite, not %g", what, x)
	}
	return nil
}

// interpret turns outputs into what the loss compares with the targets.
func (l Loss) interpret(y *mat.CDense) {
	if l != RealPart() && l != CrossEntropy() {
		return
	}
	for row := range slices.Chunk(y.RawCMatrix().Data, y.RawCMatrix().Cols) {
		highest, total := math.Inf(-1), 0.0
		for k, z := range row {
			row[k], highest = complex(real(z), 0), max(highest, real(z))
		}
		if l == CrossEntropy() {
			for k, z := range row {
				row[k] = complex(math.Exp(real(z)-highest), 0)
				total += real(row[k])
			}
			linalg.Scale(row, 1/total, row)
		}
	}
}

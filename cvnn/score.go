package cvnn

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/cmat"
)

// Score measures predictions y against targets d.
type Score struct {
	MSE      float64 // the loss, (1/N) Σ |y - d|²
	NMSE     float64 // 10 log₁₀(Σ |y - d|² / Σ |d|²), in dB
	EVM      float64 // 100 √(Σ |y - d|² / Σ |d|²), in per cent of the targets' RMS
	Accuracy float64 // the share of outputs in their target's class; NaN without classes
}

func (s Score) String() string {
	text := fmt.Sprintf("MSE %.4g, NMSE %.2f dB, EVM %.3g %%", s.MSE, s.NMSE, s.EVM)
	if !math.IsNaN(s.Accuracy) {
		text += fmt.Sprintf(", accuracy %.2f %%", 100*s.Accuracy)
	}
	return text
}

// Evaluate scores the network on data.
func (n *Network) Evaluate(data *Dataset) (Score, error) {
	if err := n.accepts(data); err != nil {
		return Score{}, err
	}
	y, err := n.predict(data.inputs)
	if err != nil {
		return Score{}, err
	}
	return Compare(y, mat.NewCDense(data.Len(), data.out, data.targets), n.classes)
}

// Compare scores any predictions against their targets. The classes may be nil.
func Compare(predictions, targets mat.CMatrix, classes *Classes) (Score, error) {
	d, cols, err := finiteValues("targets", targets)
	if err != nil {
		return Score{}, err
	}
	y, width := cmat.Values(predictions)
	if len(y) != len(d) || width != cols {
		return Score{}, fmt.Errorf("cvnn: the predictions are %d×%d and the targets %d×%d", len(y)/max(width, 1), width, len(d)/cols, cols)
	}
	var errorPower, targetPower, right float64
	for i := range d {
		errorPower += power(y[i] - d[i])
		targetPower += power(d[i])
		if classes.Nearest(y[i]) == classes.Nearest(d[i]) {
			right++
		}
	}
	if classes == nil {
		right = math.NaN()
	} else if err := classes.check(); err != nil {
		return Score{}, err
	}
	ratio := errorPower / targetPower
	return Score{errorPower / float64(len(d)/cols), 10 * math.Log10(ratio), 100 * math.Sqrt(ratio), right / float64(len(d))}, nil
}

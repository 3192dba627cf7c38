package cvnn

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/cmat"
)

// Score measures predictions y against targets d.
type Score struct {
	MSE      float64 // (1/N) Σ |y - d|²
	NMSE     float64 // 10 log₁₀(Σ |y - d|² / Σ |d|²), in dB
	EVM      float64 // 100 √(Σ |y - d|² / Σ |d|²), in per cent of the targets' RMS
	Accuracy float64 // the share of samples or outputs in their target's class; NaN without classes

	// each packs those four for every output, if there are several. A string keeps Score comparable.
	each string
}

// Outputs returns the score of each output. In the whole score, small outputs count for little.
// Outputs that stand for a class each are one answer, and have one score.
func (s Score) Outputs() []Score {
	if s.each == "" {
		return []Score{s}
	}
	var all []Score
	for packed := range slices.Chunk([]byte(s.each), 32) {
		at := func(k int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(packed[8*k:])) }
		all = append(all, Score{MSE: at(0), NMSE: at(1), EVM: at(2), Accuracy: at(3)})
	}
	return all
}

func (s Score) String() string {
	text := fmt.Sprintf("MSE %.4g, NMSE %.2f dB, EVM %.3g %%", s.MSE, s.NMSE, s.EVM)
	if !math.IsNaN(s.Accuracy) {
		text += fmt.Sprintf(", accuracy %.2f %%", 100*s.Accuracy)
	}
	if s.each != "" {
		const most = 20
		all := s.Outputs()
		for j, output := range all[:min(len(all), most)] {
			text += fmt.Sprintf("\n  output %d: %v", j, output)
		}
		if len(all) > most {
			text += fmt.Sprintf("\n  … and %d more", len(all)-most)
		}
	}
	return text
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
	if classes != nil {
		if err := classes.check(); err != nil {
			return Score{}, err
		}
	}
	return compare(y, &Dataset{inputs: d, targets: d, in: cols, out: cols}, classes), nil
}

func compare(y []complex128, data *Dataset, classes *Classes) Score {
	if classes != nil && data.out == len(classes.Labels) && isOneHot(data) {
		return scoreOf(y, data, 0, data.out, data.out, classes)
	}
	whole := scoreOf(y, data, 0, data.out, 1, classes)
	var packed []byte
	for j := 0; j < data.out && data.out > 1; j++ {
		s := scoreOf(y, data, j, j+1, 1, classes)
		for _, v := range [4]float64{s.MSE, s.NMSE, s.EVM, s.Accuracy} {
			packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(v))
		}
	}
	whole.each = string(packed)
	return whole
}

// isOneHot tells rows of probabilities from rows of several classes' points.
func isOneHot(data *Dataset) bool { return CrossEntropy().accepts(data) == nil }

// scoreOf scores some columns, in which a class takes up a width.
func scoreOf(y []complex128, data *Dataset, from, to, width int, classes *Classes) Score {
	var errorPower, targetPower, right float64
	d := data.targets
	for r := range data.Len() {
		weight := data.weight(r)
		for i := r*data.out + from; i < r*data.out+to; i++ {
			errorPower += weight * power(y[i]-d[i])
			targetPower += weight * power(d[i])
			if i%width == 0 && classes.Of(y[i:i+width]) == classes.Of(d[i:i+width]) {
				right += weight
			}
		}
	}
	if classes == nil {
		right = math.NaN()
	}
	ratio, samples := errorPower/targetPower, float64(data.Len())
	return Score{MSE: errorPower / samples, NMSE: 10 * math.Log10(ratio), EVM: 100 * math.Sqrt(ratio), Accuracy: right / (samples * float64((to-from)/width))}
}

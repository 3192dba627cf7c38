package auto

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/table"
)

// Model is the result of a search. Get one from [Fitter.Run] or [Load].
type Model struct {
	// Network predicts in the data's own units. The error bars belong to its present weights, so
	// train only a Clone of it further.
	Network *cvnn.Network
	// Chosen is the best of the Candidates, which are in the order in which they were tried.
	Chosen     Candidate
	Candidates []Candidate
	// Criterion names the candidates' scores.
	Criterion string
	// Expected is the error to expect on new measurements: a sum over the outputs, and a weighted mean
	// if the samples have weights.
	Expected Estimate
	// Noise holds each output's RMS noise, with any detail that the network missed. Where the noise
	// grows with the response, it is that of the smaller responses. For weighted samples it is that
	// of a sample of the mean weight. It is nil for classes.
	Noise []float64
	// Advice says what else the search found out, such as that the data is not holomorphic.
	Advice string

	bars *bars // nil for classes
}

// Candidate is a network that the search tried.
type Candidate struct {
	// Kind is "linear", "poles", "delays", or an activation's name.
	Kind string
	// Units is the width of a hidden layer.
	Units, Weights int
	Holomorphic    bool
	// Score is a logarithm of a probability, and higher is better. Only differences mean anything.
	Score float64
}

// Estimate is an error on samples that the fit did not see. It includes their noise.
type Estimate struct {
	// These are as in [cvnn.Score]. A classifier has only Accuracy and a regression all but that; the rest are NaN.
	MSE, NMSE, Accuracy float64
	// Method says where the estimate comes from.
	Method string
}

func (c Candidate) String() string {
	if c.Units == 0 {
		return c.Kind
	}
	return fmt.Sprintf("%s, width %d", c.Kind, c.Units)
}

func (e Estimate) String() string {
	if !math.IsNaN(e.Accuracy) {
		return fmt.Sprintf("accuracy %.1f %%, by %s", 100*e.Accuracy, e.Method)
	}
	return fmt.Sprintf("MSE %.3g, NMSE %.1f dB, by %s", e.MSE, e.NMSE, e.Method)
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func (m *Model) check() error {
	if m == nil || m.Network.Layers() == nil {
		return errors.New("auto: there is no model; check the error from Run or Load")
	}
	if m.bars != nil && !slices.Equal(m.bars.weights, m.Network.Weights()) {
		return errors.New("auto: the network's weights have changed, so the error bars no longer belong to it; train a Clone of it instead")
	}
	return nil
}

// String says what was chosen, and what to expect of it.
func (m *Model) String() string {
	if m == nil || m.Network == nil {
		return "no model"
	}
	text := fmt.Sprintf("%v: %v\nthe best of %s, by %s\non new data expect %v", m.Chosen, m.Network, counted(len(m.Candidates), "candidate"), m.Criterion, m.Expected)
	if m.Noise != nil {
		text += fmt.Sprintf("\nRMS noise %.3g", m.Noise)
	}
	if m.Advice != "" {
		text += "\n" + m.Advice
	}
	return text
}

// Table returns the candidates, the best first, with their scores less the best one's.
func (m *Model) Table() *table.Table {
	if m == nil {
		m = &Model{}
	}
	t := table.New("Candidates", "kind", "width", "weights", "holomorphic", m.Criterion).Format("%.1f", m.Criterion)
	for _, c := range slices.SortedStableFunc(slices.Values(m.Candidates), func(a, b Candidate) int { return cmp.Compare(b.Score, a.Score) }) {
		t.Add(c.Kind, c.Units, c.Weights, c.Holomorphic, c.Score-m.Chosen.Score)
	}
	return t
}

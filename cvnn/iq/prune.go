package iq

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// model is a network of one hidden layer that is being cut down to size.
type model struct {
	features Features
	capture  Capture
	data     *cvnn.Dataset
	net      *cvnn.Network
	units    int
}

func newModel(f Features, c Capture, units int, seed uint64) (m model, err error) {
	m = model{features: f, capture: c, units: units}
	if m.data, err = f.Dataset(c); err != nil {
		return m, err
	}
	m.net, err = layers(f.Inputs(), units).Init(cvnn.FanIn(0.5)).Standardize(m.data).Seed(seed).Build()
	return m, err
}

// decay keeps weights from growing to cancel each other, which would mislead the surgeon.
func (m model) decay() float64 {
	return 1e-7 * linalg.Dot(m.capture.Output, m.capture.Output) / float64(len(m.capture.Output))
}

func (m model) train(ctx context.Context, iterations int) error {
	_, err := m.net.Train(m.data).Method(cvnn.LevenbergMarquardt()).MaxIterations(iterations).WeightDecay(m.decay()).Run(ctx)
	return err
}

// without returns the model less its count cheapest inputs, or else units.
func (m model) without(count int, units bool) (model, error) {
	s, err := m.surgeon()
	if err != nil {
		return m, err
	}
	inputs := m.features.inputs()
	fan := len(inputs) + 1
	var groups []group
	for j := 0; j < m.units && units; j++ {
		groups = append(groups, group{[]int{m.units*fan + j}, 1})
		for i := range fan {
			groups[j].weights = append(groups[j].weights, j*fan+i)
		}
	}
	for i := 0; i < len(inputs) && !units; i++ {
		groups = append(groups, group{nil, m.units})
		for j := range m.units {
			groups[i].weights = append(groups[i].weights, j*fan+i)
		}
	}
	w, moves, gone := s.cut(groups, count)
	if units {
		m.units -= count
	}
	var kept []input
	for i, in := range inputs {
		if units || !gone[i] {
			kept = append(kept, in)
		}
	}
	if m, err = newModel(m.features.only(kept), m.capture, m.units, 0); err != nil {
		return m, err
	}
	f, err := m.net.Objective(m.data)
	if err != nil {
		return m, err
	}
	// The quadratic model can overshoot, so the loss itself says how much of the move to take.
	best, least := w, math.Inf(1)
	for _, share := range [4]float64{1, 0.6, 0.3, 0} {
		trial := cmplxs.AddScaledTo(make([]complex128, len(w)), w, complex(share, 0), moves)
		if loss := f.Value(trial); loss < least {
			best, least = trial, loss
		}
	}
	return m, m.net.SetWeights(best)
}

// shrink returns the model with at most so many inputs and units. It retrains after each few cuts.
func (m model) shrink(ctx context.Context, inputs, units int) (_ model, err error) {
	for err == nil && (m.units > units || m.features.Inputs() > inputs) {
		iterations := 7
		if m.units > units {
			m, err = m.without(1, true)
			iterations *= 3
		} else {
			m, err = m.without(1+(m.features.Inputs()-inputs)/6, false)
		}
		if err == nil {
			err = m.train(ctx, iterations)
		}
	}
	return m, err
}

// finish returns a copy of the network with at most so many inputs, trained and ready for Predict.
func (m model) finish(ctx context.Context, inputs int) (_ *cvnn.Network, err error) {
	m.net = m.net.Clone()
	if m, err = m.shrink(ctx, inputs, m.units); err != nil {
		return nil, err
	}
	if err := m.train(ctx, 30); err != nil {
		return nil, err
	}
	return m.folded()
}

package main

import (
	"fmt"
	"log"
	"math"
	"path/filepath"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/iq"
	"example.com/cvnnlab/cvnn/table"
)

type candidate struct {
	taps, conjugates int
	hidden           []int
	g                cvnn.Activation
	decay            float64
}

// The first is the reference network. None has more than 500 weights.
var candidates = []candidate{
	{24, 0, []int{8}, cubic, 0},
	{24, 0, []int{8}, cvnn.Sin(), 0},
	{24, 4, []int{8}, cvnn.Sin(), 0},
	{24, 4, []int{8, 8}, cvnn.Sin(), 0},
	{32, 4, []int{8, 8}, cvnn.Sin(), 0},
	{32, 4, []int{8, 8}, cvnn.Sin(), 1e-7},
}

// amplifier fits the baselines and the candidates to both measured captures. Of the candidates,
// only the reference and the best on validation data are scored on test data.
func amplifier() {
	if *openDPD == "" {
		log.Fatal("amplifier needs -opendpd")
	}
	const skip = 64
	for _, name := range []string{"DPA_200MHz", "APA_200MHz"} {
		capture, validation, test, err := iq.ReadOpenDPD(filepath.Join(*openDPD, name))
		check(err)
		t := table.New(name, "model", "weights", "validation (dB)", "test (dB)").Format("%.2f", "validation (dB)", "test (dB)")
		nmse := func(predicted []complex128, c iq.Capture) float64 { return must(iq.NMSE(predicted, c.Output, skip)) }
		for _, g := range []iq.GMP{{Taps: 24, Order: 1, Skip: skip}, {Taps: 24, Order: 5, Cross: 1, Skip: skip}, {Taps: 32, Order: 7, Cross: 2, Skip: skip}} {
			m := must(g.Fit(capture, validation))
			t.Add(fmt.Sprintf("GMP: %d taps, order %d, cross lags %d", g.Taps, g.Order, g.Cross), len(m.Weights),
				nmse(must(m.Predict(validation.Input)), validation), nmse(must(m.Predict(test.Input)), test))
		}
		first, best, lowest := len(t.Rows), 0, math.Inf(1)
		var nets []*cvnn.Network
		for i, c := range candidates {
			net := c.fit(skip, capture, validation)
			score := nmse(must(iq.Predict(net, validation.Input)), validation)
			if nets = append(nets, net); score < lowest {
				best, lowest = i, score
			}
			label := fmt.Sprintf("hidden %v × %v: %d taps, %d conjugates, decay %g", c.hidden, c.g, c.taps, c.conjugates, c.decay)
			t.Add(label, len(net.Weights()), score, "")
			log.Printf("%s, %s: %.2f dB", name, label, score)
		}
		for _, i := range []int{0, best} {
			t.Rows[first+i][3] = nmse(must(iq.Predict(nets[i], test.Input)), test)
		}
		fmt.Println(t.Markdown())
	}
}

func (c candidate) fit(skip int, capture, validation iq.Capture) *cvnn.Network {
	f := iq.Features{Taps: c.taps, Envelopes: 8, Conjugates: c.conjugates, Normalize: true, Skip: skip}
	data, b := must(f.Dataset(capture)), cvnn.NewMLP(f.Inputs())
	for _, units := range c.hidden {
		b.Dense(units, c.g)
	}
	net := must(b.Dense(1, cvnn.Identity()).Standardize(data).Build())
	train(net.Train(data).Validate(must(f.Dataset(validation))).Patience(10).MaxIterations(60).WeightDecay(c.decay))
	f.Attach(net)
	return net
}

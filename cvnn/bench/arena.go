package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/dataio"
	"example.com/cvnnlab/cvnn/iq"
	"example.com/cvnnlab/cvnn/table"
)

// arena is the frozen amplifier of OpenDPD's Arena, which peers/arena.py serves.
type arena struct {
	Gain, Peak float64
	Band       iq.Band
	First, End int // of the test samples that its metrics cover
	peers      *peers
	requests   io.Writer
	answers    *json.Decoder
}

func (a *arena) signal(name string) []complex128 {
	return must(dataio.ReadSignal(filepath.Join(a.peers.dir, name+".npy")))
}

// ask returns the output for u, and with the request "score" the metrics of the test split.
func (a *arena) ask(request string, u []complex128) (y []complex128, metrics map[string]float64) {
	a.peers.give("u", cvnn.Column(u))
	must(fmt.Fprintln(a.requests, request))
	check(a.answers.Decode(&metrics))
	return a.signal("y"), metrics
}

func (a *arena) amplify(u []complex128) ([]complex128, error) {
	y, _ := a.ask("amplify", u)
	return y, nil
}

// score returns the Arena's metrics, and stops the run unless our ACLR agrees with its own.
func (a *arena) score(net *cvnn.Network) map[string]float64 {
	y, metrics := a.ask("score", must(iq.Predict(net, a.signal("test"))))
	lower, upper, err := a.Band.ACLR(y[a.First:a.End])
	check(err)
	off := max(math.Abs(lower-metrics["aclr_l_db"]), math.Abs(upper-metrics["aclr_r_db"]))
	if log.Printf("  our ACLR differs from opendpd's by %.2g dB", off); !(off < 1e-3) {
		log.Fatalf("ours is %g and %g, beside %v", lower, upper, metrics)
	}
	return metrics
}

// arena fits predistorters on the training and validation signals, and scores each once on the test signal.
func (s *session) arena() {
	cmd := s.command(nil, "arena.py", "")
	requests := must(cmd.StdinPipe())
	a := &arena{peers: &s.peers, requests: requests, answers: json.NewDecoder(must(cmd.StdoutPipe()))}
	check(cmd.Start())
	check(a.answers.Decode(a))
	figures := []string{"real parameters", "operations", "EVM (dB)", "worse ACLR (dB)", "quality (dB)", "score", "seconds"}
	t := table.New("The Arena", append([]string{"MaxWeights", "seed", "network"}, figures...)...).Format("%.0f", figures[0], figures[1], figures[6]).Format("%.2f", figures[2:6]...)
	for _, budget := range []int{120, 50} {
		columns := make([][]float64, len(figures))
		for seed := range uint64(3) {
			began := time.Now()
			job := iq.Predistortion{Amplifier: a.amplify, Train: a.signal("train"), Validation: a.signal("val"), Gain: a.Gain, Peak: a.Peak, MaxWeights: budget, Seed: seed + 1}
			net := must(job.Fit(context.Background()))
			seconds, f, units := time.Since(began).Seconds(), must(iq.FeaturesOf(net)), net.Layers()[1].Inputs
			log.Printf("%s\n%+v", net.Note(iq.PredistortionNote), f)
			m, parameters, cost := a.score(net), float64(2*len(net.Weights())), float64(operations(f, units))
			row := []any{budget, job.Seed, fmt.Sprintf("%d-%d-1", f.Inputs(), units)}
			score := m["quality"] - 5*math.Log10(parameters/1000) - 5*math.Log10(cost/2000)
			for i, v := range []float64{parameters, cost, m["evm_db"], max(m["aclr_l_db"], m["aclr_r_db"]), m["quality"], score, seconds} {
				row, columns[i] = append(row, v), append(columns[i], v)
			}
			t.Add(row...)
		}
		row := []any{budget, "mean", ""}
		for _, values := range columns {
			row = append(row, stat.Mean(values, nil))
		}
		t.Add(row...)
	}
	check(requests.Close())
	check(cmd.Wait())
	fmt.Println(t.Markdown())
}

// operations counts a predistorter's real multiplications and additions for each sample, by the rules of
// opendpd.core.arena_ops. Delays and conjugation are free, and a real function is a table, which costs 2.
func operations(f iq.Features, units int) int {
	const (
		lookUp    = 2
		product   = 6 // of two complex numbers
		magnitude = 3 + lookUp
		direction = lookUp + 2
		sine      = 4*lookUp + 2 // sin a·cosh b + i·cos a·sinh b
	)
	turned := slices.Concat(must(f.TapLags.Values()), must(f.ConjugateLags.Values()))
	turned = slices.DeleteFunc(turned, func(lag int) bool { return lag == 0 }) // x[n], turned, is |x[n]|
	complexInputs, realInputs := len(turned), f.Inputs()-len(turned)
	slices.Sort(turned)
	// Each term of a sum has an addition, since there is a bias.
	unit := complexInputs*(product+2) + realInputs*4 + sine + product + 2
	return magnitude + direction + len(slices.Compact(turned))*product + units*unit + product
}

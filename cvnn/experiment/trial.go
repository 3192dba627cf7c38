package experiment

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/guard"
)

func (e *Experiment) trainer(c Config, k int) (_ *cvnn.Trainer, err error) {
	defer guard.Recover(&err, "its Train function")
	net, err := c.Network.Clone().Seed(TrialSeed(e.seed, k)).Build()
	if err != nil {
		return nil, err
	}
	return c.Train(net).Clone(), nil
}

// plan is what the trials of one run share.
type plan struct {
	stored             []bool // whether a series' trials are read back from files, and so need their history
	medians, validated bool
	resumed            atomic.Bool // some trial came from a checkpoint, and may hold more than its settings say
}

// prepare describes each series by its trial 0, which every job can make, whatever its range.
func (e *Experiment) prepare(p *plan, series []Series) error {
	p.validated = true
	for i, c := range e.configs {
		var seen [3]cvnn.Description
		for j, k := range [3]int{0, 0, 1} {
			if t, err := e.trainer(c, k); err == nil {
				seen[j], _ = t.Describe() // the trials report what is wrong
			}
		}
		series[i].Training = measureOf(seen[0].Loss, seen[0].Data, seen[0].Baseline)
		series[i].Validation = measureOf(seen[0].Loss, seen[0].Validation, seen[0].ValidationBaseline)
		p.validated = p.validated && seen[0].Validation != nil
		if seen[0].DefaultTolerance {
			series[i].Variance = seen[0].Baseline
		}
		if seen[0].Digest == seen[1].Digest { // else Train draws its data at random
			series[i].Digest = seen[0].Digest
		}
		if path := seen[0].Checkpoint; path != "" && path == seen[2].Checkpoint && e.end-e.first > 1 && e.checkpoints == "" {
			return fmt.Errorf("experiment: all trials of %s would share the checkpoint %s; use the experiment's own Checkpoint", c.Name, path)
		}
		p.stored = append(p.stored, e.checkpoints != "" || seen[0].Cache != "" || seen[0].Checkpoint != "")
	}
	if e.checkpoints != "" {
		if err := os.MkdirAll(e.checkpoints, 0o777); err != nil {
			return fmt.Errorf("experiment: cannot make the folder of checkpoints: %w", err)
		}
	}
	p.medians = byMedians(series, p.validated)
	return nil
}

func measureOf(loss cvnn.Loss, data *cvnn.Dataset, baseline float64) (m Measure) {
	if data != nil {
		m = Measure{Loss: loss.String(), Baseline: baseline}
	}
	if weights := data.Weights(); len(weights) > 0 && slices.Min(weights) < slices.Max(weights) {
		m.Weights = fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%.7g", weights)))
	}
	return m
}

// medianError scores the network as the trainer's run left it.
func (p *plan) medianError(trainer *cvnn.Trainer, net *cvnn.Network) (float64, error) {
	d, err := trainer.Describe()
	if err != nil {
		return 0, err
	} else if p.validated {
		return net.MedianError(d.Validation)
	}
	return net.MedianError(d.Data)
}

// trial runs trial k of configuration i.
func (e *Experiment) trial(ctx context.Context, p *plan, i, k int) (Trial, error) {
	var res *cvnn.Result
	var live curve
	c, median := e.configs[i], 0.0
	trainer, err := e.trainer(c, k)
	if err == nil {
		if !p.stored[i] {
			trainer.DiscardHistory()
		}
		if e.checkpoints != "" {
			name := sha256.Sum256(fmt.Append(nil, c.Name, " ", e.seed))
			trainer.Checkpoint(filepath.Join(e.checkpoints, fmt.Sprintf("%x-%d.json", name[:6], k)), e.interval)
		}
		res, err = trainer.OnIteration(live.add).Run(ctx)
	}
	if err == nil && p.medians {
		median, err = p.medianError(trainer, res.Network)
	}
	if err != nil {
		return Trial{}, fmt.Errorf("experiment: %s, trial %d: %w", c.Name, k, err)
	}
	if !res.Cached && live.added < res.Iterations {
		p.resumed.Store(true)
	}
	if res.History != nil {
		live = curve{}
		for _, r := range res.History {
			live.add(r)
		}
	} else if live.last.Iteration < res.Iterations { // read back, from a trainer that discards its history
		live.add(cvnn.Record{Iteration: res.BestIteration, Loss: res.Loss, Elapsed: res.Elapsed})
	}
	return Trial{k, res.Outcome, res.Iterations, res.Evaluations, res.Loss, res.ValidationLoss, res.Elapsed, live.from(res.InitialLoss), median, res.Advice}, nil
}

// curve thins out a run's iterations as Trial.Curve says.
type curve struct {
	points      []Point
	kept, added int
	last        Point
}

func (c *curve) add(r cvnn.Record) {
	c.added++
	if c.last = (Point{r.Iteration, r.Loss, r.Elapsed}); r.Iteration > c.kept+c.kept/50 {
		c.points, c.kept = append(c.points, c.last), r.Iteration
	}
}

func (c *curve) from(start float64) []Point {
	points := append([]Point{{Loss: start}}, c.points...)
	if c.kept < c.last.Iteration {
		points = append(points, c.last)
	}
	return points
}

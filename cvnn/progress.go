package cvnn

import (
	"errors"
	"math"
	"os"
	"time"

	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/newton"
	"example.com/cvnnlab/internal/atomicfile"
)

// savedRun is the content of a checkpoint or a cache entry. docs/formats.md describes it.
type savedRun struct {
	Settings       string     `json:"settings"`
	Start          string     `json:"start"`
	Outcome        string     `json:"outcome"`
	Iterations     int        `json:"iterations"`
	BestIteration  int        `json:"best_iteration"`
	Evaluations    int        `json:"evaluations"`
	Nanoseconds    int64      `json:"nanoseconds"`
	InitialLoss    number     `json:"initial_loss"`
	BestLoss       number     `json:"best_loss"`
	BestValidation number     `json:"best_validation_loss"`
	BestScore      number     `json:"best_score"`
	Loss           number     `json:"loss"`
	Objective      number     `json:"objective"`
	Change         number     `json:"change"`
	Weights        []pair     `json:"weights"`
	BestWeights    []pair     `json:"best_weights"`
	Memory         []number   `json:"memory"`
	History        [][]number `json:"history"`
}

// recordFields is the number of values in a row of the history, before the steplengths.
const recordFields = 5

func (p *progress) write(path, settings, start string) error {
	r := &p.res
	s := savedRun{
		settings, start, r.Outcome.String(), r.Iterations, r.BestIteration, r.Evaluations, int64(r.Elapsed),
		number(r.InitialLoss), number(r.Loss), number(r.ValidationLoss), number(p.bestScore),
		number(p.dataLoss), number(p.loss), number(p.change),
		convertPairs[pair](p.current), convertPairs[pair](p.best), convertNumbers[number](p.memory), nil,
	}
	for _, h := range r.History {
		row := append([]float64{h.Loss, h.ValidationLoss, h.GradientNorm, float64(h.Evaluations), float64(h.Elapsed)}, h.Steplengths...)
		s.History = append(s.History, convertNumbers[number](row))
	}
	text, err := seal(runFormat, s)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, text)
}

func readRun(path string) (s savedRun, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = unseal(text, runFormat, &s)
	}
	return s, err
}

// progress returns the saved run as one of t's.
func (s *savedRun) progress(t *Trainer) (progress, error) {
	p := progress{
		res: Result{
			Method: t.method.String(), Steplength: t.steplength.String(), Iterations: s.Iterations, BestIteration: s.BestIteration,
			Loss: float64(s.BestLoss), ValidationLoss: float64(s.BestValidation), InitialLoss: float64(s.InitialLoss),
			Evaluations: s.Evaluations, Elapsed: time.Duration(s.Nanoseconds),
		},
		current: convertPairs[complex128](s.Weights), best: convertPairs[complex128](s.BestWeights), memory: convertNumbers[float64](s.Memory),
		loss: float64(s.Objective), change: float64(s.Change), dataLoss: float64(s.Loss), bestScore: float64(s.BestScore),
	}
	for o := newton.Running; o <= Cancelled; o++ {
		if o.String() == s.Outcome {
			p.res.Outcome = o
		}
	}
	damaged := errors.New("the file is damaged: its weights or history do not fit the network")
	if n := len(t.net.weights); len(p.current) != n || len(p.best) != n || linalg.FirstNonFinite(p.best) >= 0 {
		return p, damaged
	}
	for i, saved := range s.History {
		v := convertNumbers[float64](saved)
		if len(v) != recordFields+len(t.net.layers) {
			return p, damaged
		}
		p.res.History = append(p.res.History, Record{i + 1, t.maxIterations, v[0], v[1], v[2], v[recordFields:], int(v[3]), time.Duration(math.Round(v[4]))})
	}
	return p, nil
}

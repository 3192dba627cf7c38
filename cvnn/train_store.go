package cvnn

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/cvnn/newton"
)

// checkpointer is the observer that saves and resumes one run.
type checkpointer struct {
	*Trainer
	settings, start string
	due             time.Time // the first save is at once, so that a bad path costs no work
}

// begin replaces p with what the file holds, if it exists. The network must be at the
// run's starting weights, or at those that the run left it with.
func (c *checkpointer) begin(p *progress) error {
	c.settings, c.start = c.settingsDigest(), store.Digest(c.net.weights)
	if c.custom() {
		c.settings += fmt.Sprintf("-%x", sha256.Sum256([]byte(c.behaviour())))[:17]
	}
	s, err := store.ReadRun(c.checkpoint)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil && (s.Settings != c.settings || s.Start != c.start && !c.holds(s.BestWeights) && !c.holds(s.Weights)) {
		err = errors.New("it is from a run with another network, start, data, rule or settings; choose another path, or delete it")
	}
	if err == nil {
		*p, err = c.progressOf(&s)
	}
	if err != nil {
		return fmt.Errorf("cvnn: cannot resume from %s: %w", c.checkpoint, err)
	}
	c.start, p.res.Outcome, p.resumed = s.Start, c.resumable(p.res.Outcome), true
	return nil
}

// orAsCheckpointed returns the resolved trainer, or else the form of it in which an earlier release
// began its checkpoint. Such a run goes on as it began.
func (t *Trainer) orAsCheckpointed(resolved *Trainer) *Trainer {
	forms := []*Trainer{t}
	vary := func(applies bool, change func(*Trainer)) {
		for i, count := 0, len(forms); applies && i < count; i++ {
			forms = append(forms, forms[i].Clone())
			change(forms[len(forms)-1])
		}
	}
	vary(t.method == nil, func(f *Trainer) { f.Method(GaussNewtonCG()) }) // the default went by the weights alone
	vary(!t.noHistory, func(f *Trainer) { f.DiscardHistory() })           // experiments kept none
	vary(resolved.net.loss.robust(), func(f *Trainer) { f.keepScales = true })
	vary(t.net.untempered != nil, func(f *Trainer) {
		net := *f.net // shares the weights
		net.net.In, net.net.Out, f.net = net.untempered[0], net.untempered[1], &net
	})
	s, err := store.ReadRun(t.checkpoint)
	for i := 0; i < len(forms) && err == nil; i++ {
		if f, err := forms[i].resolved(); err == nil && strings.HasPrefix(s.Settings, f.settingsDigest()) {
			return f
		}
	}
	return resolved
}

func (c *checkpointer) holds(weights []store.Pair) bool {
	return slices.Equal(store.Pairs[complex128](weights), c.net.weights)
}

// resumable returns Running for the outcomes that are judged again under the new limit. Release
// 52f1ba1 had too loose a tolerance under Huber.
func (c *checkpointer) resumable(o Outcome) Outcome {
	if o == Cancelled || o == IterationLimit || o == BlowUp || o == Converged && c.net.loss.robust() {
		return newton.Running
	}
	return o
}

func (c *checkpointer) observe(p *progress) error {
	if p.res.Outcome == newton.Running && time.Now().Before(c.due) {
		return nil
	}
	if err := p.saved(c.settings, c.start).Write(c.checkpoint); err != nil {
		return fmt.Errorf("cvnn: the checkpoint failed: %w", err)
	}
	c.due = time.Now().Add(c.interval)
	return nil
}

// cache is the observer that replays a finished run, or stores one.
type cache struct {
	*Trainer
	key string
}

func (c *cache) path() string { return filepath.Join(c.cache, c.key+".json") }

func (c *cache) begin(p *progress) error {
	c.key = c.fingerprint()
	if s, err := store.ReadRun(c.path()); err == nil && s.Settings == c.key {
		if stored, err := c.progressOf(&s); err == nil && stored.res.Outcome != newton.Running {
			*p = stored
			p.res.Cached = true
			return nil
		}
	}
	if err := os.MkdirAll(c.cache, 0o777); err != nil {
		return fmt.Errorf("cvnn: cannot make the cache: %w", err)
	}
	return nil
}

// observe leaves out a resumed run, which may hold more than the key says, and has its own file.
func (c *cache) observe(p *progress) error {
	if p.resumed || p.res.Outcome == newton.Running || p.res.Outcome == Cancelled {
		return nil
	}
	return p.saved(c.key, "").Write(c.path())
}

// recordFields is the number of values in a row of the history, before the steplengths.
const recordFields = 5

// saved returns the progress as a file holds it.
func (p *progress) saved(settings, start string) *store.Run {
	r := &p.res
	s := &store.Run{
		Settings: settings, Start: start, Outcome: r.Outcome.String(),
		Iterations: r.Iterations, BestIteration: r.BestIteration, Evaluations: r.Evaluations, Nanoseconds: int64(r.Elapsed),
		InitialLoss: store.Number(r.InitialLoss), BestLoss: store.Number(r.Loss), BestValidation: store.Number(r.ValidationLoss), BestScore: store.Number(p.bestScore),
		Loss: store.Number(p.dataLoss), Objective: store.Number(p.loss), Change: store.Number(p.change),
		Weights: store.Pairs[store.Pair](p.current), BestWeights: store.Pairs[store.Pair](p.best), Memory: store.Numbers[store.Number](p.memory),
	}
	for _, h := range r.History {
		row := append([]float64{h.Loss, h.ValidationLoss, h.GradientNorm, float64(h.Evaluations), float64(h.Elapsed)}, h.Steplengths...)
		s.History = append(s.History, store.Numbers[store.Number](row))
	}
	return s
}

// progressOf returns a saved run as one of t's.
func (t *Trainer) progressOf(s *store.Run) (progress, error) {
	p := progress{
		res: Result{
			Method: t.method.String(), Steplength: t.steplength.String(), Iterations: s.Iterations, BestIteration: s.BestIteration,
			Loss: float64(s.BestLoss), ValidationLoss: float64(s.BestValidation), InitialLoss: float64(s.InitialLoss),
			Evaluations: s.Evaluations, Elapsed: time.Duration(s.Nanoseconds),
		},
		current: store.Pairs[complex128](s.Weights), best: store.Pairs[complex128](s.BestWeights), memory: store.Numbers[float64](s.Memory),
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
		v := store.Numbers[float64](saved)
		if len(v) != recordFields+len(t.net.layers) {
			return p, damaged
		}
		p.res.History = append(p.res.History, Record{i + 1, t.maxIterations, v[0], v[1], v[2], v[recordFields:], int(v[3]), time.Duration(math.Round(v[4]))})
	}
	return p, nil
}

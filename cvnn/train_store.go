package cvnn

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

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
	c.start, p.res.Outcome, p.resumed = s.Start, resumable(p.res.Outcome), true
	return nil
}

// orAsCheckpointed returns the resolved trainer, unless its checkpoint was begun by a release whose
// default went by the weights alone. Such a run goes on with the method that it had.
func (t *Trainer) orAsCheckpointed(resolved *Trainer) *Trainer {
	former, err := t.Clone().Method(GaussNewtonCG()).resolved()
	if err != nil || resolved.method == former.method {
		return resolved
	}
	if s, err := store.ReadRun(t.checkpoint); err == nil && s.Settings == former.settingsDigest() {
		return former
	}
	return resolved
}

func (c *checkpointer) holds(weights []store.Pair) bool {
	return slices.Equal(store.Pairs[complex128](weights), c.net.weights)
}

// resumable returns Running for the outcomes that are judged again under the new limit.
func resumable(o Outcome) Outcome {
	if o == Cancelled || o == IterationLimit || o == BlowUp {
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

package cvnn

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"example.com/cvnnlab/cvnn/internal/facts"
	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/store"
)

// algorithms must change whenever a release changes what a run computes, to retire cached results.
const algorithms = 3

// Fingerprint returns a digest of all that decides the run's result: the network and its present
// weights, the data and the settings. A custom activation counts by its name and its values at
// points up to |z| = 300. It is a safe key for gonb/cache. A run with a rule of your own has none.
func (t *Trainer) Fingerprint() (_ string, err error) {
	defer guard.Recover(&err, userCode)
	if t, err = t.resolved(); err != nil {
		return "", err
	}
	if t.custom() {
		return "", facts.ErrCustom
	}
	return t.fingerprint(), nil
}

func (t *Trainer) fingerprint() string {
	values := append(t.net.Weights(), complex(t.tolerance, 0))
	for _, a := range slices.Concat(t.net.net.In, t.net.net.Out) {
		values = append(values, a.Shift, complex(a.Scale, 0))
	}
	for _, l := range t.net.layers {
		for i := 0; i < len(probes) && l.Activation.spec().custom(); i++ {
			for _, zoom := range []complex128{1, 10, 100} {
				g, d1, d2 := l.Activation.spec().Activation.At(zoom * probes[i])
				values = append(values, g, d1, d2)
			}
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, algorithms, t.maxIterations, t.settingsDigest(), store.Digest(values))))[:32]
}

// settingsDigest covers all but the weights and the iteration limit. Checkpoints hold it, so
// its value for the settings that exist must never change.
func (t *Trainer) settingsDigest() string {
	shape := t.net.saved(nil)
	shape.Notes = nil
	// Computed values differ in their last bits between processors, so they count to 7 digits.
	var computed []string
	for _, s := range slices.Concat(shape.InputScaling, shape.OutputScaling) {
		computed = append(computed, fmt.Sprintf("%.7g %.7g", s.Shift, s.Scale))
	}
	shape.InputScaling, shape.OutputScaling = nil, nil
	for p, l := range shape.Layers {
		computed, shape.Layers[p].Activation.Samples = append(computed, fmt.Sprintf("%.7g", l.Activation.Samples)), nil
	}
	validation := ""
	if t.validation != nil {
		validation = store.Digest(t.validation.inputs) + store.Digest(t.validation.targets)
	}
	parts := []any{
		shape, computed, store.Digest(t.data.inputs), store.Digest(t.data.targets), validation, t.method.String(), t.method.spec().batch,
		t.steplength.String(), fmt.Sprintf("%.7g", t.tolerance), t.patience, t.decay, t.refresh, t.noHistory,
	}
	for i, d := range []*Dataset{t.data, t.validation} {
		if d != nil && d.weights != nil {
			parts = append(parts, i, store.Digest(appendComplex(nil, d.weights)))
		}
		if d != nil && d.terms != nil {
			parts = append(parts, i, "conditions", store.Digest(d.terms))
		}
	}
	if m := t.method.spec(); t.custom() || m.own {
		parts = append(parts, m.sweep)
	}
	text, _ := json.Marshal(parts) // every value is finite, so this cannot fail
	return fmt.Sprintf("%x", sha256.Sum256(text))
}

func init() {
	facts.Of = func(trainer any) (f facts.Trainer, err error) {
		defer guard.Recover(&err, userCode)
		t, err := trainer.(*Trainer).resolved()
		if err != nil {
			return f, err
		}
		t.noHistory = true // it changes no result
		text := fmt.Appendf(nil, "%s %d %.7g", t.settingsDigest(), t.maxIterations, t.net.weights)
		if f = (facts.Trainer{Digest: fmt.Sprintf("%x", sha256.Sum256(text))[:32], Checkpoint: t.checkpoint}); t.byDefault {
			f.Variance = t.baseline()
		}
		return f, nil
	}
}

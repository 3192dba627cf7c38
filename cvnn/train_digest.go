package cvnn

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/cvnn/newton"
)

// algorithms must change whenever a release changes what a run computes, to retire cached results.
const algorithms = 4

// Description tells of a run before it starts, with its defaults filled in. Package experiment goes by it.
type Description struct {
	// Digest covers the network, its start, the data and the settings. Unlike a Fingerprint it is
	// the same on any processor, and knows a rule of your own by its name.
	Digest string
	// Custom is set if the run has such a rule.
	Custom bool
	// Cache and Checkpoint are the paths given, or empty.
	Cache, Checkpoint string
	// Loss, Data and Validation are the run's. The last is nil without Validate.
	Loss             Loss
	Data, Validation *Dataset
	// The baselines are about the loss of the best constant prediction on each: under Squared, the targets' variance.
	Baseline, ValidationBaseline float64
	// DefaultTolerance is set unless Tolerance was called.
	DefaultTolerance bool
}

// Describe returns the run's description, or the mistakes in its settings. It trains nothing.
func (t *Trainer) Describe() (_ Description, err error) {
	defer guard.Recover(&err, userCode)
	if t, err = t.resolved(); err != nil {
		return Description{}, err
	}
	t.noHistory = true // it changes no result
	text := fmt.Appendf(nil, "%s %d %.7g", t.settingsDigest(), t.maxIterations, t.net.weights)
	return Description{
		Digest: fmt.Sprintf("%x", sha256.Sum256(text))[:32], Custom: t.custom(),
		Cache: t.cache, Checkpoint: t.checkpoint, DefaultTolerance: t.byDefault,
		Loss: t.net.loss, Data: t.data, Validation: t.validation,
		Baseline: t.baseline(), ValidationBaseline: t.net.loss.baseline(t.validation),
	}, nil
}

// Fingerprint returns a digest of all that decides the run's result: the network and its present
// weights, the data and the settings. A custom activation counts by its name and its values at
// points up to |z| = 300. It is a safe key for gonb/cache. A run with a rule of your own has none.
func (t *Trainer) Fingerprint() (_ string, err error) {
	defer guard.Recover(&err, userCode)
	if t, err = t.resolved(); err != nil {
		return "", err
	}
	if t.custom() {
		return "", errors.New("cvnn: a run with a rule of your own has no fingerprint, since its code cannot be compared")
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
	tolerance := t.tolerance
	if t.byDefault { // stated alike under every loss
		tolerance = t.defaultTolerance(Squared(), nil)
	}
	parts := []any{
		shape, computed, store.Digest(t.data.inputs), store.Digest(t.data.targets), validation, t.method.String(), t.method.spec().batch,
		t.steplength.String(), fmt.Sprintf("%.7g", tolerance), t.patience, t.decay, t.refresh, t.noHistory,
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
	if t.bayesian {
		parts = append(parts, "Bayesian decay")
	}
	text, _ := json.Marshal(parts) // every value is finite, so this cannot fail
	return fmt.Sprintf("%x", sha256.Sum256(text))
}

func (t *Trainer) custom() bool { return newton.IsCustom(t.method.spec().direction, t.steplength) }

// behaviour describes the steps that rules of the user's take on a fixed function of as many
// variables as their first search has. It lets a checkpoint tell most changes to their code.
func (t *Trainer) behaviour() (text string) {
	defer func() { _ = recover() }() // a rule may need its own problem; then its name must do
	m, n := t.method.spec(), len(t.net.weights)
	if m.sweep {
		n = t.net.layers[len(t.net.layers)-1].Size()
	}
	if !newton.IsCustom(m.direction, nil) {
		m.direction = newton.Gradient() // cheaper, and as telling for a steplength
	}
	search, err := newton.NewSearch(context.Background(), bowl(n), n, m.direction, t.steplength)
	z := make([]complex128, n)
	for k := 0; k < 4 && err == nil; k++ {
		step := search.Step(z)
		text += fmt.Sprintf("%v %.5g %.5g;", step.Outcome, step.Steplength, linalg.Norm(z))
	}
	return text
}

// bowl is Σ c |z - 1 - i|², with curvatures c from 1 to 7.
func bowl(n int) newton.Problem {
	c := func(i int) float64 { return float64(1 + 3*i%7) }
	return newton.Problem{
		Func: func(z []complex128) (sum float64) {
			for i := range n {
				sum += c(i) * power(z[i]-1-1i)
			}
			return sum
		},
		Gradient: func(grad, z []complex128) {
			for i := range n {
				grad[i] = complex(c(i), 0) * (z[i] - 1 - 1i)
			}
		},
		Hessians: func(hww, _ *mat.CDense, _ []complex128) {
			for i := range n {
				hww.Set(i, i, complex(c(i), 0))
			}
		},
	}
}

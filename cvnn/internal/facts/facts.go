// Package facts tells packages experiment and newton what they must know of a trainer, which users need not.
package facts

import "errors"

// ErrCustom is why a run has no fingerprint.
var ErrCustom = errors.New("cvnn: a run with a rule of your own has no fingerprint, since its code cannot be compared")

// Trainer describes a *cvnn.Trainer.
type Trainer struct {
	// Digest covers the network, its start, the data and the settings. Unlike a fingerprint, it
	// is the same on any processor.
	Digest     string
	Checkpoint string
	// Variance is that of the targets if no Tolerance was set, and otherwise 0.
	Variance float64
}

// Of is set by package cvnn.
var Of func(trainer any) (Trainer, error)

package iq

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Predistortion describes the search for a predistorter: a network that goes before an amplifier, so
// that the two together only multiply by Gain. They keep the whole samples of the amplifier's delay.
// Its phase and the rest of its delay are undone.
type Predistortion struct {
	// Amplifier returns the output for an input. It may be a fitted model, an instrument or another
	// program. It is called some fifty times, one call after another.
	Amplifier func([]complex128) ([]complex128, error)
	// Train and Validation are two stretches of the signal to be sent, at the level that it will have.
	Train, Validation []complex128
	// Gain is the one wanted, as a ratio of amplitudes. Peak is the largest magnitude that the Amplifier
	// is ever given, and that the predistorter returns.
	Gain, Peak float64
	// MaxWeights bounds the network's complex weights; 0 means 120.
	MaxWeights int
	// Candidates are the inputs that Fit chooses among. The default has Normalize, the taps at the
	// lags -5 to 24, ten envelopes from -3 to 8 and five conjugates from -2 to 3.
	Candidates Features
	// Seed fixes the starting weights.
	Seed uint64
}

// PredistortionNote is the key of the Network.Note in which Fit says what it found.
const PredistortionNote = "iq.predistortion"

const (
	edge        = 64 // samples at each end of a signal that lack a history, and are not judged
	shortest    = 8 * edge
	fewest      = 4 // weights of one input and one unit
	mostUnits   = 16
	widthsTried = 4
)

var defaultCandidates = Features{Lead: 5, Taps: 25, EnvelopeLags: "-3 -2 -1 1 2 3 4 5 6 8", ConjugateLags: "-2 -1 1 2 3", Normalize: true}

func (p Predistortion) check(ctx context.Context) error {
	switch {
	case ctx == nil || p.Amplifier == nil:
		return errors.New("iq: predistortion needs a context and an Amplifier")
	case !(p.Gain > 0 && p.Peak > 0 && linalg.Finite(p.Gain+p.Peak)):
		return fmt.Errorf("iq: Gain and Peak must be positive and finite, not %g and %g", p.Gain, p.Peak)
	}
	return nil
}

func checkWanted(what string, x []complex128) error {
	if err := checkSignal(what, x); err != nil {
		return err
	} else if len(x) < shortest {
		return fmt.Errorf("iq: the %s has %d samples, and predistortion needs %d or more", what, len(x), shortest)
	} else if linalg.Norm(x[edge:len(x)-edge]) == 0 {
		return fmt.Errorf("iq: the %s is silent", what)
	}
	return nil
}

// Ideal returns the input, within Peak, whose output is nearest to Gain·x. It is what Fit trains on,
// and any other model, such as a GMP, can be fitted to it. It is an error if the Gain cannot be reached.
func (p Predistortion) Ideal(ctx context.Context, x []complex128) ([]complex128, error) {
	if err := errors.Join(p.check(ctx), checkWanted("signal", x)); err != nil {
		return nil, err
	}
	l, err := p.connect(ctx, x)
	if err != nil {
		return nil, err
	}
	u, _, err := l.ideal(ctx, x)
	return u, err
}

// Fit returns a predistorter, with its features attached, for Predict. It fits a wide network on all
// the Candidates to the ideal input, and cuts it down to MaxWeights in a few shapes. Of those it keeps
// the one with the least error at the Amplifier's output on the Validation signal.
func (p Predistortion) Fit(ctx context.Context) (*cvnn.Network, error) {
	budget, f := cmp.Or(p.MaxWeights, 120), cmp.Or(p.Candidates, defaultCandidates)
	f.Skip, f.Peak = max(f.Skip, edge), p.Peak
	if err := errors.Join(p.check(ctx), checkWanted("Train signal", p.Train), checkWanted("Validation signal", p.Validation)); err != nil {
		return nil, err
	} else if budget < fewest {
		return nil, fmt.Errorf("iq: the smallest predistorter has %d weights, and MaxWeights is %d", fewest, budget)
	} else if _, err := f.Dataset(Capture{p.Train, p.Train}); err != nil {
		return nil, err
	}
	l, err := p.connect(ctx, p.Train)
	if err != nil {
		return nil, err
	}
	u, e, err := l.ideal(ctx, p.Train)
	if err != nil {
		return nil, err
	}
	net, level, err := l.choose(ctx, f, Capture{p.Train, u}, budget)
	if err != nil {
		return nil, err
	}
	limited := 0
	for _, z := range u {
		if cmplx.Abs(z) > p.Peak*(1-1e-9) {
			limited++
		}
	}
	net.SetNote(PredistortionNote, fmt.Sprintf("The amplifier has a gain of %.4g, a phase of %.1f° and a delay of %.2f samples.\n"+
		"The ideal input leaves an error of %.1f dB, with %d of %d samples held at the peak.\nThe predistorter leaves %.1f dB on the validation signal.",
		cmplx.Abs(l.gain), cmplx.Phase(l.gain)*180/math.Pi, l.delay, l.decibels(p.Train, e), limited, len(u), level))
	return net, nil
}

// choose returns the best network within the budget, and its error on the validation signal.
func (l *link) choose(ctx context.Context, f Features, ideal Capture, budget int) (best *cvnn.Network, least float64, err error) {
	inputsFor := func(units int) int { return (budget-1)/units - 2 }
	// Few candidates leave room for more units.
	widest := max(int(0.75*math.Sqrt(float64(budget))), (budget-1)/(f.Inputs()+2))
	widest = min(widest, mostUnits, (budget-1)/3)
	narrowest := max(widest-widthsTried+1, 1)
	wide, err := newModel(f, ideal, widest, l.Seed)
	if err == nil {
		err = wide.train(ctx, 20)
	}
	if err == nil {
		wide, err = wide.shrink(ctx, inputsFor(narrowest)+3, widest)
	}
	least = math.Inf(1)
	for units := widest; units >= narrowest && err == nil; units-- {
		var net *cvnn.Network
		if wide, err = wide.shrink(ctx, f.Inputs(), units); err == nil {
			net, err = wide.finish(ctx, inputsFor(units))
		}
		var level float64
		if err == nil {
			level, err = l.judge(ctx, net)
		}
		if err == nil && level < least {
			best, least = net, level
		}
	}
	if err == nil && !(least < -6) {
		err = errors.New("iq: no predistorter works on the Validation signal; it must be of the same kind and level as Train, and the Candidates must hold the taps near lag 0")
	}
	return best, least, err
}

// judge returns the error, in dB, that a predistorter leaves on the validation signal.
func (l *link) judge(ctx context.Context, net *cvnn.Network) (float64, error) {
	u, err := Predict(net, l.Validation)
	if err != nil {
		return 0, err
	}
	_, level, err := l.try(ctx, l.Validation, u)
	return level, err
}

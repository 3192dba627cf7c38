package iq

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// link is an amplifier with what a first signal showed of it.
type link struct {
	Predistortion
	gain  complex128
	delay float64
}

func (p Predistortion) connect(ctx context.Context, x []complex128) (*link, error) {
	l, probe := &link{Predistortion: p}, slices.Clone(x)
	linalg.Scale(probe, p.Peak/2/cmplx.Abs(cmplxs.MaxAbs(x)), probe)
	// Further signals, at the level that Gain needs, keep a generous Peak from hiding the gain.
	for i := 0; i < 6; i++ {
		y, err := l.call(ctx, probe)
		if err != nil {
			return nil, err
		}
		last := l.gain
		if l.gain, l.delay, err = follow(Capture{probe, y}); err != nil {
			return nil, fmt.Errorf("%w (in a first probe of the Amplifier)", err)
		} else if math.Abs(cmplx.Abs(last/l.gain)-1) < 0.05 {
			break
		}
		linalg.Scale(probe, min(p.Gain/cmplx.Abs(l.gain), p.Peak/cmplx.Abs(cmplxs.MaxAbs(x))), x)
	}
	return l, nil
}

// call is the one way to the amplifier, and limits what is sent.
func (l *link) call(ctx context.Context, u []complex128) (_ []complex128, err error) {
	defer guard.Recover(&err, "iq: the Amplifier")
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	sent := make([]complex128, len(u))
	for n, z := range u {
		sent[n] = limit(z, l.Peak)
	}
	y, err := l.Amplifier(sent)
	if err != nil {
		return nil, fmt.Errorf("iq: the Amplifier failed: %w", err)
	}
	return y, checkSignal("Amplifier's output", y)
}

// shortfall returns Gain·x less the output for u, without the whole samples of its delay. Where the
// delay leaves no output, that is 0.
func (l *link) shortfall(ctx context.Context, x, u []complex128) ([]complex128, error) {
	y, err := l.call(ctx, u)
	if err != nil {
		return nil, err
	}
	_, now, err := follow(Capture{x, y})
	if err != nil {
		return nil, err
	}
	whole := int(math.Round(l.delay))
	if math.Abs(now-l.delay) > 0.75 { // an instrument triggered at another sample
		whole = int(math.Round(now))
	}
	e := make([]complex128, len(x))
	for n, end := overlap(Capture{x, y}, whole); n < end; n++ {
		e[n] = complex(l.Gain, 0)*x[n] - y[n+whole]
	}
	return e, nil
}

// decibels returns the power of an error over that of Gain·x, without the ends, which lack a history.
func (l *link) decibels(x, e []complex128) float64 {
	return 20 * math.Log10(linalg.Norm(e[edge:len(e)-edge])/(l.Gain*linalg.Norm(x[edge:len(x)-edge])))
}

// try returns the shortfall of u, and that in dB. If the output is unrelated to x, they are nil and infinity.
func (l *link) try(ctx context.Context, x, u []complex128) (e []complex128, level float64, err error) {
	e, err = l.shortfall(ctx, x, u)
	if errors.Is(err, errUnrelated) {
		return nil, math.Inf(1), nil
	} else if err != nil {
		return nil, 0, err
	}
	return e, l.decibels(x, e), nil
}

// correction returns the change of input that would mend an error, were the amplifier linear.
func (l *link) correction(e []complex128) []complex128 {
	change := advance(e, l.delay-math.Round(l.delay), len(e))
	cmplxs.Scale(1/l.gain, change)
	return change
}

// ideal returns the input whose output is nearest to Gain·x, by iterative learning control, and its error.
func (l *link) ideal(ctx context.Context, x []complex128) (best, e []complex128, err error) {
	best = advance(x, l.delay-math.Round(l.delay), len(x))
	cmplxs.Scale(complex(l.Gain, 0)/l.gain, best)
	u, least, step := best, math.Inf(1), 0.6
	first, wild := 0.0, false // the error before any correction, and whether one made it far worse
	for i, idle := 0, 0; i < 40 && idle < 3 && least > -75; i++ {
		for n, z := range u {
			u[n] = limit(z, l.Peak)
		}
		trial, level, err := l.try(ctx, x, u)
		switch {
		case err != nil:
			return nil, nil, err
		case i == 0 && trial == nil:
			return nil, nil, errUnrelated
		case i == 0:
			first = level
		case level > least+10:
			wild = true
		}
		if idle++; level < least-0.05 {
			idle = 0
		}
		if level < least {
			best, e, least = u, trial, level
		} else {
			step /= 2
		}
		u = cmplxs.AddScaledTo(make([]complex128, len(x)), best, complex(step, 0), l.correction(e))
	}
	if wild && least > first-6 {
		return nil, nil, fmt.Errorf("iq: the iteration for the ideal input stops at an error of %.1f dB, since the Amplifier overreacts to small corrections; a model does so outside the band of its capture, unless it was fitted with WeightDecay, such as 1e-7", least)
	} else if err := l.checkReach(x, e); err != nil {
		return nil, nil, err
	}
	return best, e, nil
}

// checkReach says if the best input, whose error is e, does not give the gain.
func (l *link) checkReach(x, e []complex128) error {
	x, e, level := x[edge:len(x)-edge], e[edge:len(e)-edge], l.decibels(x, e)
	if reached := l.Gain - real(project(x, e)); reached < 0.98*l.Gain {
		top := cmplxs.MaxAbsIdx(x)
		return fmt.Errorf("iq: the Gain of %g cannot be reached within the Peak of %g: the best input gives %.4g, with an error of %.1f dB; the signal's highest peak allows a Gain of about %.3g",
			l.Gain, l.Peak, reached, level, cmplx.Abs(complex(l.Gain, 0)-e[top]/x[top]))
	} else if level > -15 {
		return fmt.Errorf("iq: the iteration for the ideal input stops at an error of %.1f dB; the Amplifier must give the same output for the same input, in the same phase", level)
	}
	return nil
}

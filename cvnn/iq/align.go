package iq

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Align finds the complex gain and the delay, in samples, by which the output best follows the input,
// and returns the capture with both taken out of its output. The two may differ in length. The result
// has only the times that both cover, less 32 samples at each end, where a fractional delay needs
// what was not recorded.
func Align(c Capture) (aligned Capture, gain complex128, delay float64, err error) {
	const margin = 32
	if gain, delay, err = follow(c); err != nil {
		return aligned, gain, delay, err
	}
	first, end := overlap(c, int(math.Round(delay)))
	if first, end = first+margin, end-margin; first >= end {
		return aligned, gain, delay, fmt.Errorf("iq: at their delay of %.2f samples, the input and the output have too few in common", delay)
	}
	aligned = Capture{slices.Clone(c.Input[first:end]), advance(c.Output, delay, len(c.Input))[first:end]}
	gain = project(aligned.Input, aligned.Output)
	cmplxs.Scale(1/gain, aligned.Output)
	return aligned, gain, delay, nil
}

// project returns the factor of x that comes nearest to y.
func project(x, y []complex128) complex128 { return cmplxs.Dot(x, y) / cmplxs.Dot(x, x) }

// overlap returns the range of the input's samples that have an output, after a delay.
func overlap(c Capture, delay int) (first, end int) {
	return max(0, -delay), min(len(c.Input), len(c.Output)-delay)
}

// transform returns the Fourier transform of x, padded with zeros to a power of two of at least n.
func transform(x []complex128, n int) []complex128 {
	padded := make([]complex128, 1<<bits.Len(uint(n)))
	copy(padded, x)
	return fourier.CoefficientsRadix2(padded)
}

// angular returns the frequency of bin k of n, in radians for each sample.
func angular(k, n int) float64 { return math.Remainder(2*math.Pi*float64(k)/float64(n), 2*math.Pi) }

// advance returns n samples of y, that many earlier, by band-limited interpolation.
func advance(y []complex128, by float64, n int) []complex128 {
	bins := transform(y, len(y)+n)
	for k := range bins {
		bins[k] *= cmplx.Rect(1/float64(len(bins)), angular(k, len(bins))*by)
	}
	return fourier.SequenceRadix2(bins)[:n]
}

// follow returns the gain and the delay at the peak of the cross-correlation.
func follow(c Capture) (gain complex128, delay float64, err error) {
	if err := errors.Join(checkSignal("input", c.Input), checkSignal("output", c.Output)); err != nil {
		return 0, 0, err
	}
	total := len(c.Input) + len(c.Output)
	cross := transform(c.Output, total)
	cmplxs.MulConj(cross, transform(c.Input, total))
	whole := cmplxs.MaxAbsIdx(fourier.SequenceRadix2(slices.Clone(cross)))
	if whole >= len(c.Output) {
		whole -= len(cross)
	}
	delay = float64(whole)
	var r complex128
	for i, step := 0, 1.0; i < 20 && math.Abs(step) > 1e-9; i++ { // Newton's method on |r|²
		var slope, bend complex128
		r = 0
		for k, z := range cross {
			omega := complex(0, angular(k, len(cross)))
			z *= cmplx.Rect(1/float64(len(cross)), imag(omega)*delay)
			r, slope, bend = r+z, slope+omega*z, bend+omega*omega*z
		}
		slope, bend = slope/r, bend/r
		step = min(max(real(slope)/math.Abs(real(bend+slope*cmplx.Conj(slope))), -0.25), 0.25)
		delay += step
	}
	first, end := overlap(c, whole)
	if first < end {
		x, y := linalg.Norm(c.Input[first:end]), linalg.Norm(c.Output[first+whole:end+whole])
		if cmplx.Abs(r) > 0.5*x*y && 4*(end-first) >= min(len(c.Input), len(c.Output)) {
			return r / complex(x*x, 0), delay, nil
		}
	}
	return 0, 0, errUnrelated
}

var errUnrelated = errors.New("iq: the output does not follow the input at any delay; is one of them silent, from another capture, or with I and Q swapped?")

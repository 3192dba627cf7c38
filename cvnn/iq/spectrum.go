package iq

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Spectrum returns the power spectral density of x by Welch's method: Hann windows of the given
// length that overlap by half. Frequencies rise from -rate/2, and the density is in dB per unit of them.
func Spectrum(x []complex128, window int, rate float64) (frequency, density []float64, err error) {
	if err := checkSignal("signal", x); err != nil {
		return nil, nil, err
	}
	if window < 2 || window > len(x) || !(rate > 0 && linalg.Finite(rate)) {
		return nil, nil, fmt.Errorf("iq: a spectrum needs a window of 2 to %d samples and a positive rate, not %d and %g", len(x), window, rate)
	}
	fft, segment := fourier.NewCmplxFFT(window), make([]complex128, window)
	frequency, density = make([]float64, window), make([]float64, window)
	taper, energy := make([]float64, window), 0.0
	for i := range taper {
		taper[i] = 0.5 - 0.5*math.Cos(2*math.Pi*float64(i)/float64(window))
	}
	for first := 0; first+window <= len(x); first += window / 2 {
		for i, hann := range taper {
			segment[i], energy = x[first+i]*complex(hann, 0), energy+hann*hann
		}
		fft.Coefficients(segment, segment)
		for i := range density {
			z := segment[fft.ShiftIdx(i)]
			density[i] += real(z)*real(z) + imag(z)*imag(z)
		}
	}
	for i := range density {
		frequency[i], density[i] = rate*fft.Freq(fft.ShiftIdx(i)), 10*math.Log10(density[i]/(energy*rate))
	}
	return frequency, density, nil
}

package iq

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// SimulatedAmplifier returns a capture of a made-up power amplifier, driven by noise that fills
// a quarter of the band, like OFDM. A short filter feeds a Rapp compression with a phase shift
// that grows with power; the gain also droops with recent power, and a second filter follows.
// The noise is 50 dB below the output, which bounds any model's NMSE.
func SimulatedAmplifier(samples int, seed uint64) (Capture, error) {
	if err := checkLength(samples); err != nil {
		return Capture{}, err
	}
	const half, cutoff, rms = 64, 0.125, 0.35
	rng, lowpass := rand.New(rand.NewPCG(seed, 0x616d70)), make([]complex128, 2*half+1)
	for i := range lowpass {
		t := float64(i-half) + 1e-9
		lowpass[i] = complex(math.Sin(2*math.Pi*cutoff*t)/t*math.Pow(math.Cos(math.Pi*t/(2*half)), 3), 0)
	}
	linalg.Scale(lowpass, 1/linalg.Norm(lowpass), lowpass)
	x := filter(addNoise(make([]complex128, samples+2*half), rms, rng), lowpass...)[2*half:]

	u, recent := filter(x, 1, 0.12-0.08i, -0.05+0.03i), 0.0
	for n, z := range u {
		power := real(z)*real(z) + imag(z)*imag(z)
		recent += (power - recent) / 3
		u[n] = z * cmplx.Rect((1-0.12*recent)/math.Pow(1+power*power/0.5, 0.25), 0.5*power/(1+power))
	}
	return Capture{x, addNoiseBelow(filter(u, 1, -0.1+0.05i, 0.03i), 50, rng)}, nil
}

// QAM returns a square constellation of mean power 1, labelled "0", "1", …. The order is 4, 16, 64, ….
func QAM(order int) (*cvnn.Classes, error) {
	side := int(math.Sqrt(math.Max(float64(order), 0)))
	if side < 2 || side > 64 || side*side != order {
		return nil, fmt.Errorf("iq: the order of a QAM must be a square from 4 to 4096, not %d", order)
	}
	c, unit := &cvnn.Classes{}, math.Sqrt(1.5/float64(order-1))
	for k := range order {
		c.Labels = append(c.Labels, fmt.Sprint(k))
		c.Points = append(c.Points, complex(unit*float64(2*(k%side)+1-side), unit*float64(2*(k/side)+1-side)))
	}
	return c, nil
}

// SimulatedChannel sends random QAM symbols through a made-up nonlinear channel: three taps
// of echo, then u + 0.1u² + 0.05u³, then noise snr dB below the signal. The capture is set for
// equalising: its Input is what was received, and its Output what was sent.
func SimulatedChannel(order, symbols int, snr float64, seed uint64) (Capture, error) {
	qam, err := QAM(order)
	if err == nil {
		err = checkLength(symbols)
	}
	if err == nil && !(snr > -300) {
		err = fmt.Errorf("iq: the signal-to-noise ratio cannot be %g dB", snr)
	}
	if err != nil {
		return Capture{}, err
	}
	rng, sent := rand.New(rand.NewPCG(seed, 0x71616d)), make([]complex128, symbols)
	for n := range sent {
		sent[n] = qam.Points[rng.IntN(order)]
	}
	received := filter(sent, 0.87+0.3i, 0.25-0.2i, -0.08+0.06i)
	for n, u := range received {
		received[n] = u + 0.1*u*u + 0.05*u*u*u
	}
	return Capture{addNoiseBelow(received, snr, rng), sent}, nil
}

func checkLength(samples int) error {
	if samples < 1 || samples > maxValues {
		return fmt.Errorf("iq: a simulation needs from 1 to %d samples, not %d", maxValues, samples)
	}
	return nil
}

func filter(x []complex128, taps ...complex128) []complex128 {
	y := make([]complex128, len(x))
	for n := range y {
		for k, h := range taps[:min(len(taps), n+1)] {
			y[n] += h * x[n-k]
		}
	}
	return y
}

func addNoise(x []complex128, rms float64, rng *rand.Rand) []complex128 {
	for n := range x {
		x[n] += complex(rms/math.Sqrt2, 0) * complex(rng.NormFloat64(), rng.NormFloat64())
	}
	return x
}

func addNoiseBelow(x []complex128, dB float64, rng *rand.Rand) []complex128 {
	return addNoise(x, linalg.Norm(x)/math.Sqrt(float64(len(x)))*math.Pow(10, -dB/20), rng)
}

package iq_test

import (
	"context"
	"fmt"
	"math/cmplx"

	"example.com/cvnnlab/cvnn/iq"
	. "example.com/cvnnlab/internal/testkit"
)

func ExampleLags() {
	f := iq.Features{TapLags: iq.Lags(-2, 0, 5, 10), EnvelopeLags: iq.Lags(0, 1)}
	fmt.Println(f.Inputs(), "inputs, after a warm-up of", f.Warmup())
	// Output: 6 inputs, after a warm-up of 10
}

func ExampleAlign() {
	capture := Must(iq.SimulatedAmplifier(4096, 1))
	capture.Output = append(make([]complex128, 100), capture.Output...)
	_, gain, delay, err := iq.Align(capture)
	fmt.Printf("gain %.1f, delay %.0f, %v\n", cmplx.Abs(gain), delay, err)
	// Output: gain 0.9, delay 100, <nil>
}

func ExampleBand_ACLR() {
	capture := Must(iq.SimulatedAmplifier(16384, 1))
	lower, upper, err := iq.Band{Rate: 100e6, Width: 28e6}.ACLR(capture.Output)
	fmt.Printf("%.0f and %.0f dB, %v\n", lower, upper, err)
	// Output: -30 and -29 dB, <nil>
}

func ExamplePredistortion() {
	compress := func(u []complex128) (y []complex128, _ error) {
		for _, z := range u {
			y = append(y, 10*z/cmplx.Sqrt(1+z*cmplx.Conj(z)/4))
		}
		return y, nil
	}
	signal := Must(iq.SimulatedAmplifier(6000, 1)).Input
	job := iq.Predistortion{Amplifier: compress, Train: signal[:2000], Validation: signal[2000:4000], Gain: 10, Peak: 1.5, MaxWeights: 12}
	net := Must(job.Fit(context.Background()))

	x := signal[4000:]
	for _, u := range [][]complex128{x, Must(iq.Predict(net, x))} {
		aligned, _, _, _ := iq.Align(iq.Capture{Input: x, Output: Must(compress(u))})
		fmt.Println("below -50 dB:", Must(iq.NMSE(aligned.Output, aligned.Input, 0)) < -50)
	}
	// Output:
	// below -50 dB: false
	// below -50 dB: true
}

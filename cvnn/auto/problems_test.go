package auto_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

type row = []complex128

// problem is a function with noise of a known size.
type problem struct {
	name    string
	samples int
	noise   float64 // RMS
	excess  float64 // a bound on the model's error against the truth, in dB above the noise
	real    bool    // the noise is
	// draw returns a random input, from a number in [0, 1) that is evenly spaced for the training samples.
	draw func(u float64, r *rand.Rand) row
	// make returns a random function of the kind.
	make func(r *rand.Rand) func(x row) row
}

func gauss(r *rand.Rand) complex128 { return complex(r.NormFloat64(), r.NormFloat64()) / math.Sqrt2 }
func re(x float64) complex128       { return complex(x, 0) }

func sweep(u float64, _ *rand.Rand) row   { return row{re(1e9 * (1 + u))} }
func decades(u float64, _ *rand.Rand) row { return row{re(math.Pow(10, 6*u-2))} }

func box(inputs int, imaginary float64) func(float64, *rand.Rand) row {
	return func(_ float64, r *rand.Rand) (x row) {
		for range inputs {
			x = append(x, complex(2*r.Float64()-1, imaginary*(2*r.Float64()-1)))
		}
		return x
	}
}

func resonances(count, outputs int, width float64) func(*rand.Rand) func(row) row {
	return func(r *rand.Rand) func(row) row {
		var poles, residues row
		for range count {
			poles = append(poles, complex(1+r.Float64(), width*(0.5+r.Float64())))
			for range outputs {
				residues = append(residues, gauss(r)*re(width))
			}
		}
		return func(x row) row {
			y := make(row, outputs)
			for i, c := range residues {
				y[i%outputs] += c / (x[0]/1e9 - poles[i/outputs])
			}
			return y
		}
	}
}

func echoes(r *rand.Rand) func(row) row {
	turns, reflection := 20+20*r.Float64(), 0.3*gauss(r)
	return func(x row) row {
		pass := cmplx.Exp(-0.3*cmplx.Sqrt(x[0]/1e9) - complex(0, 2*math.Pi*turns)*x[0]/1e9)
		return row{pass + reflection*pass*pass*pass}
	}
}

// ripple is a resonator whose reflection has a faint echo, far above the noise.
func ripple(r *rand.Rand) func(row) row {
	through, turns := resonances(3, 2, 0.02)(r), 10+10*r.Float64()
	return func(x row) row {
		y := through(x)
		echo := cmplx.Exp(complex(0, -2*math.Pi*turns) * x[0] / 1e9 * (1 + x[0]/1e10))
		return row{y[0], y[1], 1 - y[0] + 0.003*echo}
	}
}

func relaxation(r *rand.Rand) func(row) row {
	slow, fast, exponent := re(1+9*r.Float64()), re(1e-3+1e-2*r.Float64()), re(0.6+0.3*r.Float64())
	return func(x row) row {
		return row{0.2 + 1/(1+cmplx.Pow(1i*x[0]*slow, exponent)) + 0.5/(1+cmplx.Pow(1i*x[0]*fast, exponent))}
	}
}

func entire(r *rand.Rand) func(row) row {
	a, b, c := 0.7*gauss(r), 0.7*gauss(r), 0.5*gauss(r)
	return func(x row) row { return row{cmplx.Sin(a*x[0]+b*x[1]+c) + x[0]*x[1]/(3+x[0])} }
}

func compression(r *rand.Rand) func(row) row {
	drive, turn := 1+r.Float64(), r.Float64()
	return func(x row) row {
		p := drive * math.Pow(cmplx.Abs(x[0]), 2)
		return row{x[0] * cmplx.Rect(1/math.Sqrt(1+p*p), turn*p/(1+p))}
	}
}

func movingPole(r *rand.Rand) func(row) row {
	bend := re(0.1 + 0.2*r.Float64())
	return func(x row) row { return row{0.1 / (x[0] - 0.4*x[1] - bend*x[1]*x[1] - 0.1i)} }
}

func hills(r *rand.Rand) func(row) row {
	a, b := re(1+2*r.Float64()), re(r.NormFloat64())
	return func(x row) row { return row{cmplx.Sin(a*x[0]*x[1]) + b*cmplx.Exp(-2*x[len(x)-1]*x[len(x)-1])} }
}

func peak(r *rand.Rand) func(row) row {
	centre := re(1.3 + 0.4*r.Float64())
	return func(x row) row { u := x[0]/1e9 - centre; return row{cmplx.Exp(-60*u*u) + u} }
}

var problems = []problem{
	{"resonances-25", 25, 0.02, -4, false, sweep, resonances(3, 1, 0.04)},
	{"resonances-300", 300, 0.003, -11, false, sweep, resonances(10, 3, 0.01)},
	{"echoes-400", 400, 0.003, -13, false, sweep, echoes},
	{"ripple-250", 250, 0.0003, -6, false, sweep, ripple},
	{"relaxation-50", 50, 0.003, -3, false, decades, relaxation},
	{"peak-40", 40, 0.03, -1, true, sweep, peak},
	{"entire-15", 15, 0.05, 12, false, box(2, 1), entire},
	{"entire-30", 30, 0.05, 4, false, box(2, 1), entire},
	{"entire-150", 150, 0.03, -4, false, box(2, 1), entire},
	{"compression-40", 40, 0.02, 0, false, box(1, 1), compression},
	{"compression-300", 300, 0.01, -8, false, box(1, 1), compression},
	{"moving-pole-500", 500, 0.005, -14, false, box(2, 0), movingPole},
	{"hills-40", 40, 0.05, 8, true, box(3, 0), hills},
	{"hills-300", 300, 0.05, 3, true, box(3, 0), hills},
}

// generate returns samples to fit, and new ones with and without their noise.
func (p problem) generate(seed uint64) (train, measured, truth *cvnn.Dataset) {
	const tests = 1000
	r := rand.New(rand.NewPCG(seed, 20))
	f := p.make(r)
	var x, noisy, exact []row
	for t := range p.samples + tests {
		u := float64(t) / float64(p.samples-1)
		if t >= p.samples {
			u = r.Float64()
		}
		x = append(x, p.draw(u, r))
		exact, noisy = append(exact, f(x[t])), append(noisy, f(x[t]))
		for j := range noisy[t] {
			if z := gauss(r) * re(p.noise); p.real {
				noisy[t][j], exact[t][j] = re(real(noisy[t][j])+math.Sqrt2*real(z)), re(real(exact[t][j]))
			} else {
				noisy[t][j] += z
			}
		}
	}
	n := p.samples
	return Must(cvnn.FromSlices(x[:n], noisy[:n])), Must(cvnn.FromSlices(x[n:], noisy[n:])), Must(cvnn.FromSlices(x[n:], exact[n:]))
}

package auto

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn"
)

// basis is a kind of unit g(wx + b) on a real x, which but for a factor depends on one parameter θ.
type basis interface {
	name() string
	activation() cvnn.Activation
	// unit returns the weight and the bias for θ, which make the unit's peak on the samples 1.
	unit(r *response, theta complex128) (w, b complex128)
	// at returns the unit's value at x, and its derivative by θ but for a multiple of that value.
	at(w, b complex128, x float64) (g, slope complex128)
	// reach returns a change of θ that changes the unit by about its own size.
	reach(r *response, theta complex128) float64
	// unresolved tells whether the unit is narrower than the gap between the samples where it peaks.
	unresolved(r *response, theta complex128) bool
	// proposals returns values of θ that may match the row-major residuals of the present units.
	proposals(r *response, present, residuals []complex128) []complex128
}

// poles is 1/(x - θ).
type poles struct{}

func (poles) name() string                { return "poles" }
func (poles) activation() cvnn.Activation { return cvnn.Reciprocal() }

func (p poles) unit(r *response, theta complex128) (w, b complex128) {
	w = complex(1/p.reach(r, theta), 0)
	return w, -w * theta
}

func (poles) at(w, b complex128, x float64) (g, slope complex128) {
	z := w*complex(x, 0) + b
	inverse := 1 / power(z)
	g = complex(real(z)*inverse, -imag(z)*inverse)
	return g, w * g * g
}

// reach is the distance to the nearest sample.
func (poles) reach(r *response, theta complex128) float64 {
	k, _ := slices.BinarySearch(r.distinct, real(theta))
	left, right := r.distinct[max(k-1, 0)], r.distinct[min(k, len(r.distinct)-1)]
	return math.Hypot(min(math.Abs(real(theta)-left), math.Abs(real(theta)-right)), imag(theta))
}

func (poles) unresolved(r *response, theta complex128) bool {
	k, _ := slices.BinarySearch(r.distinct, real(theta))
	return k > 0 && k < len(r.distinct) && 2*math.Abs(imag(theta)) < r.distinct[k]-r.distinct[k-1]
}

// proposals lie on both sides of the axis: over runs of samples of every length, as far off as the
// run is long, and close to the samples that fit worst. Runs follow the samples over any decades.
func (poles) proposals(r *response, _, residuals []complex128) (thetas []complex128) {
	const mostRuns, worstSamples = 64, 12
	x, last := r.distinct, len(r.distinct)-1
	add := func(centre, distance float64) {
		thetas = append(thetas, complex(centre, distance), complex(centre, -distance))
	}
	for runs := 1; runs <= min(mostRuns, last); runs *= 2 {
		for k := range runs {
			from, to := k*last/runs, (k+1)*last/runs
			add((x[from]+x[to])/2, (x[to]-x[from])/2)
			if x[to]-x[(from+to)/2] > 3*(x[(from+to)/2]-x[from]) && to-from > 1 { // on a logarithmic axis
				add(x[0], x[(from+to)/2]-x[0])
			}
		}
	}
	width := x[last] - x[0]
	add(x[0]+width/2, 2*width)
	thetas = append(thetas, complex(x[0]-width/8, 0), complex(x[last]+width/8, 0))
	misses := make([]float64, len(r.x))
	for i, z := range residuals {
		misses[i/r.out] += power(z)
	}
	for _, t := range largest(misses, worstSamples) {
		k, _ := slices.BinarySearch(x, r.x[t])
		before, after := x[max(k-1, 0)], x[min(k+1, last)]
		spacing := (after - before) / 2
		add((before+x[k])/2, spacing/3)
		add((after+x[k])/2, spacing/3)
		add(x[k], spacing)
		add(x[k], 3*spacing)
	}
	return thetas
}

// largest returns the indices of at most so many of the largest values.
func largest(values []float64, most int) []int {
	order := span(0, len(values))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[j], values[i]) })
	return order[:min(most, len(order))]
}

// delays is exp(θx). The imaginary part of θ is the delay, and the real part its loss.
type delays struct{}

func (delays) name() string                { return "delays" }
func (delays) activation() cvnn.Activation { return cvnn.Exp() }

func (delays) unit(r *response, theta complex128) (w, b complex128) {
	return theta, complex(-max(real(theta)*r.distinct[0], real(theta)*r.distinct[len(r.distinct)-1]), 0)
}

func (delays) at(w, b complex128, x float64) (g, slope complex128) {
	g = cmplx.Exp(w*complex(x, 0) + b)
	return g, complex(x, 0) * g
}

func (delays) reach(r *response, theta complex128) float64 {
	return 2/r.width() + math.Abs(real(theta))/2
}

func (delays) unresolved(*response, complex128) bool { return false }

// proposals are the peaks of the residuals' periodogram, up to half a turn between typical neighbours,
// then the neighbours of the present units, and decays from each end.
func (delays) proposals(r *response, present, residuals []complex128) (thetas []complex128) {
	const peaks = 24
	gaps := make([]float64, len(r.distinct)-1)
	for k := range gaps {
		gaps[k] = r.distinct[k+1] - r.distinct[k]
	}
	slices.Sort(gaps)
	step := math.Pi / 2 / r.width()
	half := int(min(2*r.width()/gaps[len(gaps)/2], 4*float64(len(gaps))))
	sums, strength := make([]complex128, (2*half+1)*r.out), make([]float64, 2*half+1)
	for t, x := range r.x {
		phase, turn := cmplx.Rect(r.roots[t], float64(half)*step*x), cmplx.Rect(1, -step*x)
		row := residuals[t*r.out:][:r.out]
		for k := 0; k < len(sums); k, phase = k+len(row), phase*turn {
			for j, z := range row {
				sums[k+j] += phase * z
			}
		}
	}
	for i, z := range sums {
		strength[i/r.out] += power(z)
	}
	for _, k := range largest(strength, peaks) {
		thetas = append(thetas, complex(0, float64(k-half)*step))
	}
	for _, theta := range present {
		for _, side := range []complex128{1, -1, 1i, -1i} {
			thetas = append(thetas, theta+side*complex(2*step, 0))
		}
		thetas = append(thetas, complex(3*real(theta), imag(theta)))
	}
	for rate := 1.0; rate < float64(len(gaps)); rate *= 3 {
		thetas = append(thetas, complex(rate/r.width(), 0), complex(-rate/r.width(), 0))
	}
	return thetas
}

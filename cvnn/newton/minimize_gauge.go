package newton

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// mostProbed is the most variables that are measured one by one, unless differences do so anyway.
const mostProbed = 1000

// gauge measures the variables' sizes and f's curvature along each, so that Minimize depends on
// the units of neither.
type gauge struct {
	f     Objective
	done  <-chan struct{}
	apart bool // the variables are measured one by one
	// typical holds the sizes at the start. lengths holds the distances over which f is smooth
	// at the last point measured, and curvatures the larger of those along a variable's two parts.
	typical, lengths, curvatures []float64
	refinements                  int
}

func newGauge(f Objective, done <-chan struct{}, start []complex128, value float64, given []float64, apart bool) *gauge {
	n := len(start)
	g := &gauge{f, done, apart, make([]float64, n), make([]float64, n), make([]float64, n), 0}
	common := linalg.Norm(start) / math.Sqrt(float64(n))
	if _, own := f.(measured); own || common == 0 {
		common = 1
	}
	at := slices.Clone(start)
	for i := range start {
		switch {
		case given != nil && given[i] > 0:
			g.typical[i] = given[i]
		case apart:
			g.typical[i] = g.sizeAtStart(at, value, i)
		default:
			g.typical[i] = common
		}
	}
	copy(g.lengths, g.typical)
	return g
}

// probe returns the largest first and second differences of f along the two parts of variable i.
func (g *gauge) probe(z []complex128, value float64, i int, h float64) (first, second float64) {
	if linalg.Closed(g.done) {
		panic(cancelled{})
	}
	centre := z[i]
	for _, step := range [2]complex128{complex(h, 0), complex(0, h)} {
		z[i] = centre + step
		above := g.f.Value(z) - value
		z[i] = centre - step
		below := g.f.Value(z) - value
		first, second = max(first, math.Abs(above), math.Abs(below)), max(second, math.Abs(above+below))
	}
	z[i] = centre
	return first, second
}

// sizeAtStart is a variable's magnitude, unless that says nothing: a start of 0, or one so small
// that f hardly notices it. Then it is a distance over which f changes by a fair share of itself.
func (g *gauge) sizeAtStart(z []complex128, value float64, i int) float64 {
	const mostDecades = 40
	own := cmplx.Abs(z[i])
	share := func(size float64) float64 {
		change, _ := g.probe(z, value, i, size/2)
		return change / math.Abs(value)
	}
	size := cmp.Or(own, 1)
	if value == 0 {
		return size
	}
	switch now := share(size); {
	case now < 1e-4:
		for k := 1; k <= mostDecades; k++ {
			next := share(size * math.Pow10(k))
			if next >= 1e-2 && next <= 1e4 {
				return size * math.Pow10(k)
			} else if !(next < 1e-2) { // f is not gentle out there
				return size * math.Pow10(k-1)
			} else if next > 0 && next < 2*now { // it has levelled off
				return size
			}
			now = next
		}
	case own == 0:
		// From 0, a long step may overshoot by far, or reach a plateau that hides how long it was.
		for k := 1; k <= mostDecades; k++ {
			next := share(size / 10)
			if now <= 1e2 && next < now/2 {
				break
			}
			size, now = size/10, next
		}
	}
	return size
}

func (g *gauge) size(z []complex128, i int) float64 { return max(g.typical[i], cmplx.Abs(z[i])) }

// measure updates the curvatures and lengths. A length is where curvature alone would double f,
// kept below the variable's size and well above its rounding error.
func (g *gauge) measure(z []complex128, value float64, grad []complex128) {
	if !g.apart {
		_, _, curvature := g.f.Taylor(z, grad)
		curvature = math.Abs(curvature) / max(linalg.Dot(grad, grad), math.SmallestNonzeroFloat64)
		for i := range z {
			g.curvatures[i], g.lengths[i] = curvature, g.size(z, i)
		}
		return
	}
	at := slices.Clone(z)
	for i := range z {
		for range 3 {
			h, size := 1e-3*g.lengths[i], g.size(z, i)
			_, second := g.probe(at, value, i, h)
			length := size
			if g.curvatures[i] = second / (h * h); !linalg.Finite(second) {
				// The edge of f's domain is near, as it is for a logarithm of a small variable.
				length, g.curvatures[i] = 0, 0
				g.typical[i] = cmp.Or(cmplx.Abs(z[i]), size)
				size = g.typical[i]
			} else if second > 0 {
				length = math.Sqrt(math.Abs(value) / g.curvatures[i])
			}
			g.lengths[i] = min(max(length, 1e-3*size), size)
			if ratio := 1e-3 * g.lengths[i] / h; ratio > 0.1 && ratio < 10 {
				break
			}
		}
	}
}

// refine takes smaller sizes for the variables that have come to rest far below theirs, where f
// is sharp enough to tell. It reports whether there were any, and does so four times at most.
func (g *gauge) refine(z []complex128, value float64) (changed bool) {
	for i := 0; i < len(z) && g.refinements < 4; i++ {
		if size := g.typical[i]; cmplx.Abs(z[i]) < 1e-2*size && z[i] != 0 && value != 0 && 1e-6*size*size*g.curvatures[i] > math.Abs(value) {
			g.typical[i], changed = max(cmplx.Abs(z[i]), 1e-3*size), true
		}
	}
	if changed {
		g.refinements++
	}
	return changed
}

// remaining estimates how far a minimum is: as the largest share of a variable's size, and as
// the share of f to be gained. Each variable is taken alone, so both are low in a narrow valley.
func (g *gauge) remaining(z []complex128, value float64, grad []complex128) (distance, gain float64) {
	for i := range z {
		if slope := 2 * cmplx.Abs(grad[i]); slope != 0 {
			step := slope / g.curvatures[i]
			distance, gain = max(distance, step/g.size(z, i)), gain+slope*min(step, g.size(z, i))/2
		}
	}
	if gain > 0 {
		gain /= math.Abs(value)
	}
	return distance, gain
}

// flat returns the variables that f does not depend on near the last point measured.
func (g *gauge) flat(z []complex128, value float64) (which []int) {
	at := slices.Clone(z)
	for i := 0; i < len(z) && g.apart; i++ {
		if size := g.size(z, i); g.curvatures[i]*size*size <= 1e-8*math.Abs(value) {
			if change, _ := g.probe(at, value, i, size/10); change <= 1e-13*math.Abs(value) {
				which = append(which, i)
			}
		}
	}
	return which
}

// balanced returns scales under which f curves alike along each variable, for the directions that
// have no Hessian to make up for it. Unlike the sizes, they owe nothing to where a variable starts.
func (g *gauge) balanced(z []complex128, value float64) []float64 {
	scales, largest := make([]float64, len(z)), 0.0
	for i := range z {
		largest = max(largest, g.curvatures[i]*g.size(z, i)*g.size(z, i))
	}
	for i := range z {
		scales[i] = g.size(z, i)
		if g.curvatures[i] > 0 {
			scales[i] = min(math.Sqrt(min(largest, cmp.Or(math.Abs(value), largest))/g.curvatures[i]), 1e3*scales[i])
		}
	}
	return scales
}

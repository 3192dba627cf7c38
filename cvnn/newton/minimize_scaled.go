package newton

import (
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

func times(z complex128, s float64) complex128 { return complex(real(z)*s, imag(z)*s) }

// scaled is an objective as a function of x, where z = scales·x.
type scaled struct {
	f      Objective
	scales []float64
	unit   float64
	z, v   []complex128
}

func newScaled(f Objective, scales []float64) *scaled {
	return &scaled{f, scales, 1, make([]complex128, len(scales)), make([]complex128, len(scales))}
}

func (s *scaled) stretch(dst, x []complex128) []complex128 {
	for i := range x {
		dst[i] = times(x[i], s.scales[i])
	}
	return dst
}

func (s *scaled) GaussNewton() bool            { return approximate(s.f) }
func (s *scaled) Unit() float64                { return s.unit }
func (s *scaled) Value(x []complex128) float64 { return s.f.Value(s.stretch(s.z, x)) }

func (s *scaled) Derivatives(x, grad, hww, hwbarw []complex128) float64 {
	value := s.f.Derivatives(s.stretch(s.z, x), grad, hww, hwbarw)
	s.stretch(grad, grad)
	for _, h := range [2][]complex128{hww, hwbarw} {
		for k := range h {
			h[k] = times(h[k], s.scales[k/len(x)]*s.scales[k%len(x)])
		}
	}
	return value
}

func (s *scaled) Taylor(x, v []complex128) (value, slope, curvature float64) {
	return s.f.Taylor(s.stretch(s.z, x), s.stretch(s.v, v))
}

func (s *scaled) Product(dst, x, v []complex128, exact bool) {
	s.f.Product(dst, s.stretch(s.z, x), s.stretch(s.v, v), exact)
	s.stretch(dst, dst)
}

// cancelled is the panic that takes Minimize out of a long series of differences.
type cancelled struct{}

// heeding returns p with functions that panic with cancelled once done is closed.
func (p Problem) heeding(done <-chan struct{}) Problem {
	heed, q := func() {
		if linalg.Closed(done) {
			panic(cancelled{})
		}
	}, p
	q.Func = func(z []complex128) float64 { heed(); return p.Func(z) }
	if p.Gradient != nil {
		q.Gradient = func(grad, z []complex128) { heed(); p.Gradient(grad, z) }
	}
	if p.Hessians != nil {
		q.Hessians = func(hww, hwbarw *mat.CDense, z []complex128) { heed(); p.Hessians(hww, hwbarw, z) }
	}
	return q
}

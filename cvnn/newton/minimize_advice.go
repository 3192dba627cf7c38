package newton

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// advise looks for the cause of a bad end, and for one that only looks good.
func (m *minimizer) advise() {
	res := &m.res
	demote := func(advice string) {
		if res.Advice = advice; res.Outcome == Converged {
			res.Outcome = LocalMinimum
		}
	}
	for i, z := range res.Z {
		if res.Outcome != Converged && res.Value < 0 && cmplx.Abs(z) > 1e50*m.view.scales[i] {
			res.Outcome, res.Advice = BlowUp, fmt.Sprintf("f keeps falling as z[%d] grows, so it has no minimum; check its sign", i)
			return
		}
	}
	if _, ours := m.f.(measured); !ours && !m.differenced() {
		if advice, sameZeros := checkGradient(m.f, res.Z, m.gauge.lengths); !sameZeros {
			demote(advice)
		} else {
			res.Advice = cmp.Or(advice, res.Advice)
		}
	}
	if res.Advice != "" {
		return
	}
	if flat := m.gauge.flat(res.Z, res.Value); flat != nil && (res.Outcome == Converged || res.Outcome == LocalMinimum) {
		res.Advice = fmt.Sprintf("f does not depend on z[%d] here, so its value means nothing; if f should, start elsewhere or give Scales", flat[0])
		if res.Value != 0 && (len(flat) == len(m.z) || !slices.Equal(flat, m.unused)) {
			demote(res.Advice)
		}
	} else if res.Outcome != Converged {
		view, x := m.sized(res.Z)
		res.Advice = checkModel(m.Direction, view, x)
	}
}

// checkGradient compares f's gradient with differences of f, a little way from z. It returns
// what is wrong with it, and whether it still vanishes only where the right one does.
func checkGradient(f Objective, z []complex128, lengths []float64) (advice string, sameZeros bool) {
	const directions = 6
	n, s := len(z), newScaled(f, lengths)
	x, grad, at := randomUnit(n, 1), make([]complex128, n), make([]complex128, n)
	for i := range x {
		x[i] = times(z[i], 1/lengths[i]) + times(x[i], 1e-2)
	}
	value := s.Derivatives(x, grad, nil, nil)
	var measured, claimed, conjugated [directions]complex128 // slopes, as vectors
	doubt := 0.0
	for k := range directions {
		v := randomUnit(n, uint64(2+k))
		slope := func(h float64) float64 {
			linalg.Move(at, x, h, v)
			above := s.Value(at)
			linalg.Move(at, x, -h, v)
			return (above - s.Value(at)) / (2 * h)
		}
		fine := slope(1e-5)
		doubt += math.Abs(fine-slope(3e-5)) + 1e-10*math.Abs(value)
		measured[k], claimed[k] = complex(fine, 0), complex(2*linalg.Dot(grad, v), 0)
		for i := range v {
			conjugated[k] += complex(2*real(grad[i]*v[i]), 0)
		}
	}
	size := linalg.Norm(measured[:])
	matches := func(slopes [directions]complex128, factor float64) bool {
		linalg.Move(slopes[:], measured[:], -1/factor, slopes[:])
		return linalg.Norm(slopes[:]) <= 1e-3*size+10*doubt
	}
	if !linalg.Finite(size+doubt) || matches(claimed, 1) {
		return "", true
	}
	for _, c := range []struct {
		slopes [directions]complex128
		is     string
	}{{claimed, "∂f/∂z̄"}, {conjugated, "its conjugate, ∂f/∂z"}} {
		factor := linalg.Dot(c.slopes[:], measured[:]) / (size * size)
		if math.Abs(factor-1) > 1e-2 {
			c.is = fmt.Sprintf("%.3g times %s", factor, c.is)
		}
		if matches(c.slopes, factor) {
			return "the gradient must be ∂f/∂z̄ = (∂f/∂x + i ∂f/∂y)/2, but is " + c.is + "; correct it, or leave Gradient nil", true
		}
	}
	return "the gradient does not match differences of f; correct it, or leave Gradient nil", false
}

// checkModel tells whether a direction that leaves out Hwbarw has left out much.
func checkModel(d Direction, f Objective, x []complex128) string {
	cure := d.needs().exactForm
	if cure == "" || approximate(f) {
		return ""
	}
	v, without, with := randomUnit(len(x), 0), make([]complex128, len(x)), make([]complex128, len(x))
	f.Product(without, x, v, false)
	f.Product(with, x, v, true)
	if linalg.Move(with, with, -1, without); !(linalg.Norm(with) > 0.5*linalg.Norm(without)) {
		return ""
	}
	return fmt.Sprintf("%v is for sums of |r|² with r holomorphic and small, but f is not one, as when it uses real(z) or imag(z); use %s", d, cure)
}

package newton

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// minimizer is one run of Minimize. Its search works on x, where z = scales·x.
type minimizer struct {
	Settings
	f       Objective
	problem *Problem // f, if it is one
	done    <-chan struct{}
	gauge   *gauge
	view    *scaled
	search  *Search
	x, z    []complex128
	grad    []complex128
	value   float64
	path    path
	res     Result
	// creeping is set if the last step moved no variable in its first eleven digits, and arrived
	// if the run had converged before it took finer sizes.
	creeping, arrived bool
	unused            []int // the variables that f did not depend on at the start
}

func newMinimizer(ctx context.Context, f Objective, start []complex128, d Direction, s Settings) (m *minimizer, err error) {
	if p, is := f.(*Problem); is && p != nil {
		f = *p
	}
	n := len(start)
	s.Direction, s.Steplength, s.MaxIterations = d, cmp.Or(s.Steplength, d.Steplength()), cmp.Or(s.MaxIterations, 1000)
	m = &minimizer{Settings: s, f: f, x: slices.Clone(start), z: slices.Clone(start), grad: make([]complex128, n)}
	// The search will see f through scales of its own.
	if m.search, err = NewSearch(ctx, wrapped(f), n, d, s.Steplength); err != nil {
		return nil, err
	}
	if m.done, m.value = ctx.Done(), f.Value(m.z); !linalg.Finite(m.value) {
		return nil, fmt.Errorf("newton: the objective is %v at the start", m.value)
	}
	if p, is := f.(Problem); is {
		if p.Scales != nil && (len(p.Scales) != n || !(slices.Min(p.Scales) >= 0) || !linalg.Finite(slices.Max(p.Scales))) {
			return nil, fmt.Errorf("newton: Scales needs a finite size of 0 or more for each of the %d variables", n)
		}
		p = p.heeding(m.done)
		m.problem, m.f = &p, &p
	}
	m.res = Result{Z: slices.Clone(start), Value: m.value}
	return m, nil
}

// wrapped hides all that a network's objective has beyond a scaled one.
func wrapped(f Objective) Objective {
	if _, is := f.(leastSquares); is {
		return &scaled{f: f}
	}
	return f
}

// differenced tells whether the gradient comes from differences.
func (m *minimizer) differenced() bool { return m.problem != nil && m.problem.Gradient == nil }

// prepare measures the variables, and has the search work in their units.
func (m *minimizer) prepare() {
	var given []float64
	if m.problem != nil {
		given = m.problem.Scales
	}
	_, alike := m.f.(measured)
	m.gauge = newGauge(m.f, m.done, m.z, m.value, given, !alike && (len(m.z) <= mostProbed || m.differenced()))
	if m.problem != nil && m.problem.Step == 0 {
		m.problem.Scales = m.gauge.lengths
	}
	m.evaluate(true)
	m.unused = m.gauge.flat(m.z, m.value)
	m.view = newScaled(m.f, slices.Clone(m.gauge.typical))
	switch units := m.Direction.needs().units; {
	case units == usersUnits || m.search.custom:
		for i := range m.z {
			if given == nil || given[i] == 0 {
				m.view.scales[i] = 1
			}
		}
	case units == balancedUnits && m.gauge.apart:
		m.view.scales = m.gauge.balanced(m.z, m.value)
	}
	m.view.unit = min(1, linalg.Norm(m.view.stretch(m.x, m.grad)))
	m.search.line.f = m.view
	m.moveTo(m.z)
}

func (m *minimizer) moveTo(z []complex128) {
	for i := range z {
		m.x[i], m.z[i] = complex(real(z[i])/m.view.scales[i], imag(z[i])/m.view.scales[i]), z[i]
	}
}

// evaluate finds the value and gradient at z, and if asked the curvatures.
func (m *minimizer) evaluate(curvatures bool) {
	if curvatures && m.gauge.apart { // before the differences, which go by the lengths
		if m.value = m.f.Value(m.z); linalg.Finite(m.value) {
			m.gauge.measure(m.z, m.value, nil)
		}
	}
	if m.value = m.f.Derivatives(m.z, m.grad, nil, nil); curvatures && !m.gauge.apart {
		m.gauge.measure(m.z, m.value, m.grad)
	}
}

func (m *minimizer) run() {
	defer func() {
		if cause := recover(); cause == (cancelled{}) {
			m.res.Outcome = Cancelled
		} else if cause != nil {
			panic(cause)
		}
		if m.path.iterates == nil {
			m.path.add(Iterate{Z: m.res.Z, Value: m.res.Value, GradientNorm: math.NaN()})
		}
		m.res.Path = m.path.iterates
	}()
	m.prepare()
	first := m.value
	for step := (Step{}); m.res.Outcome == Running; {
		m.path.add(Iterate{m.z, m.value, linalg.Norm(m.grad), step.Steplength, step.Omega})
		if m.value < m.res.Value {
			m.keep()
		}
		if step = m.advance(); step.Outcome == IterationLimit && m.value > max(1e10, first) {
			step.Outcome = BlowUp
		}
		if m.res.Outcome = step.Outcome; step.Outcome != Running {
			break
		}
		if m.evaluate(m.differenced() || m.search.line.hww != nil); !linalg.Finite(m.value) {
			m.res.Outcome = Undefined
			break
		}
		m.res.Iterations++
	}
	if m.res.Outcome == Converged {
		m.keep()
	}
	if linalg.Closed(m.done) && m.res.Outcome != Converged {
		panic(cancelled{})
	}
	m.advise()
}

// advance moves z, or says why the run ends.
func (m *minimizer) advance() Step {
	for {
		stationary, outcome := m.stationary(m.creeping), IterationLimit
		if !stationary && m.res.Iterations < m.MaxIterations {
			step := m.search.Step(m.x)
			if outcome = step.Outcome; outcome == Running {
				m.follow()
			}
			if outcome != LocalMinimum {
				return step
			}
			stationary = m.stationary(true) || m.arrived
		}
		switch {
		case !stationary && outcome == IterationLimit:
			return Step{Outcome: outcome}
		case m.Tolerance == 0 && m.res.Iterations < m.MaxIterations && m.gauge.refine(m.z, m.value):
			m.arrived, m.creeping = stationary, false
			m.evaluate(true)
			if m.Direction.needs().damped && !m.search.custom {
				copy(m.view.scales, m.gauge.typical)
				m.moveTo(m.z)
			}
		default:
			return Step{Outcome: m.leaveSaddle(stationary)}
		}
	}
}

// follow sets z from x.
func (m *minimizer) follow() {
	m.creeping = true
	for i := range m.z {
		next := times(m.x[i], m.view.scales[i])
		m.creeping = m.creeping && cmplx.Abs(next-m.z[i]) <= 1e-11*m.gauge.size(m.z, i)
		m.z[i] = next
	}
}

func (m *minimizer) keep() {
	copy(m.res.Z, m.z)
	m.res.Value = m.value
}

// stationary tells whether the gradient counts as zero. Less is asked once no step lowers f.
func (m *minimizer) stationary(stalled bool) bool {
	if m.Tolerance > 0 {
		return linalg.Norm(m.grad) <= m.Tolerance
	}
	near, small := 1e-9, 1e-16
	if stalled {
		near, small = 1e-6, 1e-10
	} else if m.Direction.needs().damped { // it can follow a narrow valley, and stalls soon after its end
		near, small = 1e-15, 0
	}
	met := func() bool {
		distance, gain := m.gauge.remaining(m.z, m.value, m.grad)
		return distance <= near || gain <= small
	}
	if !stalled && !met() {
		return false
	}
	m.gauge.measure(m.z, m.value, m.grad)
	return met()
}

// sized returns the objective in units of the variables' sizes, and z in those.
func (m *minimizer) sized(z []complex128) (*scaled, []complex128) {
	s, x := newScaled(m.f, make([]float64, len(z))), make([]complex128, len(z))
	for i := range z {
		s.scales[i] = m.gauge.size(z, i)
		x[i] = times(z[i], 1/s.scales[i])
	}
	return s, x
}

// leaveSaddle moves on from a point of rest that is no minimum, or says how the run ends there.
func (m *minimizer) leaveSaddle(stationary bool) Outcome {
	view, x := m.sized(m.z)
	lower := descent(view, x, m.done)
	switch {
	case linalg.Closed(m.done):
		return Cancelled
	case lower == nil && stationary:
		return Converged
	case lower == nil:
		return LocalMinimum
	case m.res.Iterations == m.MaxIterations:
		return IterationLimit
	case m.Direction.needs().saddles && !m.Steplength.needs().descends:
		m.res.Advice = "the gradient vanishes here, but on a saddle or a maximum; DampedNewton or a Safeguarded steplength goes on downhill"
		return LocalMinimum
	}
	m.arrived, m.creeping = false, false
	m.moveTo(view.stretch(lower, lower))
	return Running
}

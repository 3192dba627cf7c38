package newton

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Search takes steps on one objective. Directions with a memory keep it here.
type Search struct {
	line   line
	finder finder
	rule   Steplength
	custom bool
}

// Step describes one step.
type Step struct {
	// Value is f at the new point if the step came to know it, and NaN otherwise.
	Value float64
	// GradientNorm is taken at the old point.
	GradientNorm float64
	// Steplength is μ. Omega is the underrelaxation within it, or 0 for rules that have none.
	Steplength, Omega float64
	// Outcome is Running if the point moved, and otherwise LocalMinimum, Undefined, Singular or Cancelled.
	Outcome Outcome
}

// NewSearch returns a search over n variables. A nil s is the direction's own steplength.
func NewSearch(ctx context.Context, f Objective, n int, d Direction, s Steplength) (*Search, error) {
	if ctx == nil || f == nil || d == nil || n < 1 {
		return nil, errors.New("newton: a search needs a context, an objective, a direction and at least one variable")
	}
	if p, ok := f.(Problem); ok && p.Func == nil {
		return nil, errors.New("newton: the problem has no Func")
	}
	if s == nil {
		s = d.Steplength()
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	if own, is := d.(*customDirection); is && own.check() != nil {
		return nil, own.check()
	}
	if err := serves(f, d, s); err != nil {
		return nil, err
	}
	fm := formOf(f, n, d, s)
	build := func() *Search {
		vector := func() []complex128 { return make([]complex128, n) }
		l := line{f: f, done: ctx.Done(), grad: vector(), delta: vector(), trial: vector(), work: vector()}
		if fm.hessians > 0 {
			l.hww = linalg.Resident(make([]complex128, n*n))
		}
		if fm.hessians > 1 {
			l.hwbarw = linalg.Resident(make([]complex128, n*n))
		}
		return &Search{l, d.newFinder(fm), s, IsCustom(d, s)}
	}
	if !fm.large() {
		return build(), nil
	}
	if search, ok := linalg.Await(ctx.Done(), build); ok {
		return search, nil
	}
	return &Search{}, nil
}

// Step moves z in place, unless the outcome is other than Running. A z of another length than
// NewSearch was given is Undefined. A panic in a rule of your own passes through, with its name.
func (s *Search) Step(z []complex128) Step {
	l := &s.line
	if s.finder == nil { // the context ended before there was memory for it
		return Step{Value: math.NaN(), Outcome: Cancelled}
	}
	if len(z) != len(l.grad) {
		return Step{Value: math.NaN(), Outcome: Undefined}
	}
	l.z, l.count, l.omega = z, 0, 0
	if f, own := s.finder.(deriver); own {
		f.derive(l)
	} else {
		l.value = l.f.Derivatives(z, l.grad, l.hww, l.hwbarw)
	}
	step := Step{Value: math.NaN(), GradientNorm: linalg.Norm(l.grad)}
	step.Steplength, step.Outcome = s.plan()
	step.Omega = l.omega
	if linalg.Closed(l.done) {
		step.Outcome = Cancelled
	}
	if step.Outcome != Running {
		return step
	}
	if f, ok := s.finder.(learner); ok {
		f.learn(l, step.Steplength)
	}
	switch next := l.point(step.Steplength); {
	case linalg.FirstNonFinite(next) >= 0:
		step.Outcome = Undefined
	case slices.Equal(next, z):
		step.Outcome = LocalMinimum
	default:
		step.Value = l.recall(step.Steplength)
		copy(z, next)
	}
	return step
}

func (s *Search) plan() (_ float64, outcome Outcome) {
	l := &s.line
	if s.custom {
		defer func() {
			if cause := recover(); cause == (cancelled{}) {
				outcome = Cancelled
			} else if cause != nil {
				panic(cause)
			}
		}()
	}
	for _, v := range [3][]complex128{l.grad, l.hww, l.hwbarw} {
		if linalg.Closed(l.done) { // loading a large system would take long
			return 0, Cancelled
		}
		if linalg.FirstNonFinite(v) >= 0 {
			return 0, Undefined
		}
	}
	if outcome := s.finder.find(l); outcome != Running {
		return 0, outcome
	}
	switch {
	case linalg.FirstNonFinite(l.delta) >= 0:
		return 0, Undefined
	case !slices.ContainsFunc(l.delta, func(v complex128) bool { return v != 0 }):
		return 0, LocalMinimum
	}
	return s.rule.choose(l), Running
}

// State returns what the direction remembers between steps, such as its damping. Copying it
// into the State of a new search resumes this one. L-BFGS has none: its memory starts afresh.
func (s *Search) State() []float64 {
	if f, ok := s.finder.(stateful); ok {
		return f.state()
	}
	return nil
}

// Save appends to dst the State and the vectors of any rules of your own.
func (s *Search) Save(dst []float64) []float64 {
	dst = append(dst, s.State()...)
	for i := 0; i < len(s.line.memories) && s.custom; i++ {
		dst = append(dst, float64(len(s.line.memories[i])))
		for _, z := range slices.Concat(s.line.memories[i]...) {
			dst = append(dst, real(z), imag(z))
		}
	}
	return dst
}

// Restore takes back what Save appended for a like search, and returns the rest of saved.
func (s *Search) Restore(saved []float64) (rest []float64) {
	rest, n := saved[copy(s.State(), saved):], len(s.line.grad)
	for i := 0; i < len(s.line.memories) && s.custom && len(rest) > 0; i++ {
		count := rest[0]
		rest, s.line.memories[i] = rest[1:], nil
		for ; count > 0 && len(rest) >= 2*n; count, rest = count-1, rest[2*n:] {
			v := make([]complex128, n)
			linalg.Join(v, rest[:2*n])
			s.line.memories[i] = append(s.line.memories[i], v)
		}
	}
	return rest
}

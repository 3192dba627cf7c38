package bvp

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn"
)

// trainer trains a network with hidden layers. Unless the user names the method, it does so in rounds,
// and adds inputs after each where the error is large.
type trainer struct {
	*solver
	given   []int // how many of each corner's exponents are inputs
	started time.Time
}

const (
	mostInputs = 48
	// A round ends when so many iterations leave this share of the error.
	stallWindow, stallShare = 15, 0.7
)

// train leaves the trained solution in eq. Least squares solves the problem too, into blank. That tells
// the error inside, and the strengths of jumps and of the holes' logarithms, which a network cannot learn.
func train(ctx context.Context, eq, blank equation, loops [][]Piece, set settings) error {
	s, err := newSolver(eq, loops, set)
	if err != nil {
		return err
	}
	var reference *solver
	if len(loops) > 1 || slices.ContainsFunc(s.corners, func(c corner) bool { return c.jumps }) {
		if reference, err = s.solveReference(ctx, blank.clone(), loops, set.scale); err != nil {
			return err
		}
		s.field.series, s.sizes = reference.field.series.logarithms(), reference.sizes
	}
	// The error estimate of least squares holds in its own frame, and not in the user's.
	if !s.bounded() && (reference == nil || set.scale != frame{}) {
		if reference, err = s.solveReference(ctx, blank, loops, frame{}); err != nil {
			return err
		}
		s.sizes = s.sizesOf(reference)
	}
	t := &trainer{solver: s, given: make([]int, len(s.corners)), started: time.Now()}
	t.firstInputs()
	cells, points, err := t.rounds(ctx)
	if err != nil {
		return err
	}
	eq.finish(s.quadrature)
	c, inside := s.check(s.probes(cells, 8)), 0.0
	if !s.bounded() {
		inside = max(s.against(reference, c), s.imbalance(c))
	}
	stopped := cmp.Or(s.stop(ctx, false, false), trainingEnded)
	s.report(c, inside, points, stopped)
	return s.err
}

// logarithms returns the terms of jumps and of holes.
func (s *series) logarithms() (kept series) {
	for i, in := range s.inputs {
		if in.exponent == 0 && in.branch == nil {
			kept.inputs, kept.weights = append(kept.inputs, in), append(kept.weights, s.weights[i])
		}
	}
	kept.weights = append(kept.weights, weights{})
	return kept
}

// rounds leaves the best network in the field, and returns where it was trained.
func (t *trainer) rounds(ctx context.Context) (bestCells []cell, points int, err error) {
	now := &t.field.trained
	best, least, idle := *now, math.Inf(1), 0
	for round := uint64(0); ; round++ {
		if round == 1 { // weights that strained without the corners' inputs are a poor start
			now.net = nil
		}
		hidden := t.hidden
		if hidden == nil {
			hidden = []int{firstWidth}
		}
		if now.net, err = build(now.net, 1+len(now.inputs), hidden, t.field.width, t.seed+round<<32); err != nil {
			return nil, 0, err
		}
		cells := t.cells(t.sources())
		spots := t.spots(cells)
		if err := t.run(ctx, spots); err != nil {
			return nil, 0, err
		}
		c := t.check(t.probes(cells, 2))
		if idle++; c.worst.size < least/2 {
			idle = 0
		}
		if c.worst.size < least || best.net == nil {
			best, least, bestCells, points = *now, c.worst.size, cells, len(spots)
		}
		if ctx.Err() != nil || least <= t.tolerance/4 || t.field.Iterations >= t.maxIterations || t.method != nil || idle == idleRounds || !t.grow(c) {
			*now = best
			return bestCells, points, nil
		}
	}
}

// sources asks for points in proportion to the weights, and for more towards each singular input.
func (t *trainer) sources() (all []source) {
	count := max(30, float64(len(t.field.trained.net.Weights())/t.field.width)/2)
	all = append(all, source{0, 1, count / 2})
	for i, c := range t.corners {
		all = append(all, source{c.at, c.scale / 4, count / float64(2*len(t.corners))})
		for d := c.scale / 10; t.given[i] > 0 && math.Pow(d/c.scale, real(c.exponents[0])) > 1e-4; d /= 10 {
			all = append(all, source{c.at, d, 0.3})
		}
	}
	for _, in := range t.field.trained.inputs {
		if in.exponent == -1 {
			all = append(all, source{in.at, 1 / in.size, 8})
		}
	}
	return all
}

// run trains on the spots. The end of ctx is no error here.
func (t *trainer) run(ctx context.Context, spots []spot) error {
	f, goal := t.field, t.tolerance/16
	var all []cvnn.Condition
	for _, at := range spots {
		inputs, known := f.trained.jets(t.domain, at.place), f.series.at(t.domain, at.place)
		for _, r := range t.eq.rows(at, t.sizes) {
			all = append(all, cvnn.Condition{Inputs: inputs, Factors: f.trained.factors(r, at.z)[:f.width], Target: r.weight * (r.target - known.apply(&r.factors))})
		}
	}
	data, err := cvnn.NewConditions(all...)
	if t.err != nil || err != nil {
		return cmp.Or(t.err, err)
	}
	training := f.trained.net.Train(data).Tolerance(goal * goal).MaxIterations(t.maxIterations - f.Iterations).DiscardHistory()
	if t.method != nil {
		training.Method(t.method)
	}
	if t.steplength != nil {
		training.Steplength(t.steplength)
	}
	round, stall := context.WithCancel(ctx)
	defer stall()
	res, err := training.OnIteration(func(r cvnn.Record) {
		f.History = append(f.History, Step{math.Sqrt(r.Loss), time.Since(t.started)})
		if t.method == nil && r.Iteration > stallWindow && math.Sqrt(r.Loss) > stallShare*f.History[len(f.History)-1-stallWindow].Error {
			stall()
		}
	}).Run(round)
	if res == nil {
		return err
	}
	f.Iterations += res.Iterations
	return nil
}

func (t *trainer) add(in input) { t.field.trained.inputs = append(t.field.trained.inputs, t.sized(in)) }

// firstInputs adds those that the user named, or else those that the shape alone calls for.
func (t *trainer) firstInputs() {
	var points []complex128
	for i := range t.corners {
		c := &t.corners[i]
		if t.allows(c) && (t.cornersAt != nil || len(c.exponents) > 0 && real(c.exponents[0]) < 0.999) {
			t.treat(i)
		}
		if t.field.width == 2 && len(c.exponents) > 0 && c.before != c.after {
			points = append(points, c.at)
		}
	}
	t.field.trained.interpolant = conjugating(points)
	for _, at := range t.centres() {
		if t.add(input{at: at, exponent: -1}); len(t.domain) == 1 {
			t.add(input{at: at, branch: t.domain[0].branch(at, 1)})
		}
	}
}

// treat gives the network an input for a corner's next exponent, and one for its conjugate.
func (t *trainer) treat(i int) {
	c := &t.corners[i]
	in := input{at: c.at, branch: t.domain[0].branch(c.at, c.inward)}
	if len(t.domain) > 1 {
		in = input{at: c.at, anchored: true, anchor: t.farAnchor(c)}
	}
	for more := len(t.field.trained.inputs) < mostInputs; more && t.given[i] < len(c.exponents); t.given[i]++ {
		in.exponent = c.exponents[t.given[i]]
		t.add(in)
		more = imag(in.exponent) > 0
	}
}

// grow treats the worst corners, puts a pole outside the worst point, and reports whether it added anything.
func (t *trainer) grow(c check) bool {
	before := len(t.field.trained.inputs)
	for i := range t.corners {
		corner := &t.corners[i]
		if t.allows(corner) && slices.ContainsFunc(c.misses, func(m miss) bool {
			return m.corner == corner && m.distance < 0.1*m.side.length && m.size > 0.3*c.worst.size
		}) {
			t.treat(i)
		}
	}
	reach := min(c.worst.distance, 0.3)
	for _, in := range t.field.trained.inputs { // each pole comes closer than the last
		reach = min(reach, cmplx.Abs(in.at-c.worst.z)/2)
	}
	pole, found := t.clear(c.worst.z, times(reach, c.worst.normal))
	if found && t.polesAt == nil && before < mostInputs && c.worst.distance > 0.02*c.worst.side.length && cmplx.Abs(pole-c.worst.z) > 10*sag {
		t.add(input{at: pole, exponent: -1})
	}
	return len(t.field.trained.inputs) > before
}

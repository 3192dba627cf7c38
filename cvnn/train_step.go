package cvnn

import (
	"context"
	"math"
	"math/rand/v2"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/newton"
)

// stage is a search over one layer's weights, or over all.
type stage struct {
	*objective
	search *newton.Search
}

// stepper takes one iteration of a method: a step for each stage, on each batch.
type stepper struct {
	*Trainer
	counted *Dataset     // of the training data
	stages  []stage      // from the output down
	before  []complex128 // the weights when the iteration began

	batch   *Dataset // nil if the method uses all the data at once
	size    int
	order   []int
	shuffle rand.PCG
}

func newStepper(ctx context.Context, t *Trainer, eval *engine.Evaluator) (*stepper, error) {
	m, s := t.method.spec(), &stepper{Trainer: t, counted: t.data.counted(), before: t.net.Weights(), size: t.data.counted().Len()}
	if m.batched && m.batch < s.size {
		s.batch, s.size, s.order = &Dataset{in: t.data.in, out: t.data.out}, m.batch, make([]int, s.size)
		s.counted.gather(s.batch, s.order[:s.size])
		eval = t.net.balanced(s.batch, ctx.Done())
	}
	top, bottom := engine.All, engine.All
	if m.sweep {
		top, bottom = len(t.net.layers)-1, 0
	}
	for layer := top; layer >= bottom; layer-- {
		o := newObjective(t.net, eval, layer, t.decay)
		if s.batch == nil {
			o.evenness = s.counted.evenness()
		}
		search, err := newton.NewSearch(ctx, o, o.size, m.direction, t.steplength)
		if err != nil {
			return nil, err
		}
		s.stages = append(s.stages, stage{o, search})
	}
	return s, nil
}

// batches returns the number of batches in an iteration.
func (s *stepper) batches() int { return (s.counted.Len() + s.size - 1) / s.size }

// iterate moves the weights and fills in rec, with NaN for a loss that it did not come to know.
// It returns Running, or why the weights could not be moved.
func (s *stepper) iterate(rec *Record) Outcome {
	copy(s.before, s.net.weights)
	if s.batch != nil {
		s.reorder(rec.Iteration)
	}
	outcome, squares, passes := LocalMinimum, 0.0, 0
	for b := range s.batches() {
		if s.batch != nil {
			s.counted.gather(s.batch, s.order[b*s.size:min((b+1)*s.size, len(s.order))])
			s.stages[0].setData(s.batch)
		}
		for _, st := range s.stages {
			if st.passes = 0; st.layer != engine.All && !s.refresh {
				st.forward = s.before
			}
			step := st.search.Step(st.part())
			switch step.Outcome {
			case newton.Running:
				outcome = newton.Running
			case LocalMinimum: // another layer or batch may still move
			default:
				return step.Outcome
			}
			squares, passes = squares+step.GradientNorm*step.GradientNorm, passes+st.passes
			for p := range rec.Steplengths {
				if st.layer == p || st.layer == engine.All {
					rec.Steplengths[p] = step.Steplength
				}
			}
			rec.Loss = step.Value
		}
	}
	if s.batch != nil || s.decay > 0 {
		rec.Loss = math.NaN()
	}
	rec.GradientNorm = math.Sqrt(squares / float64(s.batches()))
	rec.Evaluations += (passes + s.batches() - 1) / s.batches()
	return outcome
}

// reorder shuffles the samples by the epoch's number alone, so that a resumed run repeats it.
func (s *stepper) reorder(epoch int) {
	s.shuffle.Seed(uint64(epoch), 0x6261746368)
	rng := rand.New(&s.shuffle)
	for i := range s.order {
		j := rng.IntN(i + 1)
		s.order[i] = s.order[j]
		s.order[j] = i
	}
}

// remember appends what the searches carry from one iteration to the next.
func (s *stepper) remember(memory []float64) []float64 {
	for _, st := range s.stages {
		memory = st.search.Save(memory)
	}
	return memory
}

// restore is the inverse of remember.
func (s *stepper) restore(memory []float64) {
	for _, st := range s.stages {
		memory = st.search.Restore(memory)
	}
}

package newton

import "math"

// sampling is the share of the samples that goes into the matrix. While the loss falls fast, a
// matrix from a few serves as well as the whole one. The gradient and the values always come from all.
//
// One sample is taken from each run of ⌊firstStride/growth⌋. The growth starts at 1, and after each
// step it doubles if the loss fell by less than a tenth, and otherwise gains a tenth.
type sampling struct {
	firstStride float64
	logGrowth   *float64
}

// The first share has this many equations for each weight, and at least so many equations and samples.
// Uneven weights make it larger, since a share that misses a heavy sample misleads.
const (
	equationsPerWeight = 8
	leastEquations     = 1024
	leastSamples       = 8
)

func newSampling(fm form, logGrowth *float64) sampling {
	s := sampling{logGrowth: logGrowth}
	if fm.sampled {
		equations := max(equationsPerWeight*float64(fm.n), leastEquations)
		s.firstStride = fm.shape.Evenness * min(float64(fm.shape.Equations())/equations, float64(fm.shape.Samples)/leastSamples)
	}
	return s
}

func (s sampling) used() bool  { return s.firstStride >= 2 }
func (s sampling) stride() int { return int(s.firstStride / math.Exp(max(*s.logGrowth, 0))) }

// grow follows a step that lowered the loss by a share of it.
func (s sampling) grow(reduction float64) {
	switch {
	case s.stride() < 2:
	case reduction < 0.1:
		*s.logGrowth += math.Ln2
	default:
		*s.logGrowth += math.Log(1.1)
	}
}

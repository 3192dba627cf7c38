package newton

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// mostDense keeps the matrices of Minimize within about 2 GiB.
const mostDense = 4000

// Settings adjusts Minimize. The zero value of a field is its default.
type Settings struct {
	Direction     Direction  // DampedNewton()
	Steplength    Steplength // the direction's own
	Tolerance     float64    // on the norm of the gradient: 1e-8
	MaxIterations int        // 1,000
}

// Iterate is a point on the way to the minimum.
type Iterate struct {
	Z                   []complex128
	Value, GradientNorm float64
	// Steplength and Omega are those of the step that led here, as in [Step].
	Steplength, Omega float64
}

// Result is what Minimize found.
type Result struct {
	// Z is the point that met the tolerance, or else the lowest one reached. Value is f there.
	Z          []complex128
	Value      float64
	Outcome    Outcome
	Iterations int
	// Path holds the start and every finite iterate.
	Path []Iterate
}

// Minimize steps from start until the gradient of f vanishes. That is a minimum for the
// directions and steplengths that never raise f; the paper's may also end on a saddle.
// LocalMinimum means that no step lowered f any further, short of the tolerance.
//
// A run that stalls or diverges is an Outcome. If ctx ends, the result so far comes with its error.
func Minimize(ctx context.Context, f Objective, start []complex128, s Settings) (res *Result, err error) {
	defer guard.Recover(&err, "newton: the objective")
	if i := linalg.FirstNonFinite(start); i >= 0 {
		return nil, fmt.Errorf("newton: start[%d] is %v", i, start[i])
	}
	if !(s.Tolerance >= 0) || s.MaxIterations < 0 {
		return nil, fmt.Errorf("newton: Tolerance (%g) and MaxIterations (%d) must be 0 or more", s.Tolerance, s.MaxIterations)
	}
	direction := cmp.Or(s.Direction, DampedNewton())
	if len(start) > mostDense && Hessians(direction, s.Steplength) > 0 {
		return nil, fmt.Errorf("newton: %v is limited to %d variables, not %d; use NewtonCG or LBFGS", direction, mostDense, len(start))
	}
	search, err := NewSearch(ctx, f, len(start), direction, s.Steplength)
	if err != nil {
		return nil, err
	}
	z, grad := slices.Clone(start), make([]complex128, len(start))
	res = &Result{}
	for step := (Step{}); res.Outcome == Running; {
		value := f.Derivatives(z, grad, nil, nil)
		if !linalg.Finite(value) {
			if res.Path == nil {
				return nil, fmt.Errorf("newton: the objective is %v at the start", value)
			}
			res.Outcome = Undefined
			break
		}
		it := Iterate{slices.Clone(z), value, linalg.Norm(grad), step.Steplength, step.Omega}
		res.Iterations, res.Path = len(res.Path), append(res.Path, it)
		switch {
		case it.GradientNorm <= cmp.Or(s.Tolerance, 1e-8):
			res.Outcome = Converged
		case res.Iterations < cmp.Or(s.MaxIterations, 1000):
			step = search.Step(z)
			res.Outcome = step.Outcome
		case value > max(1e10, res.Path[0].Value):
			res.Outcome = BlowUp
		default:
			res.Outcome = IterationLimit
		}
		if res.Z == nil || value < res.Value || res.Outcome == Converged {
			res.Z, res.Value = it.Z, value
		}
	}
	if res.Outcome == Cancelled {
		return res, ctx.Err()
	}
	return res, nil
}

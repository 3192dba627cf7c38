package newton

import (
	"math"

	"gonum.org/v1/gonum/optimize"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// wolfe is gonum's Moré-Thuente search from μ = 1, the usual partner of L-BFGS.
// Where that breaks down, as beside a pole, the step is safeguarded instead.
type wolfe struct{}

func (wolfe) String() string   { return "Wolfe line search" }
func (wolfe) needs() stepNeeds { return stepNeeds{} }
func (wolfe) check() error     { return nil }

func (wolfe) choose(l *line) float64 {
	slope := 2 * linalg.Dot(l.grad, l.delta)
	if slope < 0 && linalg.Finite(slope) {
		search, mu := optimize.MoreThuente{DecreaseFactor: 1e-4, CurvatureFactor: 0.9}, 1.0
		search.Init(l.value, slope, mu)
		for range 20 {
			value, slope := l.slopeAt(mu)
			if !linalg.Finite(math.Abs(value) + math.Abs(slope)) {
				break
			}
			op, next, err := search.Iterate(value, slope)
			if err != nil {
				break
			}
			if op == optimize.MajorIteration {
				return mu
			}
			mu = next
		}
	}
	return safeguarded(1).choose(l)
}

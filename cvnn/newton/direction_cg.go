package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// NewtonCG approximates the [DampedNewton] direction by conjugate gradients on Hessian-vector
// products, in memory linear in the number of variables. The inner iteration ends on negative
// curvature, once it stops gaining on its quadratic model, or after 250 products. The damping
// follows how well that model predicted the last step. Its own steplength is Safeguarded(1).
func NewtonCG() Direction { return truncated{true} }

// GaussNewtonCG is [NewtonCG] without Hwbarw: a matrix-free [LevenbergMarquardt]. Its products
// are cheaper, and on least-squares problems it meets no negative curvature.
func GaussNewtonCG() Direction { return truncated{false} }

type truncated struct{ exact bool }

func (truncated) Steplength() Steplength { return Safeguarded(1) }

func (t truncated) needs() directionNeeds {
	if t.exact {
		return directionNeeds{exact: true, units: balancedUnits}
	}
	return directionNeeds{units: balancedUnits, exactForm: "NewtonCG"}
}

func (t truncated) String() string {
	if t.exact {
		return "Newton-CG"
	}
	return "Gauss-Newton-CG"
}

func (t truncated) newFinder(f form) finder {
	return &cgFinder{exact: t.exact, r: make([]complex128, f.n), p: make([]complex128, f.n), hp: make([]complex128, f.n)}
}

type cgFinder struct {
	exact    bool
	lambda   [1]float64 // 0 before the first step
	r, p, hp []complex128
	gain     float64 // the drop in f that the model predicts for a full step
}

const mostProducts = 250

func (f *cgFinder) state() []float64 { return f.lambda[:] }

func (f *cgFinder) find(l *line) Outcome {
	clear(l.delta)
	linalg.Scale(f.r, -1, l.grad)
	copy(f.p, f.r)
	rr := linalg.Dot(f.r, f.r)
	enough := 1e-8 * rr
	f.gain = 0
	for k := 1; k <= mostProducts && rr > enough && !linalg.Closed(l.done); k++ {
		l.f.Product(f.hp, l.z, f.p, f.exact)
		if !(f.lambda[0] > 0) {
			f.lambda[0] = 1e-2 * linalg.Norm(f.hp) / linalg.Norm(f.p)
		}
		linalg.Move(f.hp, f.hp, f.lambda[0], f.p)
		curvature := linalg.Dot(f.p, f.hp)
		if !(curvature > 0) {
			if k == 1 {
				copy(l.delta, f.p)
			}
			f.lambda[0] -= 2 * curvature / linalg.Dot(f.p, f.p)
			break
		}
		alpha := rr / curvature
		linalg.Move(l.delta, l.delta, alpha, f.p)
		linalg.Move(f.r, f.r, -alpha, f.hp)
		gain := alpha * rr
		// Nash and Sofer's test: this product gained much less than the average one.
		if f.gain += gain; k >= 5 && float64(k)*gain < 0.1*f.gain {
			break
		}
		previous := rr
		rr = linalg.Dot(f.r, f.r)
		linalg.Move(f.p, f.r, rr/previous, f.p)
	}
	return Running
}

func (f *cgFinder) learn(l *line, mu float64) {
	switch ratio := (l.value - l.at(mu)) / f.gain; {
	case ratio > 0.75 && mu > 0.5:
		f.lambda[0] = math.Max(f.lambda[0]/3, math.SmallestNonzeroFloat64)
	case !(ratio > 0.25) || mu < 0.25:
		f.lambda[0] *= 3
	}
}

package newton

import (
	"errors"
	"math"
	"slices"
)

// Line is φ(μ) = f(z + μΔ), as a steplength of your own sees it. It is valid only during the call.
type Line struct {
	// At is where the step starts, with the rule's State. Delta is a copy of the direction.
	At    Point
	Delta []complex128

	parabola *[]float64 // the slope and curvature, once asked for
}

// Value returns φ(μ), and +Inf where that is NaN, so that a search backs away.
func (l Line) Value(mu float64) float64 {
	l.At.line.heed()
	if value := l.At.line.at(mu); !math.IsNaN(value) {
		return value
	}
	return math.Inf(1)
}

// Slope returns φ′(0).
func (l Line) Slope() float64 { return l.derivatives()[0] }

// Curvature returns φ″(0), or its Gauss-Newton part for a network or loss with no exact Hessian.
func (l Line) Curvature() float64 { return l.derivatives()[1] }

func (l Line) derivatives() []float64 {
	if l.At.line.heed(); *l.parabola == nil {
		_, slope, curvature := l.At.line.taylor(0)
		*l.parabola = []float64{slope, curvature}
	}
	return *l.parabola
}

// CustomSteplength is a steplength of your own. The rule returns μ, and may be called from several
// goroutines. NaN ends the run as Undefined, and 0 as LocalMinimum.
func CustomSteplength(name string, rule func(Line) float64) Steplength {
	return &customSteplength{name, rule}
}

type customSteplength struct {
	name string
	rule func(Line) float64
}

func (s *customSteplength) String() string { return s.name }
func (*customSteplength) needs() stepNeeds { return stepNeeds{} }

func (s *customSteplength) check() error {
	if s.name == "" || s.rule == nil {
		return errors.New("newton: a custom steplength needs a name and a function")
	}
	return nil
}

func (s *customSteplength) choose(l *line) float64 {
	defer blame("steplength", s.name)
	return s.rule(Line{l.pointFor(&l.memories[1]), slices.Clone(l.delta), new([]float64)})
}

package newton

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Needs says what a direction of your own must be given.
type Needs int

// Products need no asking.
const (
	GradientOnly Needs = iota
	WithHessians
)

// CustomDirection is a direction of your own. The rule returns Δ, or nil if there is none, which
// ends the run as Singular. It may be called from several goroutines. Its own steplength is Safeguarded(1).
func CustomDirection(name string, needs Needs, rule func(Point) []complex128) Direction {
	return &customDirection{name, needs, rule}
}

type customDirection struct {
	name  string
	given Needs
	rule  func(Point) []complex128
}

func (d *customDirection) String() string        { return d.name }
func (*customDirection) Steplength() Steplength  { return Safeguarded(1) }
func (d *customDirection) newFinder(form) finder { return d }

func (d *customDirection) needs() directionNeeds {
	if d.given == GradientOnly {
		return directionNeeds{units: usersUnits}
	}
	return directionNeeds{hessians: 2, exact: true, units: usersUnits}
}

func (d *customDirection) check() error {
	if d.name == "" || d.rule == nil {
		return errors.New("newton: a custom direction needs a name and a function")
	}
	return nil
}

func (d *customDirection) find(l *line) Outcome {
	defer blame("direction", d.name)
	p, n := l.pointFor(&l.memories[0]), len(l.z)
	if d.given != GradientOnly {
		p.Hww, p.Hwbarw = mat.NewCDense(n, n, slices.Clone(l.hww)), mat.NewCDense(n, n, slices.Clone(l.hwbarw))
	}
	delta := d.rule(p)
	if delta == nil {
		return Singular
	} else if len(delta) != n {
		panic(fmt.Sprintf("it returned %d values for %d variables", len(delta), n))
	}
	copy(l.delta, delta)
	return Running
}

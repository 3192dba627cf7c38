package bvp

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/internal/atomicfile"
)

// Save writes the solution, exact to the bit, as JSON. docs/saved-files.md describes the format.
func (p *Potential) Save(path string) error { return save(path, p) }

// Save writes the solution, exact to the bit, as JSON. docs/saved-files.md describes the format.
func (d *Deformation) Save(path string) error { return save(path, d) }

// LoadPotential reads a solution of Laplace's equation.
func LoadPotential(path string) (*Potential, error) { return load[Potential](path) }

// LoadDeformation reads a solution of plane elasticity.
func LoadDeformation(path string) (*Deformation, error) { return load[Deformation](path) }

func save(path string, solution interface{ MarshalBinary() ([]byte, error) }) error {
	text, err := solution.MarshalBinary()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, text)
}

func load[S any, P interface {
	*S
	UnmarshalBinary([]byte) error
}](path string) (*S, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("bvp: %w", err)
	}
	solution := new(S)
	if err := P(solution).UnmarshalBinary(text); err != nil {
		return nil, fmt.Errorf("%w (in %s)", err, path)
	}
	return solution, nil
}

var errNoSolution = errors.New("bvp: there is no solution; check the error from Solve")

// MarshalBinary returns what Save writes, for encoding/gob.
func (p *Potential) MarshalBinary() ([]byte, error) {
	if p == nil {
		return nil, errNoSolution
	}
	return p.encode(store.Solution{Laplace: &store.Laplace{Offset: store.Pair(p.offset)}})
}

// UnmarshalBinary is the inverse of MarshalBinary.
func (p *Potential) UnmarshalBinary(text []byte) error {
	f, s, err := decode(text, 1)
	if err != nil {
		return err
	}
	*p = Potential{field: f, offset: complex128(s.Laplace.Offset)}
	for _, j := range s.Laplace.Jumps { // of version 1
		in := f.loadInput(store.Input{At: j.At, Inward: j.Inward, Size: 1})
		p.series.inputs = slices.Insert(p.series.inputs, 0, in)
		p.series.weights = slices.Insert(p.series.weights, 0, weights{complex(0, -j.Slope)})
	}
	return nil
}

// MarshalBinary returns what Save writes, for encoding/gob.
func (d *Deformation) MarshalBinary() ([]byte, error) {
	if d == nil {
		return nil, errNoSolution
	}
	return d.encode(store.Solution{PlaneStress: d.thin, Elasticity: &store.Elasticity{
		Lambda: d.lambda, Mu: d.mu, Interpolant: store.Pairs[store.Pair](d.trained.interpolant), Shift: store.Pair(d.rigid.shift), Turn: d.rigid.turn,
	}})
}

// UnmarshalBinary is the inverse of MarshalBinary.
func (d *Deformation) UnmarshalBinary(text []byte) error {
	f, s, err := decode(text, 2)
	if err != nil {
		return err
	}
	own := s.Elasticity
	f.trained.interpolant = store.Pairs[complex128](own.Interpolant)
	*d = Deformation{field: f, lambda: own.Lambda, mu: own.Mu, thin: s.PlaneStress, rigid: motion{complex128(own.Shift), own.Turn}}
	return nil
}

func saveInput(in input, w []complex128) store.Input {
	t := store.Input{At: store.Pair(in.at), Exponent: store.Pair(in.exponent), Size: in.size, Chained: in.chained, Weights: store.Pairs[store.Pair](w)}
	if in.branch != nil {
		t.Inward = store.Pair(in.branch.inward)
	} else if in.anchored {
		t.Anchor = new(store.Pair(in.anchor))
	}
	return t
}

func (f *field) loadInput(t store.Input) input {
	in := input{at: complex128(t.At), exponent: complex128(t.Exponent), size: t.Size, chained: t.Chained}
	if t.Inward != 0 {
		in.branch = f.domain[0].branch(in.at, complex128(t.Inward))
	} else if t.Anchor != nil {
		in.anchored, in.anchor = true, complex128(*t.Anchor)
	}
	return in
}

func (f *field) encode(s store.Solution) (_ []byte, err error) {
	if !f.solved() {
		return nil, errNoSolution
	}
	if f.trained.net != nil {
		if s.Network, err = f.trained.net.MarshalBinary(); err != nil {
			return nil, err
		}
	}
	s.Centre, s.Radius, s.Unit, s.Outline = store.Pair(f.centre), f.size, f.unit, store.Pairs[store.Pair](f.domain[0])
	for _, hole := range f.domain[1:] {
		s.Holes = append(s.Holes, store.Pairs[store.Pair](hole))
	}
	for _, in := range f.trained.inputs {
		s.Inputs = append(s.Inputs, saveInput(in, nil))
	}
	for i, w := range f.series.weights {
		if i < len(f.series.inputs) {
			s.Series = append(s.Series, saveInput(f.series.inputs[i], w[:f.width]))
		} else {
			s.Constant = store.Pairs[store.Pair](w[:f.width])
		}
	}
	if s.BoundaryError = new(store.Number(f.BoundaryError)); !f.Reached {
		s.Stopped = string(f.stopped)
	}
	s.Report = store.Report{
		Error: store.Number(f.RelativeError), Worst: store.Pair(f.Worst), Tolerance: f.Tolerance,
		Points: f.Points, Iterations: f.Iterations, Elapsed: int64(f.Elapsed),
	}
	for _, step := range f.History {
		s.Report.History = append(s.Report.History, [2]store.Number{store.Number(step.Error), store.Number(step.Elapsed)})
	}
	return s.Encode()
}

// decode reads a solution of so many potentials.
func decode(text []byte, outputs int) (f field, s store.Solution, err error) {
	if s, err = store.DecodeSolution(text); err != nil {
		return f, s, fmt.Errorf("bvp: %w", err)
	} else if outputs == 1 && s.Laplace == nil {
		return f, s, errors.New("bvp: the file holds a solution of elasticity; use LoadDeformation")
	} else if outputs == 2 && s.Elasticity == nil {
		return f, s, errors.New("bvp: the file holds a solution of Laplace's equation; use LoadPotential")
	}
	f = field{frame: frame{complex128(s.Centre), s.Radius}, unit: s.Unit, width: outputs, stopped: stop(s.Stopped)}
	for _, loop := range append([][]store.Pair{s.Outline}, s.Holes...) {
		f.domain = append(f.domain, store.Pairs[complex128](loop))
	}
	if err := f.loadPotentials(s); err != nil {
		return f, s, err
	}
	r := s.Report
	f.Report = Report{
		BoundaryError: float64(r.Error) * f.unit, RelativeError: float64(r.Error), Worst: complex128(r.Worst), Tolerance: r.Tolerance,
		Reached: float64(r.Error) <= r.Tolerance, Points: r.Points, Iterations: r.Iterations, Elapsed: time.Duration(r.Elapsed),
	}
	if s.BoundaryError != nil {
		f.BoundaryError = float64(*s.BoundaryError)
	}
	for _, step := range r.History {
		f.History = append(f.History, Step{float64(step[0]), time.Duration(step[1])})
	}
	return f, s, nil
}

func (f *field) loadPotentials(s store.Solution) error {
	f.series.weights = make([]weights, len(s.Series)+1)
	copy(f.series.weights[len(s.Series)][:f.width], store.Pairs[complex128](s.Constant))
	for i, t := range s.Series {
		if len(t.Weights) != f.width {
			return fmt.Errorf("bvp: the file is damaged: term %d of its series does not fit the problem", i)
		}
		copy(f.series.weights[i][:], store.Pairs[complex128](t.Weights))
		f.series.inputs = append(f.series.inputs, f.loadInput(t))
	}
	if !s.HasNetwork() {
		return nil
	}
	net := new(cvnn.Network)
	if err := net.UnmarshalBinary(s.Network); err != nil {
		return fmt.Errorf("bvp: its network: %w", err)
	}
	if y, _ := net.Differentiate(make([]cvnn.Jet, 1+len(s.Inputs))...); len(y) != f.width {
		return fmt.Errorf("bvp: the file is damaged: its %v does not fit the problem", net)
	}
	f.trained.net = net
	for _, t := range s.Inputs {
		f.trained.inputs = append(f.trained.inputs, f.loadInput(t))
	}
	return nil
}

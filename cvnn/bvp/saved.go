package bvp

import (
	"errors"
	"fmt"
	"os"
	"time"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/internal/atomicfile"
)

// Save writes the solution, exact to the bit, as JSON. docs/formats.md describes the format.
func (p *Potential) Save(path string) error { return save(path, p) }

// Save writes the solution, exact to the bit, as JSON. docs/formats.md describes the format.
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
	own := &store.Laplace{Offset: store.Pair(p.offset)}
	for _, j := range p.jumps {
		own.Jumps = append(own.Jumps, store.Jump{At: store.Pair(j.at), Inward: store.Pair(j.inward), Slope: j.slope})
	}
	return p.encode(store.Solution{Laplace: own})
}

// UnmarshalBinary is the inverse of MarshalBinary.
func (p *Potential) UnmarshalBinary(text []byte) error {
	f, s, err := decode(text, 1)
	if err != nil {
		return err
	}
	*p = Potential{field: f, offset: complex128(s.Laplace.Offset)}
	for _, j := range s.Laplace.Jumps {
		p.jumps = append(p.jumps, jump{f.outline.branch(complex128(j.At), complex128(j.Inward)), j.Slope})
	}
	return nil
}

// MarshalBinary returns what Save writes, for encoding/gob.
func (d *Deformation) MarshalBinary() ([]byte, error) {
	if d == nil {
		return nil, errNoSolution
	}
	return d.encode(store.Solution{Elasticity: &store.Elasticity{
		Lambda: d.lambda, Mu: d.mu, Interpolant: store.Pairs[store.Pair](d.interpolant), Shift: store.Pair(d.rigid.shift), Turn: d.rigid.turn,
	}})
}

// UnmarshalBinary is the inverse of MarshalBinary.
func (d *Deformation) UnmarshalBinary(text []byte) error {
	f, s, err := decode(text, 2)
	if err != nil {
		return err
	}
	own := s.Elasticity
	*d = Deformation{field: f, lambda: own.Lambda, mu: own.Mu, interpolant: store.Pairs[complex128](own.Interpolant), rigid: motion{complex128(own.Shift), own.Turn}}
	return nil
}

func (f *field) encode(s store.Solution) (_ []byte, err error) {
	if f.net == nil {
		return nil, errNoSolution
	}
	if s.Network, err = f.net.MarshalBinary(); err != nil {
		return nil, err
	}
	s.Centre, s.Radius, s.Unit, s.Outline = store.Pair(f.centre), f.size, f.unit, store.Pairs[store.Pair](f.outline)
	for _, in := range f.inputs {
		saved := store.Input{At: store.Pair(in.at), Exponent: store.Pair(in.exponent), Size: in.size}
		if in.branch != nil {
			saved.Inward = store.Pair(in.branch.inward)
		}
		s.Inputs = append(s.Inputs, saved)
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

// decode reads a solution whose network has so many outputs.
func decode(text []byte, outputs int) (f field, s store.Solution, err error) {
	if s, err = store.DecodeSolution(text); err != nil {
		return f, s, fmt.Errorf("bvp: %w", err)
	} else if outputs == 1 && s.Laplace == nil {
		return f, s, errors.New("bvp: the file holds a solution of elasticity; use LoadDeformation")
	} else if outputs == 2 && s.Elasticity == nil {
		return f, s, errors.New("bvp: the file holds a solution of Laplace's equation; use LoadPotential")
	}
	f = field{chart: chart{frame: frame{complex128(s.Centre), s.Radius}, outline: store.Pairs[complex128](s.Outline)}, net: new(cvnn.Network), unit: s.Unit}
	if err := f.net.UnmarshalBinary(s.Network); err != nil {
		return f, s, fmt.Errorf("bvp: its network: %w", err)
	}
	if y, _ := f.net.Differentiate(make([]cvnn.Jet, 1+len(s.Inputs))...); len(y) != outputs {
		return f, s, fmt.Errorf("bvp: the file is damaged: its %v does not fit the problem", f.net)
	}
	for _, saved := range s.Inputs {
		in := input{at: complex128(saved.At), exponent: complex128(saved.Exponent), size: saved.Size}
		if saved.Inward != 0 {
			in.branch = f.outline.branch(in.at, complex128(saved.Inward))
		}
		f.inputs = append(f.inputs, in)
	}
	r := s.Report
	f.Report = Report{
		BoundaryError: float64(r.Error) * f.unit, RelativeError: float64(r.Error), Worst: complex128(r.Worst), Tolerance: r.Tolerance,
		Reached: float64(r.Error) <= r.Tolerance, Points: r.Points, Iterations: r.Iterations, Elapsed: time.Duration(r.Elapsed),
	}
	for _, step := range r.History {
		f.History = append(f.History, Step{float64(step[0]), time.Duration(step[1])})
	}
	return f, s, nil
}

package store

import (
	"errors"
	"slices"
)

// The parts that version 2 adds to a saved solution.
type (
	// SeriesSolution is a Solution with holes and a series. It need not have a network.
	SeriesSolution struct {
		Solution
		Inputs        []Term   `json:"inputs,omitempty"` // the network's
		Holes         [][]Pair `json:"holes,omitempty"`
		Series        []Term   `json:"series,omitempty"`
		Constant      []Pair   `json:"constant,omitempty"`
		PlaneStress   bool     `json:"plane_stress,omitempty"`
		BoundaryError *Number  `json:"boundary_error,omitempty"`
	}
	Term struct {
		Input
		Anchor  *Pair  `json:"anchor,omitempty"`
		Chained bool   `json:"chained,omitempty"`
		Weights []Pair `json:"weights,omitempty"`
	}
)

func init() { newest[solutionFormat] = 2 }

// Encode returns the solution's file.
func (s *SeriesSolution) Encode() ([]byte, error) { return seal(solutionFormat, 2, s) }

// HasNetwork reports whether the solution was trained.
func (s *SeriesSolution) HasNetwork() bool { return len(s.Network) > 0 && string(s.Network) != "null" }

// DecodeSeriesSolution is the inverse of Encode, and reads version 1 too.
func DecodeSeriesSolution(text []byte) (s SeriesSolution, err error) {
	if err := unseal(text, solutionFormat, &s); err != nil {
		return s, err
	}
	if (s.Laplace == nil) == (s.Elasticity == nil) || !(s.Radius > 0 && s.Unit > 0) || !s.HasNetwork() && len(s.Series) == 0 ||
		slices.ContainsFunc(append([][]Pair{s.Outline}, s.Holes...), func(loop []Pair) bool { return len(loop) < 3 }) ||
		slices.ContainsFunc(slices.Concat(s.Inputs, s.Series), func(t Term) bool { return !(t.Size > 0) || t.Inward != 0 && len(s.Holes) > 0 }) ||
		s.Laplace != nil && len(s.Laplace.Jumps) > 0 && len(s.Holes) > 0 ||
		s.Elasticity != nil && !(s.Elasticity.Mu > 0 && s.Elasticity.Lambda+s.Elasticity.Mu > 0) {
		return s, errors.New("the file is damaged: its parts do not make a solution")
	}
	return s, nil
}

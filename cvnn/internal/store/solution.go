package store

import (
	"encoding/json"
	"errors"
	"slices"
)

// The parts of a saved solution of a boundary-value problem. Points other than Centre and Worst are scaled.
type (
	Solution struct {
		Laplace    *Laplace        `json:"laplace,omitempty"`
		Elasticity *Elasticity     `json:"elasticity,omitempty"`
		Centre     Pair            `json:"centre"`
		Radius     float64         `json:"radius"`
		Unit       float64         `json:"unit"`
		Outline    []Pair          `json:"outline"`
		Network    json.RawMessage `json:"network"`
		Report     Report          `json:"report"`
		Inputs     []Input         `json:"inputs,omitempty"` // the network's
		// Version 2 adds the rest, and need not have a network.
		Holes         [][]Pair `json:"holes,omitempty"`
		Series        []Input  `json:"series,omitempty"`
		Constant      []Pair   `json:"constant,omitempty"`
		PlaneStress   bool     `json:"plane_stress,omitempty"`
		BoundaryError *Number  `json:"boundary_error,omitempty"`
		Stopped       string   `json:"stopped,omitempty"`
	}
	Laplace struct {
		Offset Pair   `json:"offset"`
		Jumps  []Jump `json:"jumps,omitempty"`
	}
	Jump struct {
		At     Pair    `json:"at"`
		Inward Pair    `json:"inward"`
		Slope  float64 `json:"slope"`
	}
	Elasticity struct {
		Lambda      float64 `json:"lambda"`
		Mu          float64 `json:"mu"`
		Interpolant []Pair  `json:"interpolant"`
		Shift       Pair    `json:"shift"`
		Turn        float64 `json:"turn"`
	}
	Input struct {
		At       Pair    `json:"at"`
		Exponent Pair    `json:"exponent"`
		Size     float64 `json:"size"`
		Inward   Pair    `json:"inward,omitzero"`
		Anchor   *Pair   `json:"anchor,omitempty"`
		Chained  bool    `json:"chained,omitempty"`
		Weights  []Pair  `json:"weights,omitempty"`
	}
	Report struct {
		Error      Number      `json:"error"`
		Worst      Pair        `json:"worst"`
		Tolerance  float64     `json:"tolerance"`
		Points     int         `json:"points"`
		Iterations int         `json:"iterations"`
		Elapsed    int64       `json:"nanoseconds"`
		History    [][2]Number `json:"history,omitempty"`
	}
)

// Encode returns the solution's file.
func (s *Solution) Encode() ([]byte, error) { return seal(solutionFormat, 2, s) }

// HasNetwork reports whether the solution was trained.
func (s *Solution) HasNetwork() bool { return len(s.Network) > 0 && string(s.Network) != "null" }

// DecodeSolution is the inverse of Encode, and reads version 1 too.
func DecodeSolution(text []byte) (s Solution, err error) {
	if err := unseal(text, solutionFormat, &s); err != nil {
		return s, err
	}
	if (s.Laplace == nil) == (s.Elasticity == nil) || !(s.Radius > 0 && s.Unit > 0) || !s.HasNetwork() && len(s.Series) == 0 ||
		slices.ContainsFunc(append([][]Pair{s.Outline}, s.Holes...), func(loop []Pair) bool { return len(loop) < 3 }) ||
		slices.ContainsFunc(slices.Concat(s.Inputs, s.Series), func(t Input) bool { return !(t.Size > 0) || t.Inward != 0 && len(s.Holes) > 0 }) ||
		s.Laplace != nil && len(s.Laplace.Jumps) > 0 && len(s.Holes) > 0 ||
		s.Elasticity != nil && !(s.Elasticity.Mu > 0 && s.Elasticity.Lambda+s.Elasticity.Mu > 0) {
		return s, errors.New("the file is damaged: its parts do not make a solution")
	}
	return s, nil
}

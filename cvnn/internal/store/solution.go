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
		Inputs     []Input         `json:"inputs,omitempty"`
		Network    json.RawMessage `json:"network"`
		Report     Report          `json:"report"`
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
func (s *Solution) Encode() ([]byte, error) { return seal(solutionFormat, 1, s) }

// DecodeSolution is the inverse of Encode.
func DecodeSolution(text []byte) (s Solution, err error) {
	if err := unseal(text, solutionFormat, &s); err != nil {
		return s, err
	}
	if (s.Laplace == nil) == (s.Elasticity == nil) || len(s.Outline) < 3 || !(s.Radius > 0 && s.Unit > 0) ||
		slices.ContainsFunc(s.Inputs, func(in Input) bool { return !(in.Size > 0) }) ||
		s.Elasticity != nil && !(s.Elasticity.Mu > 0 && s.Elasticity.Lambda+s.Elasticity.Mu > 0) {
		return s, errors.New("the file is damaged: its parts do not make a solution")
	}
	return s, nil
}

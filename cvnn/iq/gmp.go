package iq

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// GMP is the generalised memory polynomial of Morgan et al. (2006), the standard baseline:
//
//	y[n] = Σ c · x[n-m] |x[n-m-l]|ᵏ,   m < Taps,  k < Order,  |l| ≤ Cross,  m+l ≥ 0
//
// With an Order of 1 it is a linear filter.
type GMP struct {
	Taps, Order, Cross int
	// Skip leaves at least this many samples out of the fit, as in Features.
	Skip int
}

// GMPModel is a fitted GMP.
type GMPModel struct {
	GMP
	Weights []complex128
	// Ridge is the chosen penalty, relative to each term's power.
	Ridge float64
}

const maxTerms = 4000

type gmpTerm struct{ tap, envelope, power int }

func (g GMP) terms() (terms []gmpTerm, err error) {
	if g.Taps < 1 || g.Order < 1 || g.Cross < 0 || g.Skip < 0 {
		return nil, fmt.Errorf("iq: a GMP needs Taps and Order of 1 or more and nothing negative, not %+v", g)
	}
	if float64(g.Taps)*(1+float64(g.Order-1)*(1+2*float64(g.Cross))) > maxTerms {
		return nil, fmt.Errorf("iq: %+v is over the limit of %d terms", g, maxTerms)
	}
	for m := range g.Taps {
		terms = append(terms, gmpTerm{m, m, 0})
		for k := 1; k < g.Order; k++ {
			for e := max(m-g.Cross, 0); e <= m+g.Cross; e++ {
				terms = append(terms, gmpTerm{m, e, k})
			}
		}
	}
	return terms, nil
}

// regressors returns a function that writes the terms at time n to dst.
func regressors(terms []gmpTerm, x []complex128) func(dst []complex128, n int) {
	sizes := make([]float64, len(x))
	for n, z := range x {
		sizes[n] = cmplx.Abs(z)
	}
	return func(dst []complex128, n int) {
		for i, t := range terms {
			gain, size := 1.0, at(sizes, n-t.envelope)
			for range t.power {
				gain *= size
			}
			dst[i] = at(x, n-t.tap) * complex(gain, 0)
		}
	}
}

// gram returns AᴴA for the matrix A of the terms with the output as a last column.
func (g GMP) gram(terms []gmpTerm, c Capture) ([]complex128, error) {
	first, n := max(g.Skip, g.Taps-1+g.Cross), len(terms)+1
	if err := c.check(); err != nil {
		return nil, err
	}
	if first >= len(c.Input) {
		return nil, fmt.Errorf("iq: %d samples leave none after a warm-up of %d", len(c.Input), first)
	}
	fill := regressors(terms, c.Input)
	return linalg.Gram(n, len(c.Input)-first, func(buf []complex128, from, to int) []complex128 {
		for t := from; t < to; t++ {
			row := buf[(t-from)*n:][:n]
			fill(row, first+t)
			row[n-1] = c.Output[first+t]
		}
		return buf
	}), nil
}

// Fit solves by least squares on train, with the ridge among 1e-12, 1e-11, …, 1e-2 that does
// best on validation.
func (g GMP) Fit(train, validation Capture) (*GMPModel, error) {
	terms, err := g.terms()
	if err != nil {
		return nil, err
	}
	fitting, errFit := g.gram(terms, train)
	judging, errJudge := g.gram(terms, validation)
	if err := errors.Join(errFit, errJudge); err != nil {
		return nil, err
	}
	n := len(terms)
	scale, normal, rhs := make([]complex128, n), make([]complex128, n*n), make([]complex128, n)
	for i := range scale {
		if power := real(fitting[i*(n+2)]); power > 0 {
			scale[i] = complex(1/math.Sqrt(power), 0)
		}
	}
	for r := range n {
		for c := range n {
			normal[r*n+c] = scale[r] * fitting[r*(n+1)+c] * scale[c]
		}
		rhs[r] = scale[r] * fitting[r*(n+1)+n]
	}
	system, solver, x := linalg.NewSquare(2*n), linalg.NewCholesky(2*n), make([]float64, 2*n)
	linalg.RealForm(system, normal, nil)
	var best *GMPModel
	least, work := math.Inf(1), make([]complex128, n+1)
	for exponent := -12; exponent <= -2; exponent++ {
		if !solver.Factorize(system, math.Pow10(exponent), nil) {
			continue
		}
		linalg.Split(x, 1, rhs)
		solver.Solve(x)
		w := append(make([]complex128, n), -1) // A·w is then the error
		for i := range n {
			w[i] = scale[i] * complex(x[2*i], x[2*i+1])
		}
		if linalg.Quadratic(work, judging, nil, w); linalg.Dot(w, work) < least {
			best, least = &GMPModel{g, w[:n], math.Pow10(exponent)}, linalg.Dot(w, work)
		}
	}
	if best == nil {
		return nil, errors.New("iq: the GMP's terms overflow; scale the signals to about 1")
	}
	return best, nil
}

// Predict returns the output for x, which it takes to be zero before its start.
func (m *GMPModel) Predict(x []complex128) ([]complex128, error) {
	if m == nil {
		return nil, errors.New("iq: the GMP is nil; check the error from Fit")
	}
	terms, err := m.terms()
	if err == nil && len(terms) != len(m.Weights) {
		err = fmt.Errorf("iq: the GMP has %d terms but %d weights", len(terms), len(m.Weights))
	}
	if err := errors.Join(err, checkSignal("input", x)); err != nil {
		return nil, err
	}
	fill, row, y := regressors(terms, x), make([]complex128, len(terms)), make([]complex128, len(x))
	for n := range y {
		fill(row, n)
		for i, w := range m.Weights {
			y[n] += w * row[i]
		}
	}
	return y, nil
}

// Package posterior is Laplace's approximation to the posterior of a network's weights, from the
// Gauss-Newton matrix. It gives the evidence, the leverages and the variances of predictions.
//
// The posterior is proportional to exp(-Σ βⱼ|rⱼ|² - α‖w‖²), over the residuals rⱼ of each output j.
// Everything here is in real form, so that one code serves every engine: a complex weight is two
// real ones of variance 1/2α, and a complex residual is two real ones of variance 1/2β.
package posterior

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Source is what a network's objective also is.
type Source interface {
	Posterior(done <-chan struct{}) *Problem
}

// Problem is a network at some weights, with its data.
type Problem struct {
	// Evaluator returns one whose residuals are multiplied by a factor for each output.
	Evaluator       func(data engine.Data, factors []float64) *engine.Evaluator
	Data            engine.Data
	Weights         []complex128
	Inputs, Outputs int
	// Parts is the number of real residuals of an output: 2, or 1 if its real part alone counts.
	Parts int
	Done  <-chan struct{}
}

// Precisions are those of the prior, α, and of each output's noise, β.
type Precisions struct {
	Alpha float64
	Beta  []float64
}

// Samples returns their number.
func (p *Problem) Samples() int { return len(p.Data.Inputs) / p.Inputs }

func (h Precisions) roots() (roots []float64) {
	for _, beta := range h.Beta {
		roots = append(roots, math.Sqrt(beta))
	}
	return roots
}

// Root returns the upper triangular T for which T·Tᵀ is the inverse of A = βJᵀJ + αI, and log det(A/α).
// It fails if the Jacobian is not finite, or once Done is closed.
func (p *Problem) Root(h Precisions) (t linalg.Matrix, logDet float64, ok bool) {
	n, eval := len(p.Weights), p.Evaluator(p.Data, h.roots())
	hww, hwbarw := make([]complex128, n*n), []complex128(nil)
	if !eval.Exact {
		hwbarw = make([]complex128, n*n)
	}
	if !linalg.Finite(eval.Derivatives(engine.All, p.Weights, p.Weights, make([]complex128, n), hww, hwbarw)) {
		return t, 0, false
	}
	a := linalg.NewSquare(2 * n)
	linalg.RealForm(a, hww, hwbarw)
	for i := range a.Data {
		a.Data[i] *= float64(p.Samples())
	}
	return inverseRoot(a, h.Alpha, p.Done)
}

// inverseRoot is Root for a + αI. The diagonal is raised by its rounding error, or more if need be.
func inverseRoot(a linalg.Matrix, alpha float64, done <-chan struct{}) (t linalg.Matrix, logDet float64, ok bool) {
	c := linalg.NewCholesky(a.Rows)
	for jitter := 1e-14; jitter < 1e-7 && !linalg.Closed(done); jitter *= 100 {
		for i := range a.Rows {
			a.Row(i)[i] *= 1 + jitter
		}
		if c.Factorize(a, alpha, done) {
			return c.InverseRoot(), c.LogDet() - float64(a.Rows)*math.Log(alpha), true
		}
	}
	return t, 0, false
}

// jacobian returns the real Jacobian and residuals of some samples, times √β. Its rows go sample
// by sample, within a sample output by output, and within an output part by part.
func (p *Problem) jacobian(samples []int, h Precisions) (rows linalg.Matrix, residuals []float64) {
	data := engine.Data{MeanWeight: p.Data.MeanWeight}
	for _, t := range samples {
		data.Inputs = append(data.Inputs, p.Data.Inputs[t*p.Inputs:][:p.Inputs]...)
		data.Targets = append(data.Targets, p.Data.Targets[t*p.Outputs:][:p.Outputs]...)
		if p.Data.Weights != nil {
			data.Weights = append(data.Weights, p.Data.Weights[t])
		}
	}
	_, j := p.Evaluator(data, h.roots()).Jacobian(p.Weights)
	rows = linalg.NewMatrix(len(samples)*p.Outputs*p.Parts, 2*len(p.Weights))
	residuals = make([]float64, rows.Rows)
	for r := range residuals {
		sample, output, part := r/p.Parts/p.Outputs, r/p.Parts%p.Outputs, r%p.Parts
		at, turn := output*len(samples)+sample, complex128(1) // the real part of turn times residual at
		if part == 1 && j.Real {
			at += p.Outputs * len(samples)
		} else if part == 1 {
			turn = -1i
		}
		residuals[r] = real(turn * j.Residuals.At(0, at))
		row := rows.Row(r)
		for _, l := range j.Layers {
			for unit := range l.S.Count() {
				s := l.S.At(unit, at)
				s = turn * complex(real(s), -imag(s))
				for i := 0; i < l.X.Count() && s != 0; i++ {
					d := s * l.X.At(i, at)
					row[2*i], row[2*i+1] = real(d), -imag(d)
				}
				row = row[2*l.X.Count():]
			}
		}
	}
	return rows, residuals
}

// whitened calls visit for each of some samples, with its rows of √β·J·T and its residuals times √β.
func (p *Problem) whitened(samples []int, h Precisions, t linalg.Matrix, visit func(sample int, u linalg.Matrix, residuals []float64)) {
	each := p.Outputs * p.Parts
	for size := max(512/each, 1); len(samples) > 0 && !linalg.Closed(p.Done); {
		block := samples[:min(size, len(samples))]
		rows, residuals := p.jacobian(block, h)
		u := linalg.NewMatrix(rows.Rows, rows.Cols)
		for j, n := 0, rows.Cols; j < n; j += 128 { // T is triangular
			width := min(128, n-j)
			linalg.MatMul(u.View(0, j, u.Rows, width), rows.View(0, 0, u.Rows, j+width), t.View(0, j, j+width, width))
		}
		for k, sample := range block {
			visit(sample, u.View(k*each, 0, each, u.Cols), residuals[k*each:][:each])
		}
		samples = samples[len(block):]
	}
}

// spread returns at most so many samples, evenly spaced.
func (p *Problem) spread(most int) []int {
	samples := make([]int, min(most, p.Samples()))
	for k := range samples {
		samples[k] = k * p.Samples() / len(samples)
	}
	return samples
}

func squares(v []float64) (sum float64) {
	for _, x := range v {
		sum += x * x
	}
	return sum
}

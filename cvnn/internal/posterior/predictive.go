package posterior

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Variances returns, row by row, the mean square error of each output that comes from the doubt in
// the weights, for the T that Root gave on the training data. The samples must have no weights.
func (p *Problem) Variances(t linalg.Matrix) []float64 {
	ones := make([]float64, p.Outputs)
	floats.AddConst(1, ones)
	variances := make([]float64, p.Samples()*p.Outputs)
	p.whitened(p.spread(p.Samples()), Precisions{Beta: ones}, t, func(sample int, u linalg.Matrix, _ []float64) {
		for r := range u.Rows {
			variances[sample*p.Outputs+r/p.Parts] += squares(u.Row(r)) / 2
		}
	})
	return variances
}

// LeftOut describes, to first order, the errors of fits that each leave one sample out.
type LeftOut struct {
	// Errors holds the weighted squared error of each output of each sample, and Variances what the
	// fit without that sample would expect it to be.
	Errors, Variances []float64
	// Samples holds those that were looked at, and Leverages the largest of each one's.
	Samples   []int
	Leverages []float64
	// Gamma holds the sum of each output's leverages, scaled up to all the samples.
	Gamma []float64
}

// LeaveOneOut looks at no more than so many samples. With H a sample's block of the hat matrix, its
// residuals r become (I - H)⁻¹r, whose covariance is (I - H)⁻¹/2β.
func (p *Problem) LeaveOneOut(h Precisions, t linalg.Matrix, most int) LeftOut {
	const slack = 1e-3 // a sample that alone decides a weight has a leverage of 1 and a residual of 0
	samples := p.spread(most)
	out := LeftOut{Gamma: make([]float64, p.Outputs)}
	p.whitened(samples, h, t, func(sample int, u linalg.Matrix, residuals []float64) {
		rest, largest := mat.NewSymDense(u.Rows, nil), 0.0
		for r := range u.Rows {
			for c := range r {
				rest.SetSym(r, c, -floats.Dot(u.Row(r), u.Row(c)))
			}
			leverage := squares(u.Row(r))
			largest = max(largest, leverage)
			rest.SetSym(r, r, 1+slack-leverage)
			out.Gamma[r/p.Parts] += leverage / 2 * float64(p.Samples()) / float64(len(samples))
		}
		var factor mat.Cholesky
		var inverse mat.SymDense
		if !factor.Factorize(rest) || factor.InverseTo(&inverse) != nil {
			return // rounding has spoilt this sample's leverages
		}
		out.Samples, out.Leverages = append(out.Samples, sample), append(out.Leverages, largest)
		var left mat.VecDense
		left.MulVec(&inverse, mat.NewVecDense(u.Rows, residuals))
		for j, beta := range h.Beta {
			var square, variance float64
			for r := j * p.Parts; r < (j+1)*p.Parts; r++ {
				square, variance = square+math.Pow((1+slack)*left.AtVec(r), 2), variance+inverse.At(r, r)/2
			}
			out.Errors, out.Variances = append(out.Errors, square/beta), append(out.Variances, variance/beta)
		}
	})
	return out
}

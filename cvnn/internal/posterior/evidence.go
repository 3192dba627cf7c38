package posterior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Occam is what the data has taught the weights.
type Occam struct {
	// LogFactor is the logarithm of Occam's factor, -α‖w‖² - Σ log(1 + βλ/α) over the complex weights.
	LogFactor float64
	// Gamma holds the number of complex weights that each output determines.
	Gamma []float64
}

// Occam works in the smaller of the weights and the residuals. It fails as Root does.
func (p *Problem) Occam(h Precisions) (o Occam, ok bool) {
	var logDet float64
	if p.Samples()*p.Outputs*p.Parts < 2*len(p.Weights) {
		o.Gamma, logDet, ok = p.overResiduals(h)
	} else {
		o.Gamma, logDet, ok = p.overWeights(h)
	}
	o.LogFactor = -h.Alpha*linalg.Dot(p.Weights, p.Weights) - logDet/2
	return o, ok && !linalg.Closed(p.Done)
}

// overWeights has the whole of γ from a trace, and the outputs' shares from some samples' leverages.
func (p *Problem) overWeights(h Precisions) (gamma []float64, logDet float64, ok bool) {
	t, logDet, ok := p.Root(h)
	if !ok {
		return nil, 0, false
	}
	total := max(float64(t.Rows)-h.Alpha*squares(t.Data), 0) / 2
	if p.Outputs == 1 {
		return []float64{total}, logDet, true
	}
	gamma = make([]float64, p.Outputs)
	p.whitened(p.spread(max(len(p.Weights), 128)), h, t, func(_ int, u linalg.Matrix, _ []float64) {
		for r := range u.Rows {
			gamma[r/p.Parts] += squares(u.Row(r))
		}
	})
	if sum := floats.Sum(gamma); sum > 0 {
		floats.Scale(total/sum, gamma)
	}
	return gamma, logDet, true
}

// overResiduals uses B = βJJᵀ + αI. The leverages are the diagonal of I - αB⁻¹.
func (p *Problem) overResiduals(h Precisions) (gamma []float64, logDet float64, ok bool) {
	rows, _ := p.jacobian(p.spread(p.Samples()), h)
	b := linalg.NewSquare(rows.Rows)
	linalg.MatMul(b.View(0, 0, b.Rows, b.Rows), rows, transpose(rows))
	t, logDet, ok := inverseRoot(b, h.Alpha, p.Done)
	gamma = make([]float64, p.Outputs)
	for r := range t.Rows {
		gamma[r/p.Parts%p.Outputs] += max(1-h.Alpha*squares(t.Row(r)), 0) / 2
	}
	return gamma, logDet, ok
}

func transpose(m linalg.Matrix) linalg.Matrix {
	t := linalg.NewMatrix(m.Cols, m.Rows)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			t.Data[j*m.Rows+i] = v
		}
	}
	return t
}

// SquaredErrors returns each output's weighted sum of squared residuals.
func (p *Problem) SquaredErrors() []float64 {
	y, sums := make([]complex128, len(p.Data.Targets)), make([]float64, p.Outputs)
	p.Evaluator(p.Data, nil).Predict(y, p.Weights)
	for i, d := range p.Data.Targets {
		r := y[i] - d
		sums[i%p.Outputs] += p.Data.Weight(i/p.Outputs) * (real(r)*real(r) + float64(p.Parts-1)*imag(r)*imag(r))
	}
	return sums
}

// LogLikelihood returns that of Gaussian noise, for the result of SquaredErrors.
func (p *Problem) LogLikelihood(h Precisions, errors []float64) (sum float64) {
	for j, beta := range h.Beta {
		sum += float64(p.Samples()*p.Parts)/2*math.Log(beta/math.Pi) - beta*errors[j]
	}
	return sum
}

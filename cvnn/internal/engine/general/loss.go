package general

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Kind is a kind of loss.
type Kind int

// With r = y - d, a sample's loss is a sum over the outputs of
const (
	Squared      Kind = iota // |r|²
	RealPart                 // (Re r)²
	Huber                    // |r|² up to |r| = δ, and 2δ|r| - δ² beyond
	CrossEntropy             // -Re d · log p, with p the softmax of Re y
)

// Loss is a loss with its parameter.
type Loss struct {
	Kind  Kind
	Delta float64
}

// The Gauss-Newton model of a sample's loss is a sum of squares of real residuals, each of which
// changes by Re(cᴴ δy) for a vector c over the outputs. For the first three kinds c is √h or i√h at
// one output, with h a weight; Huber's is that of iteratively reweighted least squares, min(1, δ/|r|).
// For cross-entropy c is √(h pₘ/2)·(eₘ - p) for each class m.

// residuals returns their number for each sample.
func (l Loss) residuals(outputs int) int {
	if l.Kind == RealPart || l.Kind == CrossEntropy {
		return outputs
	}
	return 2 * outputs
}

// Loss returns the block's summed loss. It sets the top layer's back to ∂/∂ȳ of that, and
// b.model to h in the real parts and, for cross-entropy, p in the imaginary parts.
func (b *block) Loss() (sum float64) {
	l, y, gradient := b.loss, b.top().out, b.top().back
	gradient.Fill(0, 0)
	b.model.Fill(0, 0)
	if l.Kind == CrossEntropy {
		return b.crossEntropy()
	}
	for j := range y.Count() {
		yr, yi := y.Parts(j)
		dr, di := b.Targets.Parts(j)
		gr, gi := gradient.Parts(j)
		h, _ := b.model.Parts(j)
		emphasis := 1.0
		if b.Net.Emphasis != nil {
			emphasis = b.Net.Emphasis[j] * b.Net.Emphasis[j]
		}
		for t, weight := range b.Weights {
			re, im := yr[t]-dr[t], yi[t]-di[t]
			if l.Kind == RealPart {
				im = 0
			}
			loss := re*re + im*im
			if h[t] = weight * emphasis; l.Kind == Huber && loss > l.Delta*l.Delta {
				size := math.Hypot(re, im)
				loss, h[t] = l.Delta*(2*size-l.Delta), h[t]*l.Delta/size
			}
			sum, gr[t], gi[t] = sum+weight*emphasis*loss, h[t]*re, h[t]*im
		}
	}
	return sum
}

func (b *block) crossEntropy() (sum float64) {
	y, d, gradient, model := b.top().out.Real(), b.Targets.Real(), b.top().back.Real(), b.model.Real()
	for t, weight := range b.Weights {
		highest, total, mass := math.Inf(-1), 0.0, 0.0
		for j := 0; j < y.Rows; j += 2 {
			highest = max(highest, y.Row(j)[t])
		}
		for j := 0; j < y.Rows; j += 2 {
			model.Row(j + 1)[t] = math.Exp(y.Row(j)[t] - highest)
			total, mass = total+model.Row(j + 1)[t], mass+d.Row(j)[t]
		}
		logTotal := math.Log(total)
		for j := 0; j < y.Rows; j += 2 {
			p := max(model.Row(j + 1)[t]/total, 1e-200) // a residual divides by its root
			model.Row(j)[t], model.Row(j + 1)[t] = weight*mass, p
			gradient.Row(j)[t] = weight * (mass*p - d.Row(j)[t]) / 2
			sum += weight * d.Row(j)[t] * (highest - y.Row(j)[t] + logTotal)
		}
	}
	return sum
}

// covector sets dst to the c of residual m.
func (b *block) covector(dst linalg.Rows, m int) {
	dst.Fill(0, 0)
	h, p := b.model.Parts(m % dst.Count())
	if b.loss.Kind != CrossEntropy {
		part, imaginary := dst.Parts(m % dst.Count())
		if m >= dst.Count() {
			part = imaginary
		}
		for t := range part {
			part[t] = math.Sqrt(h[t])
		}
		return
	}
	size, _ := dst.Parts(m)
	for t := range size {
		size[t] = math.Sqrt(h[t] * p[t] / 2)
	}
	for j := range dst.Count() {
		part, _ := dst.Parts(j)
		_, other := b.model.Parts(j)
		for t := 0; t < len(part) && j != m; t++ {
			part[t] = -size[t] * other[t]
		}
	}
	for t := range size {
		size[t] *= 1 - p[t]
	}
}

// curve sets dst to Σ c Re(cᴴ change), over all the residuals.
func (b *block) curve(dst, change linalg.Rows) {
	mean := b.scratch
	clear(mean)
	for j := 0; j < dst.Count() && b.loss.Kind == CrossEntropy; j++ {
		_, p := b.model.Parts(j)
		re, _ := change.Parts(j)
		for t := range mean {
			mean[t] += p[t] * re[t]
		}
	}
	for j := range dst.Count() {
		h, p := b.model.Parts(j)
		re, im := change.Parts(j)
		toRe, toIm := dst.Parts(j)
		for t := range h {
			switch b.loss.Kind {
			case CrossEntropy:
				toRe[t], toIm[t] = h[t]*p[t]*(re[t]-mean[t])/2, 0
			case RealPart:
				toRe[t], toIm[t] = h[t]*re[t], 0
			default:
				toRe[t], toIm[t] = h[t]*re[t], h[t]*im[t]
			}
		}
	}
}

package cvnn

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// diagnose names the cause of a fit that ended in the usual way and is poor. It says nothing of
// conditions, of the paper's methods, or of a handful of patterns such as XOR.
func (r *run) diagnose(res *Result) string {
	const leastSamples, leastIterations = 10, 20
	baseline := r.baseline()
	if r.data.terms != nil || r.method.spec().sweep || r.data.counted().Len() < leastSamples || !(baseline > 0) || !linalg.Finite(res.Loss) {
		return ""
	}
	typical, _ := r.net.loss.typical(r.data)
	loss, constant := r.typicalFit(res, typical)
	if r.validation != nil {
		typical, _ = r.net.loss.typical(r.validation)
		loss = max(loss, r.net.evaluator(typical, nil).Loss(res.Network.weights))
	}
	unexplained := loss / constant
	if text := r.checkInterpolation(res, baseline); text != "" || res.Outcome == Converged || res.Outcome == IterationLimit && res.Iterations < leastIterations {
		return text
	}
	return cmp.Or(r.checkNoiseOutput(res.Network), r.checkPoles(res.Network, unexplained), checkLearning(unexplained))
}

func (r *run) checkInterpolation(res *Result, baseline float64) string {
	weights, values := len(r.net.weights), len(r.data.counted().targets)
	if r.net.loss == RealPart() {
		values = (values + 1) / 2
	}
	if e := res.Evidence; e != nil && e.Noise != nil && e.EffectiveWeights > float64(values)-1 {
		return fmt.Sprintf("%.1f effective weights pass through these %d samples, noise included, so the noise may be far larger than estimated, and the low loss says nothing of new data. Use more samples, fewer units or auto.Fit.",
			e.EffectiveWeights, r.data.counted().Len())
	}
	if weights < values || res.Loss > 1e-5*baseline || r.validation != nil || r.decay > 0 || r.bayesian || r.net.loss == CrossEntropy() {
		return ""
	}
	return fmt.Sprintf("%d weights can pass through these %d samples whatever they hold, noise included, so the low loss says nothing of new data. Use BayesianDecay, Validate or auto.Fit.",
		weights, r.data.counted().Len())
}

// checkNoiseOutput looks for an output that was not learnt beside one that was, where Standardize
// gives the former more weight than it has in the user's units.
func (r *run) checkNoiseOutput(net *Network) string {
	emphasis, data := net.emphasis(), cmp.Or(r.validation, r.data)
	if emphasis == nil || r.bayesian {
		return ""
	}
	score, err := net.Evaluate(data)
	if err != nil {
		return ""
	}
	_, shares := r.data.moments(r.data.targets)
	for j, output := range score.Outputs() {
		if shares[j] > 0 {
			shares[j] = output.MSE / shares[j]
		}
	}
	worst := slices.Index(shares, slices.Max(shares))
	if worst < 0 || shares[worst] < 0.6 || !slices.ContainsFunc(shares, func(s float64) bool { return s > 0 && s < 0.3 }) {
		return ""
	}
	return fmt.Sprintf("Output %d seems to hold only noise, and fitting it spoils the others. Drop it, or use BayesianDecay or auto.Fit, which weight each output by its noise.", worst)
}

// checkPoles looks for poles of the first layer among real features, where the answer is real too.
func (r *run) checkPoles(net *Network, unexplained float64) string {
	const nearPole, mostSamples = 3, 2000 // on the real axis these activations stay within 1
	l, data := net.layers[0], r.data.counted()
	isComplex := func(z complex128) bool { return imag(z) != 0 }
	if f := l.Activation.spec().Function; f != linalg.Tanh && f != linalg.Sech && f != linalg.Sigmoid || unexplained < 0.05 || data.in < 2 ||
		slices.ContainsFunc(data.inputs, isComplex) || net.classes == nil && slices.ContainsFunc(data.targets, isComplex) {
		return ""
	}
	x := slices.Repeat([]complex128{1}, l.fan())
	for t := 0; t < data.Len(); t += 1 + data.Len()/mostSamples {
		copy(x, data.inputs[t*data.in:][:data.in])
		for i, a := range net.net.In {
			x[i] = (x[i] - a.Shift) / complex(a.Scale, 0)
		}
		for unit := range slices.Chunk(net.weights[:l.Size()], l.fan()) {
			var sum complex128
			for i, w := range unit {
				sum += w * x[i]
			}
			if g, _, _ := l.Activation.At(sum); cmplx.Abs(g) > nearPole {
				return fmt.Sprintf("The features are real, but complex weights have put poles of %v among them, which stalls training. Use SplitTanh, which has none, or auto.Fit.", l.Activation)
			}
		}
	}
	return ""
}

func checkLearning(unexplained float64) string {
	if !(unexplained > 0.5) {
		return ""
	}
	return fmt.Sprintf("The network learnt little: its loss is %.0f %% of a constant's. Unless the data is mostly noise, it needs another activation, width or start, which auto.Fit searches for.", 100*unexplained)
}

package cvnn

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// conclude returns the result of a run that has ended, with an outcome that fits the weights that
// it returns, and advice. It leaves the run as it is, so a stored run concludes alike.
func (r *run) conclude() *Result {
	res := r.res
	res.Network = r.net.Clone()
	copy(res.Network.weights, r.best)
	if res.Outcome == Cancelled || res.Outcome == Aborted {
		return &res
	}
	takeLast := func() {
		copy(res.Network.weights, r.current)
		if res.BestIteration, res.Loss = res.Iterations, r.dataLoss; r.validation != nil {
			res.ValidationLoss = r.net.evaluator(r.validation, nil).Loss(r.current)
		}
	}
	advice := append(r.checkOutliers(), r.checkPins(&res)...)
	if row, overflows := r.wildRow(); overflows {
		text := r.blameRow(row, "overflows in")
		if res.Outcome == EarlyStopped {
			res.Outcome = Undefined
		}
		if (res.BestIteration == 0 || !(res.ValidationLoss < 10*r.targetSize())) && r.dataLoss < res.Loss {
			takeLast()
			text += " The weights are the last ones, as validation could not choose."
		}
		advice = append(advice, text)
	} else if row >= 0 {
		advice = append(advice, r.blameRow(row, "comes nearly all from"))
	}
	if res.Outcome == Converged && res.BestIteration != res.Iterations && (res.Loss > r.tolerance || r.net.emphasis() != nil) {
		if r.validation == nil {
			takeLast()
		} else {
			res.Outcome = EarlyStopped
			advice = append(advice, fmt.Sprintf("The training loss met Tolerance, but the weights are those of iteration %d, which did better on the validation data.", res.BestIteration))
		}
	}
	if res.Iterations > r.maxIterations {
		advice = append(advice, fmt.Sprintf("The checkpoint was already past MaxIterations(%d); delete it to train afresh.", r.maxIterations))
	}
	if res.Outcome == Undefined && r.custom() && advice == nil {
		advice = append(advice, "Check your own rule: it may have returned NaN, or a step so long that the loss overflowed.")
	}
	if r.bayesian {
		res.Evidence = r.tuner.evidence(res.Network.weights)
	}
	if text := r.checkUnits(&res); text != "" {
		advice = append(advice, text)
	} else if text := r.diagnose(&res); text != "" && advice == nil {
		advice = append(advice, text)
	}
	res.Advice = strings.Join(advice, "\n")
	return &res
}

// targetSize returns about the loss of predicting 0 for the typical samples.
func (r *run) targetSize() float64 {
	typical, _ := r.net.loss.typical(r.data)
	variance, level := r.net.loss.spread(typical, nil)
	return variance + r.net.loss.cost(complex(math.Sqrt(level), 0))
}

// wildRow returns a validation row whose loss at the last weights is not finite or as good as
// that, or else one that outweighs all the others and the targets themselves, or -1.
func (r *run) wildRow() (row int, overflows bool) {
	if r.validation == nil || !linalg.Finite(r.dataLoss) {
		return -1, false
	}
	size := r.targetSize()
	if r.net.evaluator(r.validation, nil).Loss(r.current) <= 10*max(size, r.dataLoss) {
		return -1, false
	}
	last, v := r.net.Clone(), r.validation
	copy(last.weights, r.current)
	y, err := last.predict(v)
	if err != nil {
		return -1, false
	}
	last.loss.interpret(y)
	errors, total := make([]float64, v.Len()), 0.0
	for i, output := range y.RawCMatrix().Data {
		if weight := v.weight(i / v.out); weight > 0 {
			cost := weight * last.loss.cost(output-v.targets[i])
			errors[i/v.out], total = errors[i/v.out]+cost, total+cost
		}
	}
	if row = slices.IndexFunc(errors, func(e float64) bool { return !(e < 1e12*(size+r.dataLoss)) }); row >= 0 {
		return row, true
	}
	if worst := slices.Max(errors); worst > 0.9*total && v.counted().Len() > 1 {
		return slices.Index(errors, worst), false
	}
	return -1, false
}

func (r *run) blameRow(row int, how string) string {
	typical, _ := r.net.loss.typical(r.data)
	farOut := func(training, validation []complex128) (column int, value complex128) {
		means, variances := typical.moments(training)
		for c, x := range validation[row*len(means):][:len(means)] {
			if cmplx.Abs(x-means[c]) > 5*math.Sqrt(variances[c]) {
				return c, x
			}
		}
		return -1, 0
	}
	const blame = "The validation loss %s row %d of the validation data, counted from 0"
	text := fmt.Sprintf(blame, how, row)
	if c, x := farOut(typical.inputs, r.validation.inputs); c >= 0 {
		return text + fmt.Sprintf(": its input %d, %.4g, is far outside the training data. Correct or drop that row, or train on such inputs too.", c, x)
	}
	if c, d := farOut(typical.targets, r.validation.targets); c >= 0 && r.net.loss != CrossEntropy() {
		return fmt.Sprintf(blame+": its target %d, %.4g, is far outside the training data. Correct or drop that row.", "comes nearly all from", row, c, d)
	}
	return text + ". Check that row; if it is sound, the network has a pole there, which WeightDecay or an activation without poles avoids."
}

// checkUnits advises Standardize where the data's sizes are the likely cause of a poor fit. The
// further a size is from 1, the less evidence that takes.
func (r *run) checkUnits(res *Result) string {
	if r.net.net.In != nil || r.data.terms != nil {
		return ""
	}
	const cure = ", far from what the layers expect. Build the network with Standardize."
	typical, _ := r.net.loss.typical(r.data)
	means, variances := typical.moments(typical.targets)
	if low, high := slices.Min(variances), slices.Max(variances); low > 0 && high > 1e4*low && r.net.loss != CrossEntropy() {
		return fmt.Sprintf("Output %d varies %.2g times as much as output %d, which therefore hardly counts. Build the network with Standardize.",
			slices.Index(variances, high), math.Sqrt(high/low), slices.Index(variances, low))
	}
	loss, baseline := r.typicalFit(res, typical)
	if res.Outcome == Converged || loss <= 1e-3*baseline {
		return ""
	}
	low, high := 1e-2, 30.0
	if !(loss < 0.3*baseline) {
		low, high = 0.05, 4
	}
	odd := func(what string, means []complex128, variances []float64) string {
		for c := range means {
			if spread := math.Sqrt(variances[c]); spread > 0 && spread < low || math.Hypot(spread, cmplx.Abs(means[c])) > high {
				return fmt.Sprintf("%s %d has the mean %.3g and the spread %.3g%s", what, c, means[c], spread, cure)
			}
		}
		return ""
	}
	inputMeans, inputVariances := typical.moments(typical.inputs)
	return cmp.Or(odd("Input", inputMeans, inputVariances), odd("Target", means, variances))
}

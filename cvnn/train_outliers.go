package cvnn

import (
	"fmt"
	"math/cmplx"
	"slices"
)

// rescale gives outputs whose scales were inflated by outliers those of the other samples. Standardize
// cannot, as it does not know the loss. Weights that do better with the old scales, as trained ones do, keep them.
func (t *Trainer) rescale() {
	if t.keepScales || t.net.net.Out == nil || !t.net.loss.robust() {
		return
	}
	typical, outliers := t.net.loss.typical(t.data)
	if !outliers {
		return
	}
	net := *t.net // shares the weights
	net.net.Out = slices.Clone(net.net.Out)
	for j, a := range typical.standardize(typical.targets) {
		if net.net.Out[j].Scale > 2*a.Scale {
			net.net.Out[j] = a
		}
	}
	if net.evaluator(typical, nil).Loss(net.weights) < t.net.evaluator(typical, nil).Loss(net.weights) {
		t.net = &net
	}
}

// typicalFit returns a result's loss and a constant's on typical samples, so that neither outliers nor pins hide how well it fits.
func (r *run) typicalFit(res *Result, typical *Dataset) (loss, baseline float64) {
	if typical == r.data {
		return res.Loss, r.baseline()
	}
	return r.net.evaluator(typical, nil).Loss(res.Network.weights), r.net.loss.baseline(typical)
}

// checkOutliers names what Huber cannot cure: a target whose cost leaves the others no digits, and scales that outliers set.
func (r *run) checkOutliers() (advice []string) {
	typical, outliers := r.net.loss.typical(r.data)
	if !outliers {
		return nil
	}
	if !(r.baseline() < 1e9*r.net.loss.baseline(typical)) {
		worst, size := 0, 0.0
		for i, d := range r.data.targets {
			if r.data.weight(i/r.data.out) > 0 && cmplx.Abs(d) > size {
				worst, size = i, cmplx.Abs(d)
			}
		}
		advice = append(advice, fmt.Sprintf("The target %.4g in row %d, counted from 0, costs so much even under Huber that rounding hides the other rows. Give it the weight 0.",
			r.data.targets[worst], worst/r.data.out))
	}
	for j, a := range typical.standardize(typical.targets) {
		if out := r.net.net.Out; out != nil && out[j].Scale > 10*a.Scale {
			return append(advice, fmt.Sprintf("Outliers made the scale of output %d %.2g times too large, which can spoil its fit. Train a new network under Huber from the start.", j, out[j].Scale/a.Scale))
		}
	}
	return advice
}

// checkPins tells where a few large weights have left the other samples too small a part of the loss.
func (r *run) checkPins(res *Result) []string {
	dilution := r.data.counted().meanWeight / r.data.tempered().counted().meanWeight
	if !(dilution > 5) || r.data.terms != nil {
		return nil
	}
	typical, _ := r.net.loss.typical(r.data)
	loss, baseline := r.typicalFit(res, typical)
	poor, penalty := loss > 0.05*baseline, 0.0
	for _, w := range res.Network.weights {
		penalty += r.decay * power(w)
	}
	text := fmt.Sprintf("The largest weights make the other samples count %.2g times less, ", dilution)
	switch {
	case r.decay > 0 && !r.bayesian && (poor || penalty > loss/dilution/4):
		return []string{text + "so WeightDecay acts that much more strongly on them. Divide it by as much, if you have not."}
	case poor && res.Method != LevenbergMarquardt().String():
		return []string{text + fmt.Sprintf("and their loss is still %.0f %% of a constant's. Use LevenbergMarquardt, or smaller weights.", 100*loss/baseline)}
	}
	return nil
}

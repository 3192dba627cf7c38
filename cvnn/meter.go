package cvnn

import (
	"context"
	"math"

	"example.com/cvnnlab/cvnn/internal/engine"
)

// meter measures the balanced loss, which training goes by, and the plain one, which it reports.
type meter struct{ balanced, plain *engine.Evaluator } // plain is nil if they are the same

func newMeter(ctx context.Context, n *Network, data *Dataset) (m meter) {
	if data != nil {
		if m.balanced = n.balanced(data, ctx.Done()); n.emphasis() != nil {
			m.plain = n.evaluator(data, ctx.Done())
		}
	}
	return m
}

// losses returns NaN if there is no data. It takes the balanced loss as known unless that is NaN.
func (m meter) losses(w []complex128, known float64) (balanced, plain float64, passes int) {
	if balanced = known; math.IsNaN(known) && m.balanced != nil {
		balanced, passes = m.balanced.Loss(w), 1
	}
	if m.plain == nil {
		return balanced, balanced, passes
	}
	return balanced, m.plain.Loss(w), passes + 1
}

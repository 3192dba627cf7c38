package cvnn

import (
	"errors"
	"fmt"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine/jet"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Jet is a value with its first two derivatives by one complex variable. The variable itself is
// Jet{Value: z, First: 1}, and a constant is Jet{Value: c}.
type Jet struct{ Value, First, Second complex128 }

func (j Jet) plus(c complex128, k Jet) Jet {
	return Jet{j.Value + c*k.Value, j.First + c*k.First, j.Second + c*k.Second}
}

func (j Jet) notFinite() bool {
	return linalg.FirstNonFinite([]complex128{j.Value, j.First, j.Second}) >= 0
}

// Condition asks, of the outputs y that [Network.Differentiate] gives for its Inputs, that
//
//	Re Σ_j (Factors[j].Value·y[j].Value + Factors[j].First·y[j].First + Factors[j].Second·y[j].Second) = Target
//
// A complex equation is two conditions: the imaginary part has the factors times -i.
type Condition struct {
	Inputs, Factors []Jet
	Target          float64
}

// conditions is what a dataset of them has beside its inputs and targets.
type conditions struct {
	terms          []complex128 // rows as jet.Terms describes them; nil for plain samples
	outputs, order int
}

// NewConditions returns a dataset with a sample for each condition. A network's loss on it is the
// mean square of their residuals, and Evaluate scores their left-hand sides. It has no exact Hessian,
// so it is for LevenbergMarquardt, GaussNewtonCG and the first-order methods.
func NewConditions(all ...Condition) (*Dataset, error) {
	if len(all) == 0 || len(all[0].Inputs) == 0 || len(all[0].Factors) == 0 {
		return nil, errors.New("cvnn: there must be a condition, with a Jet for each input and a factor for each output")
	}
	d := &Dataset{in: len(all[0].Inputs), out: 1, conditions: conditions{outputs: len(all[0].Factors)}}
	width := jet.Terms(d.in, d.outputs)
	d.terms = make([]complex128, len(all)*width)
	for r, c := range all {
		switch {
		case len(c.Inputs) != d.in || len(c.Factors) != d.outputs:
			return nil, fmt.Errorf("cvnn: condition %d has %d inputs and %d factors, but condition 0 has %d and %d", r, len(c.Inputs), len(c.Factors), d.in, d.outputs)
		case slices.ContainsFunc(c.Inputs, Jet.notFinite) || slices.ContainsFunc(c.Factors, Jet.notFinite) || !linalg.Finite(c.Target):
			return nil, fmt.Errorf("cvnn: condition %d (counting from 0) holds a NaN or an infinity: %v", r, c)
		}
		row, order := d.terms[r*width:], 0
		for i, x := range c.Inputs {
			d.inputs, row[i], row[d.in+i] = append(d.inputs, x.Value), x.First, x.Second
		}
		for j, f := range c.Factors {
			for k, factor := range [3]complex128{f.Value, f.First, f.Second} {
				if row[2*d.in+k*d.outputs+j] = factor; factor != 0 {
					order = max(order, k)
				}
			}
		}
		if order > 0 && !slices.ContainsFunc(row[:2*d.in], func(d complex128) bool { return d != 0 }) {
			return nil, fmt.Errorf("cvnn: condition %d is on a derivative, but none of its inputs varies; the variable is Jet{Value: z, First: 1}", r)
		}
		d.targets, d.order = append(d.targets, complex(c.Target, 0)), max(d.order, order)
	}
	return d, nil
}

package engine

// Shape tells package newton about the residuals of a network's loss.
type Shape struct {
	// Rows is their number, or 0 if the objective cannot give its Jacobian. They are Real or complex.
	Rows int
	Real bool
	// Samples is their number, and Evenness is (Σw)²/(NΣw²) for their weights: the share of them that
	// counts in effect. That is 0 if Hessians must come from all.
	Samples  int
	Evenness float64
	// Ridge is the weight decay.
	Ridge float64
}

// Equations returns the size of the system over the residuals, in complex numbers.
func (s Shape) Equations() int {
	if s.Real {
		return (s.Rows + 1) / 2
	}
	return s.Rows
}

// FewerThan reports whether that system is smaller than the one over n weights.
func (s Shape) FewerThan(n int) bool { return s.Rows > 0 && s.Equations() < n }

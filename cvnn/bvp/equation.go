package bvp

import "example.com/cvnnlab/cvnn"

// equation turns the conditions of one kind of problem into linear ones on a state. The solutions are equations.
type equation interface {
	// prepare chooses the units, checks the balance and describes the corners.
	prepare(b *boundary, corners []corner) error
	// rows returns a spot's conditions, in those units, weighted as shares of the sizes.
	rows(s spot, of sizes) []row
	// directions returns the weights of an input, of which its own is a real combination.
	directions(in *input) []weights
	// finish fixes what the conditions leave free, once the weights are found.
	finish(nodes []node)
	// read returns what a user can at a spot, where the state is y.
	read(s spot, y state) reading
	// sizes returns what errors are shares of, given those of the readings.
	sizes(found sizes) sizes
	// clone returns a copy of the solution, and assign takes one back.
	clone() equation
	assign(from equation)
	// base returns the part that the solver fills in.
	base() *field
}

// state is what conditions are linear in: φ and φ', and for elasticity conj(z)·φ' + ψ and conj(z)·φ″ + ψ'.
type state [4]complex128

// weights are those of an input in φ and in ψ.
type weights [2]complex128

// plus adds an input f. It enters ψ as -conj(c)·f' too, for the lever conj(z - c), which keeps the
// state no more singular at c than f is.
func (y state) plus(w weights, f cvnn.Jet, lever complex128) state {
	turned := w[0] * lever
	return state{y[0] + w[0]*f.Value, y[1] + w[0]*f.First, y[2] + turned*f.First + w[1]*f.Value, y[3] + turned*f.Second + w[1]*f.First}
}

// apply returns the real part of the products' sum.
func (y *state) apply(factors *state) float64 {
	return real(factors[0]*y[0] + factors[1]*y[1] + factors[2]*y[2] + factors[3]*y[3])
}

// row is the condition that weight·(state.apply(factors) - target) is 0.
type row struct {
	factors        state
	target, weight float64
}

// byWeights returns the row's weighted factors for the two weights of an input, as state.plus takes them.
func (r *row) byWeights(f *cvnn.Jet, lever complex128) weights {
	return weights{
		times(r.weight, r.factors[0]*f.Value+r.factors[1]*f.First+lever*(r.factors[2]*f.First+r.factors[3]*f.Second)),
		times(r.weight, r.factors[2]*f.Value+r.factors[3]*f.First),
	}
}

// reading holds u or the displacement, and the stresses.
type reading struct {
	value  complex128
	stress [3]float64
}

// sizes measure the two parts of readings.
type sizes struct{ value, stress float64 }

// Package newton minimises real-valued functions of several complex variables.
//
// A step is a [Direction] Δ paired with a [Steplength] μ, and moves z to z + μΔ.
// [Minimize] repeats steps until the gradient vanishes; a [Search] takes them one at a time.
//
// The gradient of f is ∂f/∂z̄. Hww[r,c] is ∂/∂z_c of gradient entry r and is Hermitian;
// Hwbarw[r,c] is ∂/∂z̄_c of it and is symmetric. Along a line, φ(μ) = f(z + μΔ) has
//
//	slope      2 Re(gᴴΔ)
//	curvature  2 Re(Δᴴ Hww Δ + Δᴴ Hwbarw conj(Δ))
//
// Theorems are those of La Corte and Zou, arXiv:1406.5254.
package newton

// A map of the files:
//
//	interfaces.go         objectives, directions and steplengths, and what each of those needs
//	search.go, line.go    one step, and the objective along its direction
//	direction_*.go        a direction each; direction_damped_*.go are the parts of Levenberg-Marquardt
//	step_*.go             a steplength each
//	point.go              what rules of your own see
//	problem.go            an objective from functions, with differences for those left out
//	minimize*.go          Minimize: its loop, the variables' sizes, saddles, the path and advice

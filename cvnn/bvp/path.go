package bvp

import (
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn"
)

// change returns that of the state along the pieces, whose first and third parts give the total flux or
// force with no quadrature. It is NaN if a piece is malformed or leaves the domain.
func (f *field) change(pieces []Piece) (change state) {
	const steps = 512
	nowhere := state{cmplx.NaN(), 0, cmplx.NaN()}
	var paths [][steps + 1]place
	for _, whole := range pieces {
		for _, p := range whole.Sides() {
			if p.checkShape() != nil {
				return nowhere
			}
			var path [steps + 1]place
			for k := range path {
				at, inside := f.find(p.at(float64(k) / steps))
				if path[k] = at; !inside {
					return nowhere
				}
			}
			paths = append(paths, path)
			start, end := f.stateAt(path[0]), f.stateAt(path[steps])
			for i := range change {
				change[i] += end[i] - start[i]
			}
		}
	}
	for i, in := range f.series.inputs {
		turn, ends := 0.0, 0
		for p := range paths {
			if path := paths[p][:]; in.circles() {
				turn += turnAbout(in.at, path)
			} else if in.exponent == 0 {
				ends += touches(in.at, path[0]) - touches(in.at, path[steps])
			}
		}
		change = change.plus(f.series.weights[i], cvnn.Jet{Value: complex(0, turn/in.size)}, 0)
		if ends != 0 { // the logarithm of a jump is infinite there
			return state{complex(math.NaN(), math.Inf(ends)*imag(f.series.weights[i][0])), 0, cmplx.NaN()}
		}
	}
	return change
}

// turnAbout returns the angle that a path turns through about z, beyond the change of its principal value.
func turnAbout(z complex128, path []place) float64 {
	turn := cmplx.Phase(path[0].z-z) - cmplx.Phase(path[len(path)-1].z-z)
	for k := 1; k < len(path); k++ {
		turn += cmplx.Phase((path[k].z - z) / (path[k-1].z - z))
	}
	return turn
}

func touches(z complex128, p place) int {
	if cmplx.Abs(p.z-z) < tip {
		return 1
	}
	return 0
}

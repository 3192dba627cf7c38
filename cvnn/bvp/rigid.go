package bvp

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// motion is a small rigid one, in scaled coordinates.
type motion struct {
	shift complex128
	turn  float64
}

func (m motion) at(z complex128) complex128 { return m.shift + complex(0, m.turn)*z }

func (m motion) plus(factor float64, n motion) motion {
	return motion{m.shift + times(factor, n.shift), m.turn + factor*n.turn}
}

// freeMotions returns those that no condition resists, orthonormal along the boundary.
func freeMotions(nodes []node) (free []motion) {
	resistance := mat.NewSymDense(3, nil)
	for _, n := range nodes {
		switch n.side.kind {
		case displacement:
			return nil
		case symmetry:
			resistance.SymRankOne(resistance, n.length, mat.NewVecDense(3, []float64{real(n.normal), imag(n.normal), dot(n.normal, 1i*n.z)}))
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(resistance, true) {
		return nil
	}
	eigen.VectorsTo(&vectors)
	inner := func(a, b motion) (sum float64) {
		for _, n := range nodes {
			sum += n.length * dot(a.at(n.z), b.at(n.z))
		}
		return sum
	}
	for k, value := range eigen.Values(nil) {
		if value <= 1e-12*resistance.Trace() {
			m := motion{complex(vectors.At(0, k), vectors.At(1, k)), vectors.At(2, k)}
			for _, other := range free {
				m = m.plus(-inner(m, other), other)
			}
			free = append(free, motion{}.plus(1/math.Sqrt(inner(m, m)), m))
		}
	}
	return free
}

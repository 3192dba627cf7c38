package auto

import (
	"encoding/binary"
	"math"
)

// withoutCopies returns the samples with identical rows counted once, at their largest weight, and
// the number of copies. A copy would pass for a second measurement that proves the noise to be 0.
//
// It returns s itself if fewer than least rows would be left, or if repeated inputs often have
// different targets. Rows then agree by chance, as with discrete values, and their numbers matter.
func (s *samples) withoutCopies(least int) (_ *samples, copies int) {
	const rarely = 0.1
	type tally struct{ rows, targets int }
	var kept []int
	var weights []float64
	places, inputs := map[string]int{}, map[string]tally{}
	for t := range s.len() {
		input := key(s.x[t*s.in:][:s.in])
		row, count := input+key(s.y[t*s.out:][:s.out]), inputs[input]
		if k, seen := places[row]; seen {
			weights[k] = max(weights[k], s.weight(t))
		} else {
			places[row], kept, weights = len(kept), append(kept, t), append(weights, s.weight(t))
			count.targets++
		}
		count.rows++
		inputs[input] = count
	}
	var repeated, varied float64
	for _, count := range inputs {
		if count.rows > 1 {
			repeated++
		}
		if count.targets > 1 {
			varied++
		}
	}
	if copies = s.len() - len(kept); copies == 0 || len(kept) < least || varied > rarely*repeated {
		return s, copies
	}
	merged := s.pick(kept)
	if s.weights != nil {
		merged.weights = weights
	}
	return merged, copies
}

// key is the same for equal values. Adding 0 turns -0 into 0.
func key(values []complex128) string {
	bits := make([]byte, 0, 16*len(values))
	for _, z := range values {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(real(z)+0))
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(imag(z)+0))
	}
	return string(bits)
}

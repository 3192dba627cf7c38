package plots

import (
	"slices"
	"testing"
)

func TestTheBandTakesTheNearestWeight(t *testing.T) {
	got := bandWeights([]float64{3, 0, 1, -1, 1.4, 1.6, 4}, []float64{9, 2, 0})
	if !slices.Equal(got, []float64{9, 2, 2, 2, 2, 9, 9}) {
		t.Error(got)
	}
}

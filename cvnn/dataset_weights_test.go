package cvnn_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

// masked returns 40 samples for a loss, and the same with a row of weight 0 and of junk before every fifth.
func masked(loss cvnn.Loss, junk complex128, conditions bool) (clean, spoilt *cvnn.Dataset) {
	rng := rand.New(rand.NewPCG(7, 7))
	data := suited(loss, randomMatrix(rng, 40, 2), randomMatrix(rng, 40, 2))
	build := func(spoil bool) *cvnn.Dataset {
		var x, y [][]complex128
		var all []cvnn.Condition
		var weights []float64
		for i, c := range randomConditions(40, 2) {
			if jets := []cvnn.Jet{{Value: junk, First: junk}, {}}; spoil && i%5 == 4 {
				x, y, weights = append(x, []complex128{junk, 1}), append(y, []complex128{junk, junk}), append(weights, 0)
				all = append(all, cvnn.Condition{Inputs: jets, Factors: jets, Target: real(junk)})
			}
			x, y = append(x, values(data.Inputs())[2*i:][:2]), append(y, values(data.Targets())[2*i:][:2])
			all, weights = append(all, c), append(weights, float64(1+i%3))
		}
		if conditions {
			return Must(Must(cvnn.NewConditions(all...)).Weighted(weights))
		}
		return Must(Must(cvnn.FromSlices(x, y)).Weighted(weights))
	}
	return build(false), build(true)
}

func TestARowOfWeightZeroCountsForNothing(t *testing.T) {
	for _, c := range []struct {
		g          cvnn.Activation
		loss       cvnn.Loss
		conditions bool
	}{
		{cvnn.Sin(), cvnn.Squared(), false}, {cvnn.Sin(), cvnn.Squared(), true}, {cvnn.Exp(), cvnn.Huber(0.1), false},
		{cvnn.Sin(), cvnn.RealPart(), false}, {cvnn.Cardioid(), cvnn.CrossEntropy(), false},
	} {
		for _, junk := range []complex128{-9999 - 9999i, 1e308 + 1e308i} {
			clean, spoilt := masked(c.loss, junk, c.conditions)
			for _, m := range []cvnn.Method{cvnn.LevenbergMarquardt(), cvnn.GaussNewtonCG(), cvnn.Adam(4), cvnn.GradientDescent()} {
				train := func(data *cvnn.Dataset) (*cvnn.Result, cvnn.Score) {
					net := Must(cvnn.NewMLP(2).Dense(4, c.g).Dense(2, cvnn.Identity()).Build())
					return Must(net.Train(data).Validate(data).Loss(c.loss).Method(m).MaxIterations(5).Run(t.Context())), Must(net.Evaluate(data))
				}
				want, wantScore := train(clean)
				got, gotScore := train(spoilt)
				if !slices.Equal(got.Network.Weights(), want.Network.Weights()) || fmt.Sprint(got, gotScore) != fmt.Sprint(want, wantScore) {
					t.Errorf("%v under %v with %v: %v, %v; want %v, %v", c.g, c.loss, junk, got, gotScore, want, wantScore)
				}
				part, _, _, err := spoilt.Shuffle(1).Split(1, 0)
				Check(t, err)
				for _, data := range []*cvnn.Dataset{spoilt.Shuffle(1), part} {
					if ratio := Must(got.Network.Loss(data)) / got.Loss; !(ratio > 1-1e-12 && ratio < 1+1e-12) {
						t.Errorf("%v under %v: shuffling multiplies the loss by %g", c.g, c.loss, ratio)
					}
				}
			}
		}
	}
}

func TestPinnedSamplesDoNotShrinkTheScales(t *testing.T) {
	data := smooth(1, 60, 0)
	scales := func(data *cvnn.Dataset) []cvnn.Scale {
		return slices.Concat(Must(cvnn.NewMLP(2).Dense(1, cvnn.Identity()).Standardize(data).Build()).Scales())
	}
	for _, pins := range []int{1, 2, 20} {
		weights := slices.Concat(slices.Repeat([]float64{1e8}, pins), slices.Repeat([]float64{1}, 60-pins))
		for c, s := range scales(Must(data.Weighted(weights))) {
			if ratio := s.Factor / scales(data)[c].Factor; !(ratio > 0.7 && ratio < 1.4) {
				t.Errorf("%d pins multiply the scale of column %d by %g", pins, c, ratio)
			}
		}
	}
}

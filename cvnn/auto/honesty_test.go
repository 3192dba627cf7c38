package auto_test

import (
	"math"
	"math/cmplx"
	"math/rand"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/auto"
	"example.com/cvnnlab/cvnn/num"
	. "example.com/cvnnlab/internal/testkit"
)

func circular(rng *rand.Rand, rms float64) complex128 {
	return complex(rng.NormFloat64(), rng.NormFloat64()) * re(rms/math.Sqrt2)
}

func TestIdenticalRowsCountOnce(t *testing.T) {
	once := curve(num.Linspace(0.5, 2, 25), 0.05, resonance)
	want := fit(t, auto.Fit(once).MaxWeights(7))
	x, y := num.Flatten(once.Inputs()), num.Flatten(once.Targets())
	for _, copies := range []int{5, 25} {
		data := Must(cvnn.NewDataset(num.Stack(slices.Concat(x, x[:copies])), num.Stack(slices.Concat(y, y[:copies]))))
		if got := fit(t, auto.Fit(data).MaxWeights(7)); math.Abs(got.Expected.MSE/want.Expected.MSE-1) > 1e-6 || !strings.Contains(got.Advice, "count once") {
			t.Errorf("got %v\nwant %v", got, want)
		}
	}
}

func TestRowsThatAgreeByChanceKeepTheirNumbers(t *testing.T) {
	x, y := slices.Repeat(row{0, 0, 0, 0, 1, 1, 1, 1}, 4), slices.Repeat(row{0, 0, 0, 1, 0, 1, 1, 1}, 4)
	m := fit(t, auto.Fit(Must(cvnn.NewDataset(num.Stack(x), num.Stack(y)))).MaxWeights(2))
	if at := Must(m.Network.Predict(num.Stack(row{1}))).At(0, 0); cmplx.Abs(at-0.75) > 0.05 || !strings.Contains(m.Advice, "were kept") || !strings.Contains(m.Advice, "MaxWeights") {
		t.Error(at, m)
	}
}

func TestCorrelatedNoiseIsNamed(t *testing.T) {
	for _, memory := range []float64{0, 0.9} {
		rng, noise := rand.New(rand.NewSource(1)), 0i
		m := fit(t, auto.Fit(curve(num.Linspace(1, 2, 120), 0, func(f float64) complex128 {
			noise = re(memory)*noise + circular(rng, 0.01*math.Sqrt(1-memory*memory))
			return 1/complex(1, 30*(f/1.4-1.4/f)) + noise
		})).MaxWeights(40))
		if strings.Contains(m.Advice, "seems correlated") != (memory > 0) {
			t.Error(memory, m)
		}
	}
}

// Here the last fit is far surer of itself than the folds are.
func TestTheRadiusKeepsUpWithTheHeldOutErrors(t *testing.T) {
	draw := func(n int, seed int64) *cvnn.Dataset {
		rng := rand.New(rand.NewSource(seed))
		var x, y []row
		for range n {
			a, b, c := circular(rng, 1), circular(rng, 1), circular(rng, 1)
			x, y = append(x, row{a, b, c}), append(y, row{cmplx.Sin(a)*b + c*c + circular(rng, 0.1)})
		}
		return Must(cvnn.FromSlices(x, y))
	}
	var last auto.Progress
	if m := fit(t, auto.Fit(draw(20, 4)).OnCandidate(func(p auto.Progress) { last = p })); last.Candidates[last.Best] != m.Chosen {
		t.Error("the last report is not of the search that won:", last, m)
	}
	m := fit(t, auto.Fit(draw(20, 2)))
	share := coverage(m, draw(1000, 9), 0.95)
	if share < 0.88 || strings.Contains(m.Advice, "in proportion") {
		t.Error(share, m)
	}
}

func TestTheRadiusFollowsAWeight(t *testing.T) {
	f := num.Linspace(0.5, 2, 120)
	y, weights := num.Flatten(curve(f, 0.003, resonance).Targets()), slices.Repeat([]float64{1 / 9e-6}, len(f))
	for k, z := range num.Flatten(curve(f, 0.1, resonance).Targets())[80:] {
		y[80+k], weights[80+k] = z, 100
	}
	m, data := &auto.Model{}, Must(Must(cvnn.NewDataset(num.Stack(f), num.Stack(y))).Weighted(weights))
	Check(t, m.UnmarshalBinary(Must(fit(t, auto.Fit(data).MaxWeights(13)).MarshalBinary())))
	at := num.Stack(row{1, 1.8})
	r, want := Must(m.WeightedRadius(at, []float64{weights[0], 100}, 0.95)), math.Sqrt(-math.Log(0.05))
	if math.Abs(r.At(0, 0)/0.003/want-1) > 0.25 || math.Abs(r.At(1, 0)/0.1/want-1) > 0.25 || !strings.Contains(m.String(), "weighted mean") {
		t.Error(r, m)
	}
	WantError(t, ErrorOf(m.WeightedRadius(at, []float64{1}, 0.95)), "1 weight for 2 rows")
	WantError(t, ErrorOf(m.WeightedRadius(at, []float64{1, -1}, 0.95)), "0 or more")
	WantError(t, m.UnmarshalBinary(Must(m.Network.MarshalBinary())), "cvnn.Load")
}

func TestAnAliasedDelayIsNamed(t *testing.T) {
	for _, turns := range []float64{15, 35} {
		line := func(f float64) complex128 { return cmplx.Rect(1, -2*math.Pi*f*turns) }
		if m := fit(t, auto.Fit(curve(num.Linspace(1, 2, 51), 0.01, line)).MaxWeights(7)); strings.Contains(m.Advice, "alias") != (turns > 25) {
			t.Error(turns, m)
		}
	}
}

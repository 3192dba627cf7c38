package cvnn_test

import (
	"flag"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

var problems = flag.Uint64("problems", 60, "how many generated problems the engines must agree on")

// generated is a holomorphic network, with samples that every engine can take.
type generated struct {
	net     *cvnn.Network
	x, y    *mat.CDense
	weights []float64
	decay   float64
}

// generate draws few enough samples for the system over the residuals, or enough for a growing share.
func generate(seed uint64) generated {
	rng := rand.New(rand.NewPCG(seed, 18))
	functions := []cvnn.Activation{cvnn.Sin(), cvnn.Sinh(), cvnn.Tanh(), cvnn.Sigmoid(), cvnn.Exp(), cvnn.Polynomial(0, 1, 0.2i, -0.3)}
	inputs, outputs, samples := 1+rng.IntN(4), 1+rng.IntN(3), []int{1, 3, 7, 40, 257, 2600}[rng.IntN(6)]
	b := cvnn.NewMLP(inputs).Init(cvnn.Uniform(0.4)).Seed(seed)
	for range rng.IntN(4) {
		b.Dense(1+rng.IntN(6), functions[rng.IntN(len(functions))])
	}
	if rng.IntN(3) == 0 {
		b.NoBias()
	}
	g := generated{x: randomMatrix(rng, samples, inputs), weights: slices.Repeat([]float64{1}, samples), decay: []float64{0, 1e-4}[rng.IntN(2)]}
	b.Dense(outputs, []cvnn.Activation{cvnn.Identity(), cvnn.Sin()}[rng.IntN(2)])
	g.net, g.y = Must(b.Build()), Must(Must(b.Seed(^seed).Build()).Predict(g.x))
	for i, noise := range values(randomMatrix(rng, samples, outputs)) {
		values(g.y)[i] += 0.01 * noise
	}
	for i, uneven := 1, rng.IntN(2) == 0; i < samples && uneven; i++ {
		g.weights[i] = float64(rng.IntN(5))
	}
	return g
}

func (g generated) samples(y *mat.CDense) *cvnn.Dataset {
	return Must(Must(cvnn.NewDataset(g.x, y)).Weighted(g.weights))
}

// conditions says of each output that Re(turn·output) is Re(turn·target), for each of the turns.
func (g generated) conditions(turns ...complex128) *cvnn.Dataset {
	var all []cvnn.Condition
	var weights []float64
	_, inputs := g.x.Dims()
	_, outputs := g.y.Dims()
	scale := complex(math.Sqrt(float64(outputs*len(turns))), 0) // the loss is a mean over conditions
	for i, weight := range g.weights {
		jets := make([]cvnn.Jet, inputs)
		for k := range jets {
			jets[k].Value = g.x.At(i, k)
		}
		for j := range outputs {
			for _, turn := range turns {
				factors := make([]cvnn.Jet, outputs)
				factors[j].Value = scale * turn
				all = append(all, cvnn.Condition{Inputs: jets, Factors: factors, Target: real(scale * turn * g.y.At(i, j))})
				weights = append(weights, weight)
			}
		}
	}
	return Must(Must(cvnn.NewConditions(all...)).Weighted(weights))
}

// posed is a problem in the form that one engine takes.
type posed struct {
	loss cvnn.Loss
	data *cvnn.Dataset
}

// compare checks that two forms have the same derivatives, and that the optimiser goes the same way on both.
func (g generated) compare(t *testing.T, seed uint64, first, second posed) {
	var d [2]*cvnn.Derivatives
	var res [2]*cvnn.Result
	for i, p := range []posed{first, second} {
		net := g.net.Clone()
		Check(t, net.SetLoss(p.loss))
		d[i] = Must(net.Derivatives(p.data))
		res[i] = Must(net.Train(p.data).WeightDecay(g.decay).Tolerance(0).MaxIterations(6).Run(t.Context()))
	}
	off := max(math.Abs(d[0].Loss-d[1].Loss), distance(d[0].Gradient, d[1].Gradient), distance(values(d[0].Hww), values(d[1].Hww)))
	if d[0].GaussNewton {
		off = max(off, distance(values(d[0].Hwbarw), values(d[1].Hwbarw)))
	}
	if size := distance(values(d[0].Hww), make([]complex128, len(values(d[0].Hww)))); !(off < 1e-12*(1+size)) {
		t.Errorf("seed %d, %v: the derivatives under %v and %v differ by %g", seed, g.net, first.loss, second.loss, off)
	}
	if g.x.RawCMatrix().Rows > 1000 && first.data.Len() != second.data.Len() {
		return // a share of the conditions is not a share of the samples
	}
	if a, b := res[0].Loss, res[1].Loss; !(math.Abs(a-b) < 1e-4*a+1e-12*res[0].InitialLoss) {
		t.Errorf("seed %d, %v: under %v, %v; under %v, %v", seed, g.net, first.loss, res[0], second.loss, res[1])
	}
}

func TestEnginesAgreeWhereTwoTakeTheSameProblem(t *testing.T) {
	for seed := range *problems {
		g := generate(seed)
		holomorphic := posed{cvnn.Squared(), g.samples(g.y)}
		g.compare(t, seed, holomorphic, posed{cvnn.Huber(1e9), holomorphic.data})
		g.compare(t, seed, holomorphic, posed{cvnn.Squared(), g.conditions(1, 1i)})

		realParts := mat.NewCDense(g.y.RawCMatrix().Rows, g.y.RawCMatrix().Cols, nil)
		for i, y := range values(g.y) {
			values(realParts)[i] = complex(real(y), 0)
		}
		g.compare(t, seed, posed{cvnn.RealPart(), g.samples(realParts)}, posed{cvnn.Squared(), g.conditions(1)})
	}
}

func TestGeneratedConditionsMatchFiniteDifferences(t *testing.T) {
	for seed := range *problems {
		g, rng := generate(seed), rand.New(rand.NewPCG(seed, 19))
		jets := func(of *mat.CDense, order uint64) []cvnn.Jet {
			all := make([]cvnn.Jet, of.RawCMatrix().Cols)
			for i := range all {
				v := values(randomMatrix(rng, 1, 3))
				clear(v[order+1:])
				all[i] = cvnn.Jet{Value: v[0], First: v[1], Second: v[2]}
			}
			return all
		}
		all := make([]cvnn.Condition, min(len(g.weights), 300))
		for i := range all {
			all[i] = cvnn.Condition{Inputs: jets(g.x, 2), Factors: jets(g.y, seed%3), Target: rng.Float64()}
		}
		data := Must(Must(cvnn.NewConditions(all...)).Weighted(g.weights[:len(all)]))
		if report := Must(g.net.CheckDerivatives(data)); !report.OK() {
			t.Errorf("seed %d, %v: %v", seed, g.net, report)
		}
	}
}

// Without acceleration, the general engine ends tens of dB short on such a fit.
func TestTightFitsAreAsTightInEveryEngine(t *testing.T) {
	for _, samples := range []int{20, 200, 4000} { // over the residuals, the weights, and a share of the samples
		x := randomMatrix(rand.New(rand.NewPCG(1, 1)), samples, 1)
		g := generated{x: x, y: mat.NewCDense(samples, 1, nil), weights: slices.Repeat([]float64{1}, samples)}
		for i, z := range values(x) {
			g.y.Set(i, 0, cmplx.Exp(2*z)/(3-2*z))
		}
		var nmse []float64
		for _, p := range []posed{{cvnn.Squared(), g.samples(g.y)}, {cvnn.Huber(1e9), g.samples(g.y)}, {cvnn.Squared(), g.conditions(1, 1i)}} {
			net := Must(cvnn.NewMLP(1).Dense(8, cvnn.Sin()).Dense(1, cvnn.Identity()).Build())
			Must(net.Train(p.data).Loss(p.loss).Tolerance(0).MaxIterations(40).Run(t.Context()))
			nmse = append(nmse, Must(net.Evaluate(g.samples(g.y))).NMSE)
		}
		if t.Logf("%d samples: %.1f dB", samples, nmse); slices.Max(nmse)-slices.Min(nmse) > 6 {
			t.Fail()
		}
	}
}

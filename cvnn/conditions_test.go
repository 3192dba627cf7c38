package cvnn_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/internal/testkit"
)

// randomConditions are on two inputs and two outputs, and on derivatives up to an order.
func randomConditions(count, order int) (all []cvnn.Condition) {
	rng := rand.New(rand.NewPCG(1, 2))
	jets := func(order int) []cvnn.Jet {
		var v [2][3]complex128
		for i := range 2 * (order + 1) {
			v[i%2][i/2] = complex(rng.Float64()-0.5, rng.Float64()-0.5)
		}
		return []cvnn.Jet{{Value: v[0][0], First: v[0][1], Second: v[0][2]}, {Value: v[1][0], First: v[1][1], Second: v[1][2]}}
	}
	for range count {
		all = append(all, cvnn.Condition{Inputs: jets(2), Factors: jets(order), Target: rng.Float64()})
	}
	return all
}

func scaledNet(g cvnn.Activation) *cvnn.Network {
	scaling := testkit.Must(cvnn.FromSlices([][]complex128{{1, 2i}, {-2, 1}}, [][]complex128{{1i, 0}, {3, 1}}))
	return testkit.Must(cvnn.NewMLP(2).Dense(3, g).Dense(2, g).Init(cvnn.Uniform(0.4)).Standardize(scaling).Build())
}

func residuals(net *cvnn.Network, all []cvnn.Condition) (r []float64) {
	for _, c := range all {
		sum := -c.Target
		for j, y := range testkit.Must(net.Differentiate(c.Inputs...)) {
			sum += real(c.Factors[j].Value*y.Value + c.Factors[j].First*y.First + c.Factors[j].Second*y.Second)
		}
		r = append(r, sum)
	}
	return r
}

func TestDifferentiateMatchesDifferencesOfPredict(t *testing.T) {
	const h, z = 1e-4, 0.3 - 0.2i
	net := scaledNet(cvnn.Tanh())
	y := testkit.Must(net.Predict(mat.NewCDense(3, 2, []complex128{z - h, cmplx.Sin(z - h), z, cmplx.Sin(z), z + h, cmplx.Sin(z + h)})))
	for j, got := range testkit.Must(net.Differentiate(cvnn.Jet{Value: z, First: 1}, cvnn.Jet{Value: cmplx.Sin(z), First: cmplx.Cos(z), Second: -cmplx.Sin(z)})) {
		a, b, c := y.At(0, j), y.At(1, j), y.At(2, j)
		if !(cmplx.Abs(got.Value-b) < 1e-14 && cmplx.Abs(got.First-(c-a)/(2*h)) < 1e-8 && cmplx.Abs(got.Second-(a-2*b+c)/(h*h)) < 1e-6) {
			t.Errorf("output %d is %v, between %v, %v and %v", j, got, a, b, c)
		}
	}
}

func TestConditionsHaveTheLossAndGradientOfTheirResiduals(t *testing.T) {
	for _, g := range []cvnn.Activation{cvnn.Exp(), cvnn.Sinh(), cvnn.Sigmoid(), cvnn.Polynomial(0, 1, 0.3i, 0.2, 0.1)} {
		for order := range 3 {
			all, net, weights := randomConditions(300, order), scaledNet(g), make([]float64, 300)
			want := 0.0
			for i, r := range residuals(net, all) {
				weights[i] = float64(i % 3)
				want += weights[i] * r * r / 300
			}
			data := testkit.Must(testkit.Must(cvnn.NewConditions(all...)).Weighted(weights)).Shuffle(1)
			if loss, score := testkit.Must(net.Loss(data)), testkit.Must(net.Evaluate(data)); !(math.Abs(loss-want)+math.Abs(score.MSE-want) < 1e-12*want) {
				t.Errorf("%v, order %d: the loss is %g and the score %g, not %g", g, order, loss, score.MSE, want)
			}
			if report := testkit.Must(net.CheckDerivatives(data)); !report.OK() {
				t.Errorf("%v, order %d: %v", g, order, report)
			}
		}
	}
}

func TestConditionsHaveTheGaussNewtonMatrixOfTheirResiduals(t *testing.T) {
	const h = 1e-5
	all, net := randomConditions(300, 2), scaledNet(cvnn.Sin())
	data, w := testkit.Must(cvnn.NewConditions(all...)), net.Weights()
	d, f := testkit.Must(net.Derivatives(data)), testkit.Must(net.Objective(data))
	v, product := scaledNet(cvnn.Sin()).Weights(), make([]complex128, len(w))
	along := func(mu complex128) []float64 {
		moved, to := net.Clone(), net.Weights()
		for i := range to {
			to[i] += mu * cmplx.Conj(v[i])
		}
		testkit.Check(t, moved.SetWeights(to))
		return residuals(moved, all)
	}
	want, ahead, behind := 0.0, along(h), along(-h)
	for i := range ahead {
		slope := (ahead[i] - behind[i]) / (2 * h)
		want += 2 * slope * slope / 300
	}
	for i := range v {
		v[i] = cmplx.Conj(v[i])
	}
	if _, _, curvature := f.Taylor(w, v); !(math.Abs(curvature-want) < 1e-7*want) {
		t.Errorf("the curvature is %g, not %g", curvature, want)
	}
	f.Product(product, w, v, false)
	quadratic := 0.0
	for r, p := range product {
		quadratic += 2 * real(cmplx.Conj(v[r])*p)
		for c := range v {
			p -= d.Hww.At(r, c)*v[c] + d.Hwbarw.At(r, c)*cmplx.Conj(v[c])
		}
		if !(cmplx.Abs(p) < 1e-13) {
			t.Fatalf("entry %d of the product is off by %g", r, p)
		}
	}
	top := testkit.Must(net.LayerDerivatives(data, 1))
	if off := cmplx.Abs(top.Hwbarw.At(1, 2) - d.Hwbarw.At(top.Offset+1, top.Offset+2)); !(math.Abs(quadratic-want) < 1e-7*want && off < 1e-15) {
		t.Errorf("the product gives %g, not %g; a layer's entry is off by %g", quadratic, want, off)
	}
}

// oscillator asks for y″ = -y on [0, 1], with y(0) = 0 and y'(0) = 1.
func oscillator(points int) *cvnn.Dataset {
	at := func(x float64, factor cvnn.Jet, target float64) cvnn.Condition {
		return cvnn.Condition{Inputs: []cvnn.Jet{{Value: complex(x, 0), First: 1}}, Factors: []cvnn.Jet{factor}, Target: target}
	}
	all := []cvnn.Condition{at(0, cvnn.Jet{Value: 1}, 0), at(0, cvnn.Jet{First: 1}, 1)}
	for k := range points {
		all = append(all, at(float64(k)/float64(points-1), cvnn.Jet{Value: 1, Second: 1}, 0))
	}
	return testkit.Must(cvnn.NewConditions(all...))
}

func TestMethodsTrainOnConditions(t *testing.T) {
	for _, c := range []struct {
		points int
		method cvnn.Method
		within float64
	}{{8, cvnn.LevenbergMarquardt(), 1e-4}, {5000, cvnn.LevenbergMarquardt(), 1e-4}, {30, cvnn.GaussNewtonCG(), 1e-4}, {30, cvnn.LBFGS(), 1e-3}, {30, cvnn.Adam(4), 0.05}} {
		net, data := testkit.Must(cvnn.NewMLP(1).Dense(4, cvnn.Tanh()).Dense(1, cvnn.Identity()).Build()), oscillator(c.points)
		res := testkit.Must(net.Train(data).Method(c.method).Run(t.Context()))
		if y := testkit.Must(net.Differentiate(cvnn.Jet{Value: 0.7})); !(math.Abs(real(y[0].Value)-math.Sin(0.7)) < c.within) {
			t.Errorf("%d points, %v: y(0.7) = %g", c.points, res, real(y[0].Value))
		}
	}
}

func TestConditionsSplitAndCountInTheFingerprint(t *testing.T) {
	all, net := randomConditions(10, 2), scaledNet(cvnn.Exp())
	data := testkit.Must(cvnn.NewConditions(all...))
	_, last, _, err := data.Split(0.7, 0.3)
	testkit.Check(t, err)
	if got, want := testkit.Must(net.Loss(last)), testkit.Must(net.Loss(testkit.Must(cvnn.NewConditions(all[7:]...)))); got != want {
		t.Errorf("the last part has the loss %g, not %g", got, want)
	}
	all[3].Factors[1].Second++
	if testkit.Must(net.Train(data).Fingerprint()) == testkit.Must(net.Train(testkit.Must(cvnn.NewConditions(all...))).Fingerprint()) {
		t.Error("a factor does not count")
	}
}

func TestConditionsRefuseWhatCannotBeMeant(t *testing.T) {
	one, data := []cvnn.Jet{{Value: 1}}, testkit.Must(cvnn.NewConditions(randomConditions(5, 1)...))
	for phrase, err := range map[string]error{
		"must be a condition": testkit.ErrorOf(cvnn.NewConditions()),
		"condition 1 has 0":   testkit.ErrorOf(cvnn.NewConditions(cvnn.Condition{Inputs: one, Factors: one}, cvnn.Condition{})),
		"NaN":                 testkit.ErrorOf(cvnn.NewConditions(cvnn.Condition{Inputs: one, Factors: one, Target: math.NaN()})),
		"none of its inputs":  testkit.ErrorOf(cvnn.NewConditions(cvnn.Condition{Inputs: one, Factors: []cvnn.Jet{{First: 1}}})),
		"not holomorphic":     testkit.ErrorOf(scaledNet(cvnn.SplitTanh()).Loss(data)),
		"got 1 inputs":        testkit.ErrorOf(scaledNet(cvnn.Exp()).Differentiate(one...)),
		"for 1 outputs":       testkit.ErrorOf(scaledNet(cvnn.Exp()).Loss(oscillator(3))),
		"squared loss":        testkit.ErrorOf(scaledNet(cvnn.Exp()).Train(data).Loss(cvnn.Huber(1)).Run(t.Context())),
		"exact Hessian":       testkit.ErrorOf(scaledNet(cvnn.Exp()).Train(data).Method(cvnn.DampedNewton()).Run(t.Context())),
		"Standardize":         testkit.ErrorOf(cvnn.NewMLP(2).Dense(1, cvnn.Exp()).Standardize(data).Build()),
	} {
		testkit.WantError(t, err, phrase)
	}
}

func ExampleNetwork_Differentiate() {
	net, _ := cvnn.NewMLP(1).Dense(1, cvnn.Exp()).NoBias().Build()
	_ = net.SetWeights([]complex128{2})
	y, _ := net.Differentiate(cvnn.Jet{Value: 0, First: 1}) // exp(2z) at 0
	fmt.Println(y[0])
	// Output: {(1+0i) (2+0i) (4+0i)}
}

// The real part of a network solves y' = -y with y(0) = 1.
func ExampleNewConditions() {
	at := func(x float64) []cvnn.Jet { return []cvnn.Jet{{Value: complex(x, 0), First: 1}} }
	all := []cvnn.Condition{{Inputs: at(0), Factors: []cvnn.Jet{{Value: 1}}, Target: 1}}
	for k := range 21 {
		all = append(all, cvnn.Condition{Inputs: at(float64(k) / 20), Factors: []cvnn.Jet{{Value: 1, First: 1}}})
	}
	data, _ := cvnn.NewConditions(all...)
	net, _ := cvnn.NewMLP(1).Dense(4, cvnn.Sin()).Dense(1, cvnn.Identity()).Build()
	_, _ = net.Train(data).Run(context.Background())
	y, _ := net.Differentiate(at(1)...)
	fmt.Printf("%v: y(1) = %.3f\n", data, real(y[0].Value))
	// Output: 22 conditions on 1 input and 1 output: y(1) = 0.368
}

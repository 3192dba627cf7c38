package cvnn_test

import (
	"context"
	"fmt"
	"log"

	"example.com/cvnnlab/cvnn"
)

func Example() {
	net, err := cvnn.NewMLP(2).
		Dense(4, cvnn.SigmoidTaylor(3)).
		Dense(1, cvnn.SigmoidTaylor(3)).
		NoBias().Init(cvnn.Uniform(1)).Seed(7).
		Build()
	if err != nil {
		log.Fatal(err)
	}
	res, err := net.Train(cvnn.XOR()).
		Method(cvnn.PseudoNewton()).
		Steplength(cvnn.OneStepNewton(0.5)).
		Tolerance(1e-3).
		Run(context.Background())
	fmt.Println(res.Outcome, err)
	// Output: converged <nil>
}

func ExampleNetwork_CheckDerivatives() {
	net, _ := cvnn.NewMLP(2).Dense(3, cvnn.Tanh()).Dense(1, cvnn.Identity()).Build()
	report, err := net.CheckDerivatives(cvnn.XOR())
	fmt.Println(report.OK(), err)
	// Output: true <nil>
}

func ExampleNetwork_Scales() {
	data, _ := cvnn.NewDataset(cvnn.Column([]float64{1e9, 3e9}), cvnn.Column([]float64{-5, 5}))
	net, _ := cvnn.NewMLP(1).Dense(1, cvnn.Identity()).Standardize(data).Build()
	fmt.Println(net.Scales())
	// Output: [{(2e+09+0i) 1e+09}] [{(0+0i) 5}]
}

func ExampleTrainer_Describe() {
	net, _ := cvnn.NewMLP(2).Dense(1, cvnn.Identity()).Build()
	run, _ := net.Train(cvnn.XOR()).Describe()
	fmt.Printf("a constant has the loss %.2f\n", run.Baseline)
	// Output: a constant has the loss 0.25
}

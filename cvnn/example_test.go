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

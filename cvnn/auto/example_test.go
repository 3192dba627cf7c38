package auto_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/auto"
	"example.com/cvnnlab/cvnn/num"
)

func ExampleFit() {
	rng := rand.New(rand.NewPCG(1, 1))
	frequency := num.Linspace(2e9, 3e9, 120)
	response := num.Map(frequency, func(f float64) complex128 {
		noise := complex(rng.NormFloat64(), rng.NormFloat64()) / 120
		return 1/complex(1, (f-2.3e9)/2e7) + 1/complex(2, (f-2.7e9)/3e7) + noise
	})
	data, _ := cvnn.NewDataset(num.Stack(frequency), num.Stack(response))

	model, _ := auto.Fit(data).Run(context.Background())
	radius, _ := model.Radius(cvnn.Column([]float64{2.5e9}), 0.95)
	fmt.Printf("%v; radius %.2f\n", model.Chosen, radius.At(0, 0))
	// Output: poles, width 2; radius 0.02
}

func ExampleModel_WeightedRadius() {
	rng := rand.New(rand.NewPCG(1, 1))
	x := num.Linspace(0, 1, 60)
	noise := num.Map(x, func(x float64) float64 { return 0.01 + 0.09*x })
	y := num.Map(noise, func(size float64) float64 { return 20*size + size*rng.NormFloat64() })
	data, _ := cvnn.NewDataset(num.Stack(x), num.Stack(y))
	data, _ = data.Weighted(num.Map(noise, func(size float64) float64 { return 1 / (size * size) }))

	model, _ := auto.Fit(data).MaxWeights(4).Run(context.Background())
	radius, _ := model.WeightedRadius(cvnn.Column([]float64{1}), []float64{1 / (0.1 * 0.1)}, 0.95)
	fmt.Printf("%.1f\n", radius.At(0, 0))
	// Output: 0.2
}

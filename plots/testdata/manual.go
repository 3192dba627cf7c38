// This is the frame in which manual_test.go runs the manual's lines.
package main

import (
	"encoding/json"
	"fmt"
	"math/cmplx"
	"os"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/cvnnlab/cvnn/dataio"
	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots"
)

var err error

func main() {
	// The manual's lines go here.
}

// record draws a figure, and prints any other result as a line of JSON.
func record(key string, result any) {
	var z []complex128
	switch v := result.(type) {
	case *plots.Figure:
		plots.OK(v.Save("figure.svg"))
		return
	case int:
		z = []complex128{complex(float64(v), 0)}
	case float64:
		z = []complex128{complex(v, 0)}
	case complex128:
		z = []complex128{v}
	case []float64:
		z = num.Complex(v, nil)
	case []complex128:
		z = v
	case mat.CMatrix:
		z = num.Flatten(v)
	default:
		plots.OK(fmt.Errorf("%s is a %T", key, result))
	}
	plots.OK(json.NewEncoder(os.Stdout).Encode(map[string]any{"Key": key, "Re": num.Real(z), "Im": num.Imag(z)}))
}

package newton_test

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/newton"
	. "example.com/cvnnlab/internal/testkit"
)

type model func(b []float64, x float64) float64

func rational(degree int) model {
	return func(b []float64, x float64) float64 {
		above, below := b[0], 1.0
		for k := 1; k <= degree; k++ {
			above, below = above+b[k]*math.Pow(x, float64(k)), below+b[degree+k]*math.Pow(x, float64(k))
		}
		return above / below
	}
}

func saturating(b []float64, x float64) float64 { return b[0] * (1 - math.Exp(-b[1]*x)) }
func chwirut(b []float64, x float64) float64    { return math.Exp(-b[0]*x) / (b[1] + b[2]*x) }

func decays(b []float64, x float64) float64 {
	return b[0]*math.Exp(-b[1]*x) + b[2]*math.Exp(-b[3]*x) + b[4]*math.Exp(-b[5]*x)
}

func peaks(b []float64, x float64) float64 {
	peak := func(b []float64) float64 { return b[0] * math.Exp(-(x-b[1])*(x-b[1])/(b[2]*b[2])) }
	return b[0]*math.Exp(-b[1]*x) + peak(b[2:]) + peak(b[5:])
}

// The models of NIST's Statistical Reference Datasets for nonlinear regression, but ENSO and Nelson.
var nist = map[string]model{
	"BoxBOD": saturating, "Misra1a": saturating, "Chwirut1": chwirut, "Chwirut2": chwirut,
	"Gauss1": peaks, "Gauss2": peaks, "Gauss3": peaks, "Lanczos1": decays, "Lanczos2": decays, "Lanczos3": decays,
	"Hahn1": rational(3), "Thurber": rational(3), "Kirby2": rational(2),
	"Bennett5": func(b []float64, x float64) float64 { return b[0] * math.Pow(b[1]+x, -1/b[2]) },
	"DanWood":  func(b []float64, x float64) float64 { return b[0] * math.Pow(x, b[1]) },
	"Eckerle4": func(b []float64, x float64) float64 { return b[0] / b[1] * math.Exp(-(x-b[2])*(x-b[2])/(2*b[1]*b[1])) },
	"MGH09":    func(b []float64, x float64) float64 { return b[0] * (x*x + x*b[1]) / (x*x + x*b[2] + b[3]) },
	"MGH10":    func(b []float64, x float64) float64 { return b[0] * math.Exp(b[1]/(x+b[2])) },
	"MGH17":    func(b []float64, x float64) float64 { return b[0] + b[1]*math.Exp(-x*b[3]) + b[2]*math.Exp(-x*b[4]) },
	"Misra1b":  func(b []float64, x float64) float64 { return b[0] * (1 - math.Pow(1+b[1]*x/2, -2)) },
	"Misra1c":  func(b []float64, x float64) float64 { return b[0] * (1 - math.Pow(1+2*b[1]*x, -0.5)) },
	"Misra1d":  func(b []float64, x float64) float64 { return b[0] * b[1] * x / (1 + b[1]*x) },
	"Rat42":    func(b []float64, x float64) float64 { return b[0] / (1 + math.Exp(b[1]-b[2]*x)) },
	"Rat43":    func(b []float64, x float64) float64 { return b[0] / math.Pow(1+math.Exp(b[1]-b[2]*x), 1/b[3]) },
	"Roszman1": func(b []float64, x float64) float64 { return b[0] - b[1]*x - math.Atan(b[2]/(x-b[3]))/math.Pi },
}

// numbersIn returns the numbers that each match of a pattern captures.
func numbersIn(text, pattern string) (rows [][]float64) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		var row []float64
		for _, field := range match[1:] {
			row = append(row, Must(strconv.ParseFloat(field, 64)))
		}
		rows = append(rows, row)
	}
	return rows
}

// A start is solved if every parameter has four digits right, or the residual has six.
func TestNISTProblemsFromFuncAlone(t *testing.T) {
	dir := cmp.Or(os.Getenv("CVNNLAB_NIST"), "../../../shared/nist")
	if _, err := os.Stat(dir); err != nil || testing.Short() {
		t.Skip("set CVNNLAB_NIST to the folder of NIST's nonlinear regression files")
	}
	solved := 0
	for name, model := range nist {
		text := string(Must(os.ReadFile(filepath.Join(dir, name+".dat"))))
		parameters := numbersIn(text, `(?m)^ *b\d+ = +(\S+) +(\S+) +(\S+)`)
		certified := numbersIn(text, `Residual Sum of Squares: +(\S+)`)[0][0]
		data := numbersIn(text[strings.LastIndex(text, "Data:"):], `(?m)^ *([-.\d]\S*) +(\S+)`)
		b := make([]float64, len(parameters))
		problem := newton.Problem{Func: func(z []complex128) (sum float64) {
			for i := range b {
				b[i] = real(z[i])
			}
			for _, row := range data {
				r := row[0] - model(b, row[1])
				sum += r * r
			}
			return sum
		}}
		for column := range 2 {
			var start []complex128
			for _, p := range parameters {
				start = append(start, complex(p[column], 0))
			}
			res, worst := Must(newton.Minimize(t.Context(), problem, start, newton.Settings{})), 0.0
			for i, p := range parameters {
				worst = max(worst, math.Abs(real(res.Z[i])/p[2]-1))
			}
			right := worst < 1e-4 || res.Value < certified*(1+1e-6)
			if right {
				solved++
			}
			if !right || res.Outcome != newton.Converged {
				t.Logf("%s from start %d: solved is %v; %v after %d, f is %.4g times the certified. %s", name, column+1, right, res.Outcome, res.Iterations, res.Value/certified, res.Advice)
			}
		}
	}
	if t.Log(solved, "of 50 starts are solved"); solved < 46 {
		t.Error("docs/methods.md states 46")
	}
}

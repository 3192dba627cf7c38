package num

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

type packed struct {
	Data  []byte
	Shape []int
}

func pack(value any) packed {
	var data []complex128
	shape := []int{-1}
	switch v := value.(type) {
	case dense:
		data, shape = v.data, []int{v.rows, v.cols}
	case []complex128:
		data = v
	case []float64:
		data = widen(v)
	case float64:
		data = []complex128{complex(v, 0)}
	case complex128:
		data = []complex128{v}
	}
	return packed{Must(binary.Append(nil, binary.LittleEndian, data)), shape}
}

// comparison is an expression of NumPy in a and b, and our value for it.
type comparison struct {
	Expression string
	A, B, Ours packed
	name       string
	tolerance  float64 // of the largest value
}

type comparisons []comparison

func (c *comparisons) addSlices(s source, n int) {
	z, w := s.normal(1, n).data, s.normal(1, n).data
	x, y := Scale(10, Real(z)), Imag(w)
	if n == 5 {
		x[4], y[2] = math.NaN(), 0
	}
	add := func(a, b any, tolerance float64, results map[string]any) {
		for expression, ours := range results {
			*c = append(*c, comparison{expression, pack(a), pack(b), pack(ours), fmt.Sprint(n, " values"), tolerance})
		}
	}
	add(z, w, 2e-15, map[string]any{
		"a.real": Real(z), "a.imag": Imag(z), "a.conj()": Conj(z), "abs(a)": Abs(z), "np.angle(a)": Phase(z), "20 * np.log10(abs(a))": DB(z),
		"a + b": Add(z, w), "a - b": Sub(z, w), "a * b": Mul(z, w), "a / b": Div(z, w), "2j * a": Scale(2i, z), "a + 1": Shift(1, z),
		"np.fft.fftshift(a)": FFTShift(z), "np.linspace(-1, 3, len(a))": Linspace(-1, 3, n), "np.vander(a, 4, True)": Flatten(Vander(z, 4)),
	})
	add(x, y, 2e-15, map[string]any{
		"a + b": Add(x, y), "a - b": Sub(x, y), "a * b": Mul(x, y), "a / b": Div(x, y), "np.angle(a)": Phase(x), "np.degrees(a)": Degrees(x),
		"20 * np.log10(abs(b))": DB(y), "np.column_stack([a, b])": Flatten(Stack(x, y)),
	})
	if n == 0 {
		return
	}
	add(x, y, 1e-14, map[string]any{
		"np.unwrap(a)": Unwrap(x), "a.mean()": Mean(x), "a.std()": Std(x), "np.fft.fft(b)": FFT(y),
		"np.quantile(a, [0, 0.37, 1])": []float64{Quantile(x, 0), Quantile(x, 0.37), Quantile(x, 1)},
	})
	add(z, w, 1e-14, map[string]any{
		"a.sum()": Sum(z), "a.mean()": Mean(z), "a.std()": Std(z), "np.sqrt(np.mean(abs(a) ** 2))": RMS(z), "np.logspace(-3, 9, len(a))": Logspace(-3, 9, n),
		"np.fft.fft(a)": FFT(z), "np.fft.ifft(a)": IFFT(z), "np.fft.fftfreq(len(a), 0.1)": FFTFreq(n, 0.1),
	})
	if n >= 16 {
		frequency, density := Welch(z, n/5, 8)
		const welch = "np.fft.fftshift(signal.welch(a, 8, nperseg=len(a) // 5, detrend=False, return_onesided=False)[%d])"
		add(z, w, 1e-14, map[string]any{fmt.Sprintf(welch, 0): frequency, fmt.Sprintf(welch, 1): density})
	}
}

func (c *comparisons) addMatrices(t *testing.T, s source) {
	add := func(name, expression string, a, b dense, ours any, tolerance float64) {
		*c = append(*c, comparison{expression, pack(a), pack(b), pack(ours), name, tolerance})
	}
	for name, a := range awkward(false) {
		b, right := s.normal(a.rows, 2), s.normal(a.cols, 3)
		add(name, "a @ b", a, right, Flatten(MatMul(a.matrix(), right.matrix())), 1e-14)
		_, values, _, err := SVD(a.matrix())
		Check(t, err)
		add(name, "np.linalg.svd(a, compute_uv=False)", a, b, values, 1e-14)
		if values[len(values)-1] > 1e-3*values[0] {
			_, r, err := QR(a.matrix())
			Check(t, err)
			add(name, "abs(np.linalg.qr(a)[1])", a, b, Abs(Flatten(r)), 1e-13)
			add(name, "np.linalg.lstsq(a, b)[0]", a, b, Flatten(Must(Solve(a.matrix(), b.matrix()))), 1e-13)
		}
	}
	for name, a := range awkward(true) {
		// The eigenvalues of the other kinds are too sensitive for two programs to agree.
		if kind, _, _ := strings.Cut(name, ","); slices.Contains([]string{"normal", "real", "zero", "ones", "cyclic", "Jordan", "Hermitian", "huge", "minute"}, kind) {
			values, _, err := Eigen(a.matrix())
			Check(t, err)
			add(name, "paired(np.linalg.eigvals(a), ours)", a, a, values, 1e-13)
		}
	}
}

func TestAgainstNumPy(t *testing.T) {
	python := NumPyPython(t)
	var cases comparisons
	s := newSource()
	for _, n := range []int{0, 1, 2, 3, 5, 16, 97, 101, 360, 1024, 2 * 1009, 10007} {
		cases.addSlices(s, n)
	}
	cases.addMatrices(t, s)
	cmd := exec.Command(python, "testdata/compare.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(Must(json.Marshal(cases))), os.Stderr
	var distances []float64
	Check(t, json.Unmarshal(Must(cmd.Output()), &distances))
	worst := map[string]float64{}
	for i, c := range cases {
		if worst[c.Expression] = max(worst[c.Expression], distances[i]); distances[i] > c.tolerance {
			t.Errorf("%s: %s is off by %.2g", c.name, c.Expression, distances[i])
		}
	}
	for _, expression := range slices.Sorted(maps.Keys(worst)) {
		t.Logf("%.1e %s", worst[expression], expression)
	}
	t.Log(len(cases), "comparisons")
}

func TestUnwrapPassesOverAGap(t *testing.T) {
	if got := Unwrap([]float64{3, math.NaN(), -3}); !math.IsNaN(got[1]) || math.Abs(got[2]+3-2*math.Pi) > 1e-15 {
		t.Error(got)
	}
}

func TestNoValues(t *testing.T) {
	var none []float64
	if len(FFT(none))+len(IFFT(none))+len(FFTFreq(0, 1)) != 0 || !math.IsNaN(Mean(none)) || !math.IsNaN(Std(none)) || !math.IsNaN(Quantile(none, 0.5)) {
		t.Error("something comes from nothing")
	}
}

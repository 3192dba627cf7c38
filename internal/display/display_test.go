package display

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestNumbers(t *testing.T) {
	for want, values := range map[string][]complex128{
		"7.535e+10 7.57e+10":                     {75.35e9, 75.7e9},
		"2.4001e+09 2.4002e+09":                  {2.4001e9, 2.4002e9},
		"2.4e+09 2.40025e+09 2.4005e+09":         {2.4e9, 2.40025e9, 2.4005e9},
		"0.3333 1-2i 0+1i 0":                     {1.0 / 3, 1 - 2i, 1i, complex(math.Copysign(0, -1), 0)},
		"12345 0 -7":                             {12345, 0, -7},
		"0.3 0.30000000000000004 0.6667":         {0.3, 0.30000000000000004, 2.0 / 3},
		"NaN +Inf 1+NaNi 1-Infi":                 {complex(math.NaN(), 0), complex(math.Inf(1), 0), complex(1, math.NaN()), complex(1, math.Inf(-1))},
		"1.000000001e+09+1i 1.000000002e+09+1i ": {1e9 + 1 + 1i, 1e9 + 2 + 1i},
	} {
		if got := strings.Join(Numbers(values, 4), " "); got != strings.TrimSpace(want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNumbersThatDifferLookDifferent(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		centre, spread := math.Pow(10, 40*rng.Float64()-20), math.Pow(10, -17*rng.Float64())
		values := make([]complex128, 8)
		for i := range values {
			values[i] = complex(centre*(1+spread*rng.Float64()), centre*float64(rng.IntN(2)))
		}
		texts := Numbers(values, 4)
		for i, text := range texts {
			z, err := strconv.ParseComplex(text, 128)
			if err != nil || math.Abs(real(z)/real(values[i])-1) > 5e-4 || values[slices.Index(texts, text)] != values[i] {
				t.Fatalf("%v shows as %q", values, texts)
			}
		}
	}
}

func TestRecords(t *testing.T) {
	type trial struct {
		Rate float32
		Took time.Duration
		Tags []int
	}
	r, ok := AsRecords([]*trial{{0.5, time.Second, []int{1, 2}}, nil})
	if !ok || r.Len() != 2 || r.At(0, 0) != 0.5 || r.At(0, 1) != "1s" || r.At(0, 2) != "[1 2]" || r.At(1, 0) != "" {
		t.Errorf("got %v", r)
	}
	for _, other := range []any{nil, 1, []int{1}, []time.Time{{}}, []struct{}{{}}} {
		if _, ok := AsRecords(other); ok {
			t.Errorf("a %T is taken for records", other)
		}
	}
}

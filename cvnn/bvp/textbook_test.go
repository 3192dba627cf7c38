package bvp_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/cvnnlab/cvnn/bvp"
)

func TestTextbook(t *testing.T) {
	if testing.Short() {
		t.Skip("takes minutes under the race detector")
	}
	var times []time.Duration
	for _, p := range textbook {
		t.Run(p.name, func(t *testing.T) {
			tolerance := bvp.DefaultTolerance
			if p.name == "pihnn-rail" && *cases == 0 { // it takes as long as the others together
				tolerance = 1e-4
			}
			got, report, err := p.solve(t.Context(), tolerance)
			if err != nil {
				t.Fatal(err)
			}
			off := math.Abs(got/p.known - 1)
			t.Logf("off by %.1e, reported %.1e, in %.2f s", off, report.RelativeError, report.Elapsed.Seconds())
			if times = append(times, report.Elapsed); !(off <= p.within) || !report.Reached {
				t.Errorf("got %.10g, reached %v; want %.10g (%s)", got, report.Reached, p.known, p.source)
			}
		})
	}
	if slices.Sort(times); len(times) > 0 {
		t.Logf("the median time is %v", times[len(times)/2])
	}
}

// A slender body can meet its conditions closely and yet hardly bend.
func TestLooseTolerancesHoldOnSlenderBodies(t *testing.T) {
	for _, p := range textbook {
		if !slices.ContainsFunc([]string{"cantilever", "uniform", "pushed", "resistor", "small"}, func(kind string) bool { return strings.HasPrefix(p.name, kind) }) {
			continue
		}
		for _, tolerance := range []float64{1e-1, 1e-2, 1e-3} {
			got, report, err := p.solve(t.Context(), tolerance)
			if off := math.Abs(got/p.known - 1); err != nil || !report.Reached || !(off <= tolerance+p.within) {
				t.Errorf("%s at %g is off by %.1e, and reports %.1e, %v", p.name, tolerance, off, report.RelativeError, err)
			}
		}
	}
}

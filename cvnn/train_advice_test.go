package cvnn_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func wantAdvice(t *testing.T, res *cvnn.Result, phrases ...string) {
	t.Helper()
	if slices.ContainsFunc(phrases, func(p string) bool { return !strings.Contains(res.String(), p) }) || phrases == nil && res.Advice != "" {
		t.Errorf("want %q, got %v", phrases, res)
	}
}

func TestAValidationRowThatOverflowsIsNamed(t *testing.T) {
	data := inUnits(1, 1)
	for _, far := range []complex128{5000i, 300i} {
		validation := Must(cvnn.FromSlices([][]complex128{{0.1}, {0.2i}, {far}}, [][]complex128{{0.01}, {-0.04}, {1}}))
		for _, cache := range slices.Repeat([]string{t.TempDir()}, 2) {
			net := standardised(data)
			res := Must(net.Train(data).Validate(validation).Cache(cache).Run(t.Context()))
			if wantAdvice(t, res, "overflows in row 2", "input 0"); res.Outcome == cvnn.EarlyStopped || Must(net.Loss(data)) > 1e-6 {
				t.Error(res)
			}
		}
	}
}

func TestConvergedMeansThatTheReturnedLossMeetsTheTolerance(t *testing.T) {
	data := inUnits(1, 1)
	res := Must(Must(layersFor(data).Build()).Train(data).Validate(inUnits(1, 0.7)).Tolerance(1e-4).Run(t.Context()))
	if wantAdvice(t, res, "met Tolerance"); res.Outcome != cvnn.EarlyStopped || res.Loss < 1e-4 {
		t.Error(res)
	}
}

func TestStandardizeIsAdvisedWhereItIsTheCure(t *testing.T) {
	for want, data := range map[string]*cvnn.Dataset{
		"Input 0 has the mean": inUnits(1e9, 1), "and the spread 8": inUnits(1e-12, 1), "Target 0": inUnits(1, 1e9), "Output 0 varies": inUnits(1, 50, 1e-6),
	} {
		wantAdvice(t, Must(Must(layersFor(data).Build()).Train(data).MaxIterations(30).Run(t.Context())), want, "Standardize")
		wantAdvice(t, Must(standardised(data).Train(data).MaxIterations(30).Run(t.Context())))
	}
	wantAdvice(t, Must(small(1).Train(smooth(1, 50, 0.5)).Validate(smooth(2, 50, 0.5)).Run(t.Context())))
}

func TestACheckpointThatCannotBeWrittenAbortsTheRun(t *testing.T) {
	dir := t.TempDir()
	res, err := small(1).Train(smooth(1, 50, 0.5)).Checkpoint(filepath.Join(dir, "run.json"), 0).
		OnIteration(func(cvnn.Record) { Check(t, os.RemoveAll(dir)) }).Run(t.Context())
	if WantError(t, err, "checkpoint failed"); res.Outcome != cvnn.Aborted || !(res.Loss < res.InitialLoss) {
		t.Error(res)
	}
}

func TestACheckpointPastTheLimitStaysOutOfTheCache(t *testing.T) {
	dir := t.TempDir()
	limited := func(n int) *cvnn.Trainer { return small(1).Train(smooth(1, 50, 0.5)).MaxIterations(n) }
	Must(limited(50).Checkpoint(dir+"/run", 0).Run(t.Context()))
	wantAdvice(t, Must(limited(5).Checkpoint(dir+"/run", 0).Cache(dir).Run(t.Context())), "already past")
	if res := Must(limited(5).Cache(dir).Run(t.Context())); res.Iterations != 5 {
		t.Error(res)
	}
}

func TestTextThatIsNotUTF8(t *testing.T) {
	net := Must(cvnn.NewMLP(1).Dense(1, cvnn.Identity()).Classes(cvnn.NewClasses("B\xe4r", "B\xf6r")).Build())
	WantError(t, net.Save(File(t, "n.json", "")), `"B\xe4r"`, "UTF-8")
	if labels := Must(cvnn.Load("testdata/network-v1-latin1.json")).Classes().Labels; !slices.Equal(labels, []string{"B\ufffdr", "B\ufffdr (class 1)"}) {
		t.Error(labels)
	}
}

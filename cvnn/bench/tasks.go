package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"maps"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/auto"
	"example.com/cvnnlab/cvnn/dataio"
	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/cvnn/table"
)

var (
	taskFolder = flag.String("tasks", "", "the folder of fitting tasks, with their peers.json")
	taskNames  = flag.String("only", "", "a regular expression for the names of the tasks to run")
)

// taskFile is the path of an .npz file. docs/auto.md names its arrays.
type taskFile string

func (t taskFile) array(name string) *mat.CDense {
	return must(dataio.ReadMatrix(string(t), dataio.Array(name)))
}

func (t taskFile) labels(name string) []string {
	return num.Map(num.Flatten(t.array(name)), func(z complex128) string { return fmt.Sprint(real(z)) })
}

// regress returns the test NMSE, and the percentage of new measurements within the 95 % radius.
func (t taskFile) regress(m *auto.Model) (nmse, coverage float64) {
	x := t.array("test_x")
	y, radii := must(m.Network.Predict(x)), must(m.Radius(x, 0.95)).RawMatrix().Data
	for i, miss := range num.Sub(num.Flatten(y), num.Flatten(t.array("test_measured"))) {
		if cmplx.Abs(miss) <= radii[i] {
			coverage += 100 / float64(len(radii))
		}
	}
	return must(cvnn.Compare(y, t.array("test_y"), nil)).NMSE, coverage
}

// tasks scores auto.Fit on each task's test samples, beside the best of its peers' recorded scores.
func tasks() {
	if *taskFolder == "" {
		log.Fatal("the tasks benchmark needs -tasks DIR")
	}
	var recorded map[string]struct {
		Measure string
		Peers   map[string]float64
	}
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(*taskFolder, "peers.json"))), &recorded))
	results := table.New("Tasks", "task", "chosen", "ours", "best peer", "peer", "lead", "coverage (%)", "seconds").
		Format("%.1f", "ours", "peer", "coverage (%)", "seconds").Format("%+.1f", "lead")
	for _, name := range slices.Sorted(maps.Keys(recorded)) {
		if !must(regexp.MatchString(*taskNames, name)) {
			continue
		}
		t, classes := taskFile(filepath.Join(*taskFolder, name+".npz")), strings.HasPrefix(recorded[name].Measure, "accuracy")
		var model *auto.Model
		var ours float64
		var coverage any = ""
		began, sign := time.Now(), -1.0
		if classes {
			c := cvnn.NewClasses(t.labels("labels")...)
			model = must(auto.Fit(must(cvnn.NewDataset(t.array("x"), must(c.OneHot(t.labels("labels")))))).Classes(c).Run(context.Background()))
			test := must(cvnn.NewDataset(t.array("test_x"), must(c.OneHot(t.labels("test_labels")))))
			ours, sign = 100*must(model.Network.Evaluate(test)).Accuracy, 1
		} else {
			model = must(auto.Fit(must(cvnn.NewDataset(t.array("x"), t.array("y")))).Run(context.Background()))
			ours, coverage = t.regress(model)
		}
		peer, best := "", math.Inf(-1)
		for _, other := range slices.Sorted(maps.Keys(recorded[name].Peers)) {
			if score := sign * recorded[name].Peers[other]; score > best {
				peer, best = other, score
			}
		}
		log.Printf("%s: %v", name, model)
		results.Add(name, model.Chosen.String(), ours, peer, sign*best, sign*ours-best, coverage, time.Since(began).Seconds())
	}
	fmt.Println(results.Markdown())
}

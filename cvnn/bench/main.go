// Command bench times cvnn and its Python peers in turn on the same work, and prints medians and
// ratios. docs/performance.md explains each row.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/table"
)

var (
	python  = flag.String("python", "", "a Python with peers/requirements.txt installed; by default a private one is made")
	openDPD = flag.String("opendpd", "", "the folder that holds OpenDPD's APA_200MHz and DPA_200MHz")
	alone   = flag.Bool("alone", false, "leave out the peers")
	quick   = flag.Bool("quick", false, "take about five minutes, with fewer rounds and only the peers' usual best settings")
	profile = flag.String("profile", "", "write our CPU profile to this file")
)

var all = []string{"product", "gram", "num", "step", "few", "passes", "fit", "xor", "small", "csv", "split", "hessians", "cells", "cancel", "scale", "bvp", "amplifier", "activations", "arena", "tasks"}

// session gathers the rows of one run.
type session struct {
	peers
	results *table.Table
}

func main() {
	log.SetFlags(0)
	flag.Usage = func() {
		log.Printf("Usage: go run ./cvnn/bench [flags] [%s ...]\nBy default it runs those up to scale, and with -quick those up to small.", strings.Join(all, "|"))
		flag.PrintDefaults()
	}
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 && *quick {
		names = all[:slices.Index(all, "small")+1]
	} else if len(names) == 0 {
		names = all[:slices.Index(all, "scale")+1]
	}
	s := &session{results: table.New("Performance", "work", "cvnnlab", "fastest peer", "its time", "ratio")}
	works := map[string]func(){
		"product": s.product, "gram": s.gram, "few": s.fewStep, "passes": s.passes, "small": s.small, "step": s.step, "split": s.splitStep, "hessians": s.hessians,
		"fit": s.fit, "xor": s.xor, "cells": s.cells, "scale": s.scaling, "amplifier": amplifier, "activations": activations,
		"csv": s.readCSV, "num": s.linearAlgebra, "bvp": s.boundaryValues, "cancel": s.cancelling, "arena": s.arena, "tasks": tasks,
	}
	if i := slices.IndexFunc(names, func(name string) bool { return works[name] == nil }); i >= 0 {
		log.Fatalf("there is no benchmark %q; -h lists them", names[i])
	}
	if *profile != "" {
		check(pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	s.dir = must(os.MkdirTemp("", "cvnnlab-bench-"))
	defer func() { check(os.RemoveAll(s.dir)) }()
	fmt.Printf("%s, %s kernels, %d cores\n\n", runtime.Version(), cvnn.Kernels(), runtime.GOMAXPROCS(0))
	for _, name := range names {
		works[name]()
	}
	if len(s.results.Rows) > 0 {
		fmt.Println(s.results.Markdown())
	}
}

// compare adds a row for work that took us and a peer so many seconds.
func (s *session) compare(work string, ours float64, peer string, theirs float64) {
	s.results.Add(work, duration(ours), peer, duration(theirs), strconv.FormatFloat(theirs/ours, 'f', 2, 64))
	log.Println(s.results.Rows[len(s.results.Rows)-1]...)
}

// report adds a row for a measure that has no peer.
func (s *session) report(work, measured string) {
	s.results.Add(work, measured, "", "", "")
	log.Println(work, measured)
}

func duration(seconds float64) string {
	if seconds < 0.9995 {
		return fmt.Sprintf("%.3g ms", 1000*seconds)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func train(t *cvnn.Trainer) *cvnn.Result { return must(t.Run(context.Background())) }

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// timed returns the median seconds of work, after a warm-up, over at least three runs and a second.
// The peers are timed by the same rule.
func timed(work func()) float64 {
	work()
	var seconds []float64
	for start := time.Now(); len(seconds) < 3 || time.Since(start) < time.Second; {
		began := time.Now()
		work()
		seconds = append(seconds, time.Since(began).Seconds())
	}
	return median(seconds)
}

// duel times us and the fastest of the peers' settings in alternating rounds, so that both meet
// the same load on the machine, and adds a row of the medians.
func (s *session) duel(work string, rounds int, ours func() float64, settings []timing) {
	var us, them []float64
	if *quick {
		rounds = max(rounds/5, 1)
	}
	for range rounds {
		us = append(us, ours())
		if log.Printf("%s: ours %.4g s", work, us[len(us)-1]); len(settings) > 0 {
			them = append(them, fastest(settings).again().Seconds)
		}
	}
	if len(settings) == 0 {
		s.report(work, duration(median(us)))
		return
	}
	s.compare(work, median(us), fastest(settings).Name, median(them))
}

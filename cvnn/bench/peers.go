package main

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"log"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/dataio"
)

//go:embed peers/*.py peers/requirements.txt
var peerFiles embed.FS

// peers runs the Python side. Arrays pass both ways as files in dir.
type peers struct {
	dir      string
	unpacked bool
	openBLAS []string // the settings under which it did best
}

// timing is a line of a peer's output.
type timing struct {
	Name    string
	Seconds float64
	Result  string        // a file with what it computed
	again   func() timing // times this setting alone
	env     []string
}

func fastest(timings []timing) timing {
	return slices.MinFunc(timings, func(a, b timing) int { return cmp.Compare(a.Seconds, b.Seconds) })
}

func (p *peers) give(name string, m mat.CMatrix) {
	check(dataio.WriteMatrix(filepath.Join(p.dir, name+".npy"), m))
}

func (p *peers) giveProblem(net *cvnn.Network, data *cvnn.Dataset) {
	p.give("w", cvnn.Column(net.Weights()))
	p.give("x", data.Inputs())
	p.give("y", data.Targets())
}

// command prepares a script to run in dir, with the thread settings of env alone.
func (p *peers) command(env []string, script, argument string) *exec.Cmd {
	if !p.unpacked {
		check(os.CopyFS(p.dir, peerFiles))
		p.unpacked = true
	}
	if *python == "" {
		*python = p.install()
	}
	cmd := exec.Command(*python, filepath.Join(p.dir, "peers", script), argument)
	cmd.Dir, cmd.Stderr = p.dir, os.Stderr
	cmd.Env = slices.Concat(slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.Contains(v, "_NUM_THREADS=") || strings.HasPrefix(v, "OPENBLAS_") }), limits(), env)
	return cmd
}

// run runs a script once for each of its arguments, each in a process of its own.
func (p *peers) run(env []string, script string, arguments ...string) (timings []timing) {
	if *alone {
		return nil
	}
	for _, argument := range arguments {
		for line := range strings.Lines(string(must(p.command(env, script, argument).Output()))) {
			t := timing{env: env}
			check(json.Unmarshal([]byte(line), &t))
			t.again = func() timing { return p.run(append(slices.Clip(env), "PEER="+t.Name), script, argument)[0] }
			log.Printf("  %s: %.4g s", t.Name, t.Seconds)
			timings = append(timings, t)
		}
	}
	return timings
}

// with returns the settings for a peer that takes one of peerNames.
func (p *peers) with(activation string) []string {
	return append(slices.Clip(p.openBLAS), "ACTIVATION="+activation)
}

// libraries returns those to try, of which the first is usually the fastest.
func libraries(names ...string) []string {
	if *quick {
		return names[:1]
	}
	return names
}

// limits holds the peers to AVX2 if we are, and tells them of -quick.
func limits() (env []string) {
	if cvnn.Kernels() == "AVX2" {
		env = []string{
			"OPENBLAS_CORETYPE=Haswell", "NPY_DISABLE_CPU_FEATURES=X86_V4 AVX512_ICL AVX512_SPR", "XLA_FLAGS=--xla_cpu_max_isa=AVX2",
			"ATEN_CPU_CAPABILITY=avx2", "MKL_ENABLE_INSTRUCTIONS=AVX2", "ONEDNN_MAX_CPU_ISA=AVX2",
		}
	}
	if *quick {
		env = append(env, "QUICK=1")
	}
	return env
}

// install returns a Python with the peers' requirements, making it if need be.
func (p *peers) install() string {
	requirements := filepath.Join(p.dir, "peers", "requirements.txt")
	sum := sha256.Sum256(must(os.ReadFile(requirements)))
	venv := filepath.Join(must(os.UserCacheDir()), "cvnnlab", fmt.Sprintf("peers-%x", sum[:6]))
	interpreter, mark := filepath.Join(venv, "bin", "python"), filepath.Join(venv, "whole")
	if _, err := os.Stat(mark); err != nil {
		log.Printf("Installing the peers, several gigabytes, in %s", venv)
		for _, args := range [][]string{{"python3", "-m", "venv", "--clear", venv}, {interpreter, "-m", "pip", "install", "--quiet", "-r", requirements}} {
			if out, err := exec.Command(args[0], args[1:]...).CombinedOutput(); err != nil {
				log.Fatalf("%v\n%s", err, out)
			}
		}
		check(os.WriteFile(mark, nil, 0o600))
	}
	return interpreter
}

// openBLASSettings returns its own choice of kernel and each other that this processor can run.
func openBLASSettings() (settings [][]string) {
	settings = append(settings, nil)
	if runtime.GOARCH == "amd64" && !*quick {
		for _, kernel := range map[string][]string{"AVX2": {"Haswell", "Zen"}, "AVX-512": {"Haswell", "Zen", "SkylakeX"}}[cvnn.Kernels()] {
			settings = append(settings, []string{"OPENBLAS_CORETYPE=" + kernel})
		}
	}
	return settings
}

// agree stops the run unless every peer computed what we did.
func (p *peers) agree(timings []timing, ours []complex128) []timing {
	for _, t := range timings {
		theirs := must(dataio.ReadSignal(filepath.Join(p.dir, t.Result)))
		if len(theirs) < len(ours) {
			log.Fatalf("%s computed %d values, and we %d", t.Name, len(theirs), len(ours))
		}
		var off, size float64
		for i := range ours {
			off, size = max(off, cmplx.Abs(theirs[i]-ours[i])), max(size, cmplx.Abs(ours[i]))
		}
		if !(off <= 1e-9*size) {
			log.Fatalf("%s differs from us by %g in %g", t.Name, off, size)
		}
	}
	return timings
}

package bvp_test

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/testkit"
)

var (
	cases = flag.Int("cases", 0, "how many problems the oracle generates, for a long run")
	seed  = flag.Uint64("seed", 1, "the oracle's seed")
)

// TestOracle imposes a known solution on generated domains, and compares the true error with the report.
func TestOracle(t *testing.T) {
	if testing.Short() {
		t.Skip("takes minutes under the race detector")
	}
	if count := max(*cases, 48); oracle(t, count, false) < count*9/10 {
		t.Error("too few reached their tolerance")
	}
}

// TestOracleWithOptions does so at loose tolerances, with options that restrict the solver or train a network.
func TestOracleWithOptions(t *testing.T) {
	if testing.Short() {
		t.Skip("takes minutes under the race detector")
	}
	if count := max(*cases/3, 2*len(options)); oracle(t, count, true) < count/4 {
		t.Error("too few reached their tolerance")
	}
}

// options has an odd length, so that each meets every family.
var options = []string{"Corners", "Poles", "Points", "Corners and Poles", "MaxIterations", "Hidden", "Method", "Scale", "Corners and Points"}

// choose sets an option, for a domain that lies about so far from a point.
func choose[S bvp.Potential | bvp.Deformation](p *bvp.Problem[S], option string, d dice, centre complex128, radius float64) *bvp.Problem[S] {
	for name := range strings.SplitSeq(option, " and ") {
		switch name {
		case "Corners":
			p.Corners()
		case "Poles":
			p.Poles()
		case "Points":
			p.Points(int(d.decades(20, 400)))
		case "MaxIterations":
			p.MaxIterations(1 + d.IntN(3))
		case "Hidden":
			p.Hidden(4).MaxIterations(20)
		case "Method":
			p.Method(cvnn.Adam(1000)).Steplength(cvnn.Constant(0.03)).MaxIterations(40)
		case "Scale":
			p.Hidden(4).MaxIterations(20).Scale(centre, radius*d.decades(0.3, 30))
		}
	}
	return p
}

func oracle(t *testing.T, count int, withOptions bool) (reached int) {
	var ratios []float64
	for i := range count {
		family, elastic := families[i%len(families)], i/len(families)%2 == 1
		option := ""
		if withOptions {
			option = options[i%len(options)]
		}
		t.Run(strings.TrimSpace(fmt.Sprint(i, "-", family, " ", option)), func(t *testing.T) {
			d := dice{rand.New(rand.NewPCG(*seed, uint64(i)))}
			tolerance := []float64{1e-2, 1e-3, 1e-5, 1e-7}[d.IntN(3+min(*cases, 1))]
			if withOptions {
				tolerance = []float64{0.2, 0.05, 1e-2}[d.IntN(3)]
			}
			g := generated{d, d.shape(family), 10 * d.complex(), cmplx.Rect(d.decades(1e-3, 1e3), d.between(0, 7)), option}
			g.origin *= g.unit
			solve := g.laplace
			if elastic {
				solve = g.elasticity
			}
			report, off := solve(t, tolerance)
			t.Logf("elastic %v, tolerance %.0e: reported %.1e, off by %.1e, reached %v in %.2f s", elastic, tolerance, report.RelativeError, off, report.Reached, report.Elapsed.Seconds())
			if report.Reached {
				reached++
			}
			ratios = append(ratios, off/max(report.RelativeError, 1e-9)) // the data's own rounding shows below that
			if report.Reached && !(off <= tolerance) || !(ratios[len(ratios)-1] < 3) {
				t.Error("the report is wrong")
			}
		})
	}
	slices.Sort(ratios)
	t.Logf("%d of %d reached; true over reported error has the median %.2g, and is at most %.2g", reached, len(ratios), ratios[len(ratios)/2], ratios[len(ratios)-1])
	return reached
}

// generated is a shape whose point w lies at origin + unit·w.
type generated struct {
	dice
	shape
	origin, unit complex128
	option       string
}

func (g generated) place(w complex128) complex128 { return g.origin + g.unit*w }
func (g generated) local(z complex128) complex128 { return (z - g.origin) / g.unit }

// pieces gives each edge a condition. One of them holds the solution, and few others do.
func (g generated) pieces(condition func(p bvp.Piece, e edge, held bool) bvp.Piece) (loops [][]bvp.Piece) {
	count, k, odds := len(slices.Concat(g.loops...)), 0, []int{1, 3, 100}[g.IntN(3)]
	held := g.IntN(count)
	if g.mirrored {
		held = max(held, 1)
	}
	for _, edges := range g.loops {
		var loop []bvp.Piece
		for _, e := range edges {
			p := bvp.Segment(g.place(e.a), g.place(e.b))
			if radius, from := cmplx.Polar(g.unit * (e.a - e.centre)); e.turn != 0 && g.IntN(4) > 0 {
				p = bvp.Arc(g.place(e.centre), radius, from, from+e.turn)
			} else if e.turn != 0 {
				p = bvp.Curve(func(t float64) complex128 { return g.place(e.at(t)) }, 0, 1)
			}
			if k == 0 && g.mirrored {
				loop = append(loop, p.Symmetry())
			} else {
				loop = append(loop, condition(p, e, k == held || g.IntN(odds) == 0))
			}
			k++
		}
		loops = append(loops, loop)
	}
	return loops
}

func solveWithHoles[S bvp.Potential | bvp.Deformation](t *testing.T, g generated, p *bvp.Problem[S], holes [][]bvp.Piece, tolerance float64) *S {
	for _, hole := range holes {
		p.Hole(hole...)
	}
	s, err := choose(p, g.option, g.dice, g.origin, cmplx.Abs(g.unit)).Tolerance(tolerance).Solve(t.Context())
	testkit.Check(t, err)
	return s
}

// samples visits points on the boundary and inside. Their fade falls to 0 at the corners.
func (g generated) samples(visit func(w complex128, fade float64)) {
	edges := slices.Concat(g.loops...)
	for _, e := range edges {
		for k := range 60 {
			w := e.at((1 - math.Cos(math.Pi*(float64(k)+g.Float64())/60)) / 2)
			if inner := w - complex(g.decades(1e-3, 0.5), 0)*e.normal(w); k%6 == 0 {
				if distance, inside := g.locate(inner); inside && distance > 1e-3 {
					w = inner
				}
			}
			fade := 1.0
			for _, other := range edges {
				fade = min(fade, min(cmplx.Abs(w-other.a), cmplx.Abs(w-other.b))/cmplx.Abs(other.at(0.5)-other.a))
			}
			visit(w, fade)
		}
	}
}

// tally compares values with the truth, relative to the furthest that two true ones lie apart.
type tally struct {
	truths []complex128
	off    float64
}

func (t *tally) add(got, want complex128) {
	t.truths, t.off = append(t.truths, want), max(t.off, cmplx.Abs(got-want))
}

func (t *tally) relative() float64 {
	size := 0.0
	for i, a := range t.truths {
		for _, b := range t.truths[:i] {
			size = max(size, cmplx.Abs(a-b))
		}
	}
	return t.off / size
}

func (g generated) laplace(t *testing.T, tolerance float64) (bvp.Report, float64) {
	f, size := g.function(g.shape), cmplx.Abs(g.unit)
	for _, heart := range g.hearts {
		f.logs = append(f.logs, [2]complex128{heart, complex(g.NormFloat64(), 0)})
	}
	if g.mirrored {
		f = f.reflected()
	}
	loops := g.pieces(func(p bvp.Piece, e edge, held bool) bvp.Piece {
		a, b := 0.0, 1.0
		if held && g.IntN(3) == 0 {
			a = g.decades(1e-3, 1e3) / size
		} else if held {
			a, b = 1, 0
		}
		return p.Robin(a, b, func(z complex128) float64 {
			value, first, _ := f.at(g.local(z))
			return a*real(value) + b*real(first*e.normal(g.local(z)))/size
		})
	})
	u := solveWithHoles(t, g, bvp.Laplace(loops[0]...), loops[1:], tolerance)
	var values tally
	g.samples(func(w complex128, _ float64) {
		want, _, _ := f.at(w)
		values.add(complex(u.Value(g.place(w)), 0), complex(real(want), 0))
	})
	return u.Report, values.relative()
}

func (g generated) elasticity(t *testing.T, tolerance float64) (bvp.Report, float64) {
	young, poisson, turn := g.decades(1, 1e11), g.between(0, 0.49), cmplx.Rect(1, cmplx.Phase(g.unit))
	phi, psi, kappa := g.function(g.shape), g.function(g.shape), complex(3-4*poisson, 0)
	for _, heart := range g.hearts {
		force := g.complex() / 10
		phi.logs, psi.logs = append(phi.logs, [2]complex128{heart, force}), append(psi.logs, [2]complex128{heart, -kappa * cmplx.Conj(force)})
	}
	if g.mirrored {
		phi, psi = phi.reflected(), psi.reflected()
	}
	exact := func(w, normal complex128) (displacement, traction complex128) {
		f, f1, f2 := phi.at(w)
		p, p1, _ := psi.at(w)
		return (kappa*f - w*cmplx.Conj(f1) - cmplx.Conj(p)) * g.unit * complex((1+poisson)/young, 0),
			turn * (complex(2*real(f1), 0)*normal - cmplx.Conj(normal*(cmplx.Conj(w)*f2+p1)))
	}
	loops := g.pieces(func(p bvp.Piece, e edge, held bool) bvp.Piece {
		if held {
			return p.Displacement(func(z complex128) complex128 { u, _ := exact(g.local(z), 1); return u })
		}
		return p.Traction(func(z complex128) complex128 { _, force := exact(g.local(z), e.normal(g.local(z))); return force })
	})
	body := solveWithHoles(t, g, bvp.PlaneStrain(young, poisson, loops[0]...), loops[1:], tolerance)
	var moves tally
	var off, size float64
	g.samples(func(w complex128, fade float64) {
		want, onX := exact(w, 1/turn)
		_, onY := exact(w, 1i/turn)
		moves.add(body.Displacement(g.place(w)), want)
		xx, yy, xy := body.Stress(g.place(w))
		for _, pair := range [][2]float64{{xx, real(onX)}, {yy, imag(onY)}, {xy, imag(onX)}} {
			off, size = max(off, fade*math.Abs(pair[0]-pair[1])), max(size, math.Abs(pair[1]))
		}
	})
	return body.Report, max(moves.relative(), off/size)
}

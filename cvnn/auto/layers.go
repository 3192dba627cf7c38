package auto

import (
	"context"
	"math"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/posterior"
	"example.com/cvnnlab/cvnn/num"
)

const (
	searchIterations = 70
	// The last fit has at most polishIterations, and fewer where they would take over polishWork.
	polishIterations, polishWork = 400, allowance / 3
)

// layers is the family of networks with so many hidden layers of one width. The zero value is linear.
type layers struct {
	activation cvnn.Activation
	depth      int
	gain       float64 // the RMS of a unit's starting sum
	real       bool    // the weights start real, and so stay real
}

func (l *layers) holomorphic() bool {
	if l.depth == 0 {
		return true
	}
	_, _, byConj := l.activation.Wirtinger(0.7 - 0.2i)
	return byConj == 0
}

func (l *layers) candidate(width int) Candidate {
	c := Candidate{Kind: "linear", Units: width, Holomorphic: l.holomorphic()}
	if l.depth > 0 {
		c.Kind = l.activation.String()
	}
	if l.depth == 2 {
		c.Kind += ", two layers"
	}
	return c
}

// size returns the number of weights.
func (l *layers) size(s *samples, width int) (weights int) {
	inputs := s.in
	for range l.depth {
		weights, inputs = weights+width*(inputs+1), width
	}
	return weights + s.out*(inputs+1)
}

// passWork estimates the operations for a gradient, and iterationWork those for a damped step with
// its share of the estimates of the evidence.
func passWork(s *samples, weights int) float64 { return 40 * float64(s.len()) * float64(weights+100) }

func (l *layers) iterationWork(s *samples, weights int) float64 {
	residuals, n := float64(len(s.y)), float64(weights)
	work := math.Pow(min(residuals, n), 2) * (3*max(residuals, n) + 20*min(residuals, n))
	if !l.holomorphic() {
		work *= 2.5
	}
	return work + 10*passWork(s, weights)
}

// start returns a random network. It begins as any narrower one that it is given, with new units
// that hardly count yet.
func (l *layers) start(s *search, width int, narrower *cvnn.Network) *cvnn.Network {
	const faint = 0.01
	b := cvnn.NewMLP(s.all.in)
	for range l.depth {
		b.Dense(width, l.activation)
	}
	if s.classes != nil {
		b.Classes(s.classes)
	}
	net, rng := must(b.Dense(s.all.out, cvnn.Identity()).Build()), s.random(uint64(100+width))
	w, old := make([]complex128, 0, len(net.Weights())), narrower.Weights()
	for p, layer := range net.Layers() {
		size := l.gain / math.Sqrt(float64(layer.Inputs+1))
		var before cvnn.Layer
		if narrower != nil {
			before = narrower.Layers()[p]
		}
		for unit := range layer.Units {
			row := make([]complex128, layer.Inputs+1)
			for i := range row {
				if row[i] = complex(size*rng.NormFloat64(), 0); !l.real {
					row[i] = complex(real(row[i]), size*rng.NormFloat64()) / math.Sqrt2
				}
			}
			if unit < before.Units {
				kept := old[before.Offset+unit*(before.Inputs+1):]
				row = num.Scale(faint, row)
				copy(row, kept[:before.Inputs])
				row[layer.Inputs] = kept[before.Inputs]
			}
			w = append(w, row...)
		}
	}
	return must(net, net.SetWeights(w))
}

// widen goes on from the last fit, or from nothing if that is nil or has shrunk to about a constant.
func (l *layers) widen(ctx context.Context, s *search, last *fit, width int, on *samples) *fit {
	var narrower *cvnn.Network
	if last != nil && last.precisions.Alpha < 100 {
		narrower = last.net
	}
	return l.train(ctx, s, l.start(s, width, narrower), width, on, searchIterations)
}

func (l *layers) train(ctx context.Context, s *search, net *cvnn.Network, width int, on *samples, iterations int) *fit {
	res, err := net.Train(on.dataset()).BayesianDecay().Tolerance(leastNoise).MaxIterations(iterations).DiscardHistory().Run(ctx)
	if err != nil {
		return nil
	}
	if s.spent += float64(res.Iterations) * l.iterationWork(on, len(net.Weights())); res.Evidence == nil {
		return nil
	}
	f := &fit{Candidate: l.candidate(width), family: l, on: on, net: net}
	f.Score = res.Evidence.Log
	f.precisions = posterior.Precisions{Alpha: res.Evidence.Alpha, Beta: num.Map(res.Evidence.Noise, func(noise float64) float64 { return 1 / (noise * noise) })}
	return f
}

func (l *layers) repeat(ctx context.Context, s *search, f *fit, on *samples) (last *fit) {
	if l.depth == 0 {
		return l.widen(ctx, s, nil, 0, on)
	}
	for k := 0; k < len(widths) && widths[k] <= f.Units; k++ {
		last = l.widen(ctx, s, last, widths[k], on)
	}
	return last
}

func (l *layers) polish(ctx context.Context, s *search, f *fit, on *samples) *fit {
	iterations := min(max(polishWork/l.iterationWork(on, len(f.net.Weights())), 8), polishIterations)
	polished := l.train(ctx, s, f.net.Clone(), f.Units, on, int(iterations))
	if polished != nil && on == f.on && polished.Score < f.Score {
		return f
	}
	return polished
}

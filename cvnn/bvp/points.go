package bvp

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn"
)

// ends returns the corners at which side i starts and ends.
func (s *solver) ends(i int) [2]*corner {
	return [2]*corner{&s.corners[i], &s.corners[(i+1)%len(s.corners)]}
}

// extent returns a running measure of how many points a side needs, at each of its vertices. It
// counts length and turning.
func (s *solver) extent(sd *side) []float64 {
	sums := []float64{0}
	for v := sd.vertex; len(sums) < len(sd.shares); v++ {
		edge, turn := s.outline.vertex(v+1)-s.outline[v], 0.0
		if v > sd.vertex {
			turn = math.Abs(cmplx.Phase(edge / (s.outline[v] - s.outline[v-1])))
		}
		sums = append(sums, sums[len(sums)-1]+cmplx.Abs(edge)+0.3*turn)
	}
	return sums
}

// spread places about count points to train on. They crowd towards the ends of each side, and
// geometrically towards a corner that has inputs.
func (s *solver) spread(count int) {
	extents, total := make([][]float64, len(s.sides)), 0.0
	for i := range s.sides {
		extents[i] = s.extent(&s.sides[i])
		total += math.Sqrt(slices.Max(extents[i]))
	}
	s.knots = make([][]float64, len(s.sides))
	for i, sums := range extents {
		shares, whole := s.sides[i].shares, slices.Max(sums)
		n := max(math.Round(float64(count)*math.Sqrt(whole)/total), 2)
		for k := range int(n) {
			x := (float64(k) + 0.5) / n
			x = whole * (0.15*x + 0.85*(1-math.Cos(math.Pi*x))/2)
			v, _ := slices.BinarySearch(sums, x)
			s.knots[i] = append(s.knots[i], span{shares[v-1], shares[v]}.at((x-sums[v-1])/(sums[v]-sums[v-1])))
		}
		for end, c := range s.ends(i) {
			for d := 0.3 / n; c.given > 0 && d > c.after.closest && math.Pow(d, real(c.exponents[0])) > 1e-5; d /= 3 {
				s.knots[i] = append(s.knots[i], math.Abs(float64(end)-d))
			}
			if s.sides[i].kind.holds() && !c.jumps {
				s.knots[i] = append(s.knots[i], float64(end))
			}
		}
		s.knots[i] = append(s.knots[i], s.extra[i]...)
		slices.Sort(s.knots[i])
		s.knots[i] = slices.Compact(s.knots[i])
	}
}

// weighted returns a point's place and conditions. Those on derivatives count for less near a corner
// where they are infinite, just enough to keep them finite.
func (s *solver) weighted(i int, share float64) (place, []row) {
	at, weight := s.site(&s.sides[i], share), 1.0
	for _, c := range s.ends(i) {
		weight *= math.Pow(min(cmplx.Abs(at.z-c.at)/s.sides[i].length, 1), 1-c.strength())
	}
	rows := s.eq.rows(at)
	for k := range rows {
		if r := &rows[k]; r.derivative {
			r.target *= weight
			for j, f := range r.factors {
				r.factors[j] = cvnn.Jet{Value: times(weight, f.Value), First: times(weight, f.First), Second: times(weight, f.Second)}
			}
		}
	}
	return at.place, rows
}

func (s *solver) conditions() (*cvnn.Dataset, error) {
	var all []cvnn.Condition
	for i, knots := range s.knots {
		for _, share := range knots {
			at, rows := s.weighted(i, share)
			inputs := s.field.jets(at)
			for _, r := range rows {
				all = append(all, cvnn.Condition{Inputs: inputs, Factors: r.factors, Target: r.target})
			}
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	return cvnn.NewConditions(all...)
}

// miss is the largest error between two neighbouring points of the training.
type miss struct {
	side        int
	share, size float64
}

// check returns the misses, from so many fresh points between each two.
func (s *solver) check(between int) (misses []miss, worst miss) {
	for i, knots := range s.knots {
		ends := s.ends(i)
		edges := slices.Compact(slices.Concat([]float64{0}, knots, []float64{1}))
		for k := range len(edges) - 1 {
			gap, m := span{edges[k], edges[k+1]}, miss{side: i}
			for j := range between {
				fraction := (float64(j) + 0.5) / float64(between)
				if k == 0 && j > 0 { // towards the corner, in equal ratios
					fraction = math.Pow(1e-6, fraction)
				} else if k == len(edges)-2 && j > 0 {
					fraction = 1 - math.Pow(1e-6, fraction)
				} else if k == 0 || k == len(edges)-2 {
					fraction = 0.5
				}
				share := min(max(gap.at(fraction), ends[0].after.closest/2), 1-ends[1].after.closest/2)
				if size := s.errorAt(i, share); !(size <= m.size) {
					m.share, m.size = share, size
				}
			}
			if misses = append(misses, m); m.size > worst.size {
				worst = m
			}
		}
	}
	return misses, worst
}

func (s *solver) errorAt(i int, share float64) (size float64) {
	at, rows := s.weighted(i, share)
	y := s.field.outputsAt(at)
	for _, r := range rows {
		size = math.Hypot(size, apply(r.factors, y)-r.target)
	}
	if math.IsNaN(size) {
		return math.Inf(1)
	}
	return size
}

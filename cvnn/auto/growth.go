package auto

import (
	"context"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/num"
)

// growth is the family of sums of one kind of unit, which it adds one at a time.
type growth struct{ basis }

const growthIterations, settlingIterations = 10, 60

// grow returns the best sum of at most so many units, or nil. It reports that one, and some on the way.
func (g growth) grow(ctx context.Context, s *search, on *samples, most int, report func(*fit)) *fit {
	r := newResponse(g.basis, on, &s.spent)
	// Each output keeps a third of its samples to tell the noise by.
	room := int(float64(2*len(r.distinct)*on.out) / float64(3*(on.out+1)))
	most, limit := min(most, room), s.spent+allowance/2
	fitting := (s.maxWeights - on.out) / (on.out + 2)
	p := r.project(nil, false)
	best := p
	for len(p.thetas) < min(most, fitting) && len(p.thetas) < len(best.thetas)*5/4+5 && s.spent < limit && ctx.Err() == nil {
		next := r.extend(ctx, p)
		if next == nil || len(next.thetas) > min(most, fitting) {
			break
		}
		if p = next; s.outgrown(len(p.thetas), r.criterion(p)) {
			break
		}
		if r.criterion(p) > r.criterion(best) {
			if best = p; bits.OnesCount(uint(len(p.thetas))) == 1 {
				report(g.fit(r, p, on))
			}
		}
	}
	if len(best.thetas) == 0 {
		return nil
	}
	stopped := len(best.thetas) >= fitting-1 || s.spent >= limit
	f := g.fit(r, r.prune(ctx, r.refine(ctx, best.thetas, settlingIterations)), on)
	f.bounded = stopped
	report(f)
	return f
}

// outgrown tells whether a sum has twice the units of the best one so far, and still scores less.
func (s *search) outgrown(units int, criterion float64) bool {
	return s.best.parameters != nil && units > 2*s.best.Units+4 && criterion < s.best.criterion
}

// criterion is Schwarz's estimate of the log evidence, with each output's noise estimated without bias.
// A unit that peaks between samples can fit one sample's noise and spoil its surroundings, so it costs more.
func (r *response) criterion(p *projection) float64 {
	n, units, out := float64(len(r.x)), float64(len(p.thetas)), float64(r.out)
	parameters := (units+1)*out + units
	cost := parameters
	for _, theta := range p.thetas {
		if r.unresolved(r, theta) {
			cost += out + 1
		}
	}
	return -n*(p.misfit()+out*math.Log(math.Pi*math.E/(n-parameters/out))) - cost*math.Log(n)
}

// extend adds the proposal that explains most of the residuals, once the present units are
// projected out of it, and then moves all the units. On few samples it tries the best few.
func (r *response) extend(ctx context.Context, p *projection) (best *projection) {
	n, out := len(r.x), r.out
	units := make([]complex128, n*p.linear)
	r.fill(units, p.linear, 1, 0, 0, p.thetas)
	for t, root := range r.roots {
		units[t*p.linear] = complex(root, 0)
	}
	residuals := num.MatMul(mat.NewCDense(n, p.linear, units), p.coefficients()).RawCMatrix().Data
	for i, y := range r.y {
		residuals[i] = (complex(r.roots[i/out], 0)*y - residuals[i]) * complex(1/math.Sqrt(p.errors[i%out]), 0)
	}
	q, _, err := num.QR(mat.NewCDense(n, p.linear, units))
	if err != nil {
		return nil
	}
	thetas := r.proposals(r, p.thetas, residuals)
	gains := r.gains(thetas, q, mat.NewCDense(n, out, residuals))
	for _, k := range largest(gains, min(max(300/n, 1), 4)) {
		added := append(slices.Clone(p.thetas), thetas[k])
		if isReal(r.y) && imag(thetas[k]) != 0 { // a real response has its units in conjugate pairs
			added = append(added, cmplx.Conj(thetas[k]))
		}
		if next := r.refine(ctx, added, growthIterations); next != nil && (best == nil || r.criterion(next) > r.criterion(best)) {
			best = next
		}
	}
	return best
}

// gains returns the share of the residuals that each unit explains beyond the orthonormal columns q.
func (r *response) gains(thetas []complex128, q, residuals *mat.CDense) (gains []float64) {
	n, linear := q.Dims()
	known := append(num.Flatten(q.H()), num.Flatten(residuals.H())...)
	for chunk := range slices.Chunk(thetas, 64) {
		units, norms := make([]complex128, n*len(chunk)), make([]float64, len(chunk))
		r.fill(units, len(chunk), 0, 0, 0, chunk)
		for row := range slices.Chunk(units, len(chunk)) {
			for k, z := range row {
				norms[k] += power(z)
			}
		}
		products := linalg.ComplexProduct(known, units, linear+r.out, n, len(chunk))
		*r.work += 8 * float64(len(known)*len(chunk))
		for k, norm := range norms {
			var sums [2]float64 // of the products with q, and with the residuals
			for i := range linear + r.out {
				sums[min(i/linear, 1)] += power(products[i*len(chunk)+k])
			}
			gains = append(gains, sums[1]/(norm*(1+1e-12)-sums[0]))
		}
	}
	return gains
}

// prune drops the unit that would be missed least, while that raises the criterion. Early units
// often stand in for several later ones.
func (r *response) prune(ctx context.Context, p *projection) *projection {
	const tries = 3
	for limit := *r.work + allowance/6; len(p.thetas) > 1 && *r.work < limit && ctx.Err() == nil; {
		inverse, c := p.solve(num.Eye(p.linear), 0, p.linear), p.coefficients()
		spared := make([]float64, len(p.thetas))
		for k := range spared {
			for j, e := range p.errors {
				spared[k] -= power(c.At(k+1, j)) / e / math.Pow(linalg.Norm(num.Row(inverse, k+1)), 2)
			}
		}
		before := p
		for _, k := range largest(spared, tries) {
			if next := r.refine(ctx, slices.Delete(slices.Clone(p.thetas), k, k+1), 2*growthIterations); next != nil && r.criterion(next) > r.criterion(p) {
				p = next
				break
			}
		}
		if p == before {
			break
		}
	}
	return p
}

// fit returns the sum as a network. Its prior is as wide as its weights, and so holds none of them back.
func (g growth) fit(r *response, p *projection, on *samples) *fit {
	var w []complex128
	for _, theta := range p.thetas {
		weight, bias := g.unit(r, theta)
		w = append(w, weight, bias)
	}
	c := p.coefficients()
	for j := range on.out {
		w = append(append(w, num.Col(c, j)[1:]...), c.At(0, j))
	}
	net := must(cvnn.NewMLP(1).Dense(len(p.thetas), g.activation()).Dense(on.out, cvnn.Identity()).Build())
	f := &fit{family: g, on: on, net: must(net, net.SetWeights(w)), parameters: p.thetas, criterion: r.criterion(p)}
	f.Candidate = Candidate{Kind: g.name(), Units: len(p.thetas), Holomorphic: true, Score: f.criterion}
	f.precisions.Alpha = float64(len(w)) / linalg.Dot(w, w)
	for _, e := range p.errors {
		f.precisions.Beta = append(f.precisions.Beta, (float64(on.len()-p.linear)-float64(len(p.thetas))/float64(on.out))/e)
	}
	return f
}

func (g growth) repeat(ctx context.Context, s *search, f *fit, on *samples) *fit {
	if again := g.grow(ctx, s, on, f.Units+1, func(*fit) {}); again != nil || ctx.Err() != nil {
		return again
	}
	return (&layers{}).widen(ctx, s, nil, 0, on) // no unit paid
}

func (g growth) polish(ctx context.Context, s *search, f *fit, on *samples) *fit {
	if on.len() == f.on.len() && !s.series {
		return f
	}
	r := newResponse(g.basis, on, &s.spent)
	if p := r.refine(ctx, f.parameters, growthIterations); p != nil {
		return g.fit(r, p, on)
	}
	return nil
}

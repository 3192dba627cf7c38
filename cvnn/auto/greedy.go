package auto

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/num"
)

// correlated tells whether any output's residuals follow from their neighbours' far more than noise would.
func (r *response) correlated(residuals *mat.CDense) bool {
	order := largest(r.x, len(r.x))
	for j := range r.out {
		var lagged complex128
		for k, t := range order[1:] {
			lagged += residuals.At(t, j) * cmplx.Conj(residuals.At(order[k], j))
		}
		if cmplx.Abs(lagged) > 4/math.Sqrt(float64(len(r.x))) {
			return true
		}
	}
	return false
}

// criterion is Schwarz's estimate of the log evidence, with each output's noise estimated without bias.
// A unit that peaks between samples can fit one sample's noise and spoil its surroundings, so it costs more.
func (r *response) criterion(p *projection) float64 {
	n, units, out := float64(len(r.x)), float64(len(p.thetas)), float64(r.out)
	parameters := (units+1)*out + units
	cost := parameters
	if r.real { // the likelihood then counts twice, and so must the search for each unit
		cost += units
	}
	for _, theta := range p.thetas {
		if r.unresolved(r, theta) {
			cost += out + 1
		}
	}
	return -n*(p.misfit()+out*math.Log(math.Pi*math.E/(n-parameters/out))) - cost*math.Log(n)
}

// design returns the weighted columns of 1 and the units.
func (r *response) design(p *projection) *mat.CDense {
	units := make([]complex128, len(r.x)*p.linear)
	r.fill(units, p.linear, 1, 0, 0, p.thetas)
	for t, root := range r.roots {
		units[t*p.linear] = complex(root, 0)
	}
	return mat.NewCDense(len(r.x), p.linear, units)
}

// residuals returns the weighted ones, with each output's scaled to a norm of 1.
func (r *response) residuals(p *projection) *mat.CDense {
	residuals := num.MatMul(r.design(p), p.coefficients())
	values := residuals.RawCMatrix().Data
	for i, y := range r.y {
		values[i] = (complex(r.roots[i/r.out], 0)*y - values[i]) * complex(1/math.Sqrt(p.errors[i%r.out]), 0)
	}
	return residuals
}

// extend adds the proposal that explains most of the residuals, once the present units are
// projected out of it, and then moves all the units. On few samples it tries the best few.
func (r *response) extend(ctx context.Context, p *projection, residuals *mat.CDense) (best *projection) {
	q, _, err := num.QR(r.design(p))
	if err != nil {
		return nil
	}
	thetas := r.proposals(r, p.thetas, residuals.RawCMatrix().Data)
	gains := r.gains(thetas, q, residuals)
	for _, k := range largest(gains, min(max(300/len(r.x), 1), 4)) {
		added := append(slices.Clone(p.thetas), thetas[k])
		if r.real && imag(thetas[k]) != 0 { // a real response has its units in conjugate pairs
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
func (r *response) fit(p *projection, on *samples) *fit {
	var w []complex128
	axis := on.axis()
	for _, theta := range p.thetas {
		weight, bias := r.unit(r, theta)
		w = append(w, axis*weight, bias)
	}
	c := p.coefficients()
	for j := range on.out {
		w = append(append(w, num.Col(c, j)[1:]...), c.At(0, j))
	}
	net := must(cvnn.NewMLP(1).Dense(len(p.thetas), r.activation()).Dense(on.out, cvnn.Identity()).Build())
	f := &fit{family: growth{r.basis}, on: on, net: must(net, net.SetWeights(w)), parameters: p.thetas}
	f.Candidate = Candidate{Kind: r.name(), Units: len(p.thetas), Holomorphic: true, Score: r.criterion(p)}
	f.precisions.Alpha = float64(len(w)) / linalg.Dot(w, w)
	for _, e := range p.errors {
		f.precisions.Beta = append(f.precisions.Beta, (float64(on.len()-p.linear)-float64(len(p.thetas))/float64(on.out))/e)
	}
	return f
}

package bvp

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"example.com/cvnnlab/cvnn"
)

// equation turns the conditions of one kind of problem into those of a network. The solutions are equations.
type equation interface {
	outputs() int
	// prepare chooses the units, checks the balance and sets the corners' exponents and jumps.
	prepare(b *boundary, corners []corner) error
	// rows returns a site's conditions, in those units.
	rows(s site) []row
	// finish fixes what the conditions leave free, once the network is trained.
	finish(b *boundary)
	// base returns the part that the solver fills in.
	base() *field
}

// row is a cvnn.Condition without its inputs.
type row struct {
	factors    []cvnn.Jet
	target     float64
	derivative bool // it may be infinite at a corner
}

func apply(factors, y []cvnn.Jet) (sum float64) {
	for j, f := range factors {
		sum += real(f.Value*y[j].Value + f.First*y[j].First + f.Second*y[j].Second)
	}
	return sum
}

// node is a site with its share of the scaled boundary's length.
type node struct {
	site
	length float64
}

// nodes returns those of a Gauss rule on each side, of the given order or more on a long curve.
func (b *boundary) nodes(order int) (all []node) {
	for i := range b.sides {
		s := &b.sides[i]
		n := order * (1 + len(s.shares)/100)
		shares, weights := make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(shares, weights, 0, 1)
		for k, share := range shares {
			at := b.site(s, share)
			all = append(all, node{at, weights[k] * at.speed})
		}
	}
	return all
}

const gaussOrder = 64

// imbalance returns the integral of f over the scaled boundary, or 0 if that is small beside the
// integral of size or the error of the rule.
func (b *boundary) imbalance(f func(site) (value, size float64)) float64 {
	var sums [2]float64
	var total float64
	for i := range sums {
		for _, n := range b.nodes(gaussOrder - 17*i) {
			value, size := f(n.site)
			sums[i], total = sums[i]+value*n.length, total+size*n.length/2
		}
	}
	if math.Abs(sums[0]) <= 1e-6*total+3*math.Abs(sums[0]-sums[1]) {
		return 0
	}
	return sums[0]
}

package bvp

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// PlaneStress describes a thin plate, of Young's modulus young and Poisson's ratio poisson, within pieces that
// have Traction, Pressure, Displacement or Symmetry conditions. Any rigid motion that they allow is taken out.
func PlaneStress(young, poisson float64, pieces ...Piece) *Problem[Deformation] {
	p := elastic(Deformation{lambda: young * poisson / (1 - poisson*poisson), mu: young / (2 + 2*poisson), thin: true}, pieces)
	return p.require(young > 0 && linalg.Finite(young) && poisson > -1 && poisson <= 0.5,
		"PlaneStress needs a positive Young's modulus, and then a Poisson's ratio above -1 and at most 0.5, not %g and %g", young, poisson)
}

// PlaneStrain is like PlaneStress, for a section of a long body that cannot stretch along its length.
func PlaneStrain(young, poisson float64, pieces ...Piece) *Problem[Deformation] {
	p := elastic(Deformation{lambda: young * poisson / ((1 + poisson) * (1 - 2*poisson)), mu: young / (2 + 2*poisson)}, pieces)
	return p.require(young > 0 && linalg.Finite(young) && poisson > -1 && poisson < 0.5,
		"PlaneStrain needs a positive Young's modulus, and then a Poisson's ratio above -1 and below 0.5, not %g and %g", young, poisson)
}

// Elasticity is PlaneStrain, from the Lamé constants.
func Elasticity(lambda, mu float64, pieces ...Piece) *Problem[Deformation] {
	p := elastic(Deformation{lambda: lambda, mu: mu}, pieces)
	return p.require(mu > 0 && lambda+mu > 0 && linalg.Finite(lambda+mu), "the Lamé constants must be finite, with mu > 0 and lambda + mu > 0, not %g and %g", lambda, mu)
}

func elastic(material Deformation, pieces []Piece) *Problem[Deformation] {
	material.width = 2
	return newProblem(pieces, material, traction, displacement, symmetry)
}

// Deformation is a solution of plane elasticity. Outside the domain its values are NaN. It rests on the
// potentials φ and ψ of Kolosov and Muskhelishvili.
type Deformation struct {
	field
	lambda, mu float64
	thin       bool       // it is in plane stress
	rigid      motion     // is added to the displacement
	shift      complex128 // a displacement that is given somewhere, and is taken out of the data
	free       []motion
}

func (d *Deformation) kappa() float64 { return (d.lambda + 3*d.mu) / (d.lambda + d.mu) }

// Stress returns σxx, σyy and σxy. At a corner where they are infinite it gives large values that mean nothing.
func (d *Deformation) Stress(z complex128) (xx, yy, xy float64) {
	if d != nil {
		if at, inside := d.find(z); inside {
			s := stress(d.unit, d.stateAt(at))
			return s[0], s[1], s[2]
		}
	}
	return math.NaN(), math.NaN(), math.NaN()
}

func stress(unit float64, y state) [3]float64 {
	return [3]float64{unit * real(2*y[1]-y[3]), unit * real(2*y[1]+y[3]), unit * imag(y[3])}
}

// VonMises returns the equivalent stress. In plane strain it counts σzz = ν·(σxx + σyy).
func (d *Deformation) VonMises(z complex128) float64 {
	xx, yy, xy := d.Stress(z)
	zz := 0.0
	if d != nil && !d.thin {
		zz = d.lambda / (2 * (d.lambda + d.mu)) * (xx + yy)
	}
	return math.Sqrt(((xx-yy)*(xx-yy)+(yy-zz)*(yy-zz)+(zz-xx)*(zz-xx))/2 + 3*xy*xy)
}

// Displacement returns how far a point moves, as x + iy.
func (d *Deformation) Displacement(z complex128) complex128 {
	if d != nil {
		if at, inside := d.find(z); inside {
			return times(d.reach(), d.moved(d.stateAt(at))+d.rigid.at(at.z))
		}
	}
	return cmplx.NaN()
}

// Force returns the integral of the traction along the pieces, as x + iy: the force on what lies to their
// left, for each unit of thickness. On a support that is the reaction. The pieces need no conditions, and
// may cross the domain. It is NaN if they leave it, or end where the displacement jumps.
func (d *Deformation) Force(pieces ...Piece) complex128 {
	if d == nil {
		return cmplx.NaN()
	}
	change := d.change(pieces)
	return -1i * times(d.unit*d.size, change[0]+cmplx.Conj(change[2]))
}

// reach returns the unit of displacement.
func (d *Deformation) reach() float64 { return d.unit * d.size / (2 * d.mu) }

func (d *Deformation) moved(y state) complex128 { return times(d.kappa(), y[0]) - cmplx.Conj(y[2]) }

// rows counts each error by the larger of its effects on the stress and on the displacement. One in the
// traction bends a slender part as a load would that reached to the nearest corner.
func (d *Deformation) rows(s spot, of sizes) (rows []row) {
	lever := s.slenderness() / 2
	loaded := (1 + lever*lever) * max(s.fade/of.stress, s.distance/of.value)
	moved := max(1/of.value, 1/(of.stress*max(s.corner.scale, min(s.distance, s.thickness))))
	for i, along := range [2]complex128{s.normal, 1i * s.normal} {
		if s.side.kind == displacement || s.side.kind == symmetry && i == 0 {
			rows = append(rows, row{state{0: times(d.kappa(), cmplx.Conj(along)), 2: -along}, dot(along, s.data-d.shift) / d.reach(), moved})
		} else {
			rows = append(rows, row{state{1: complex(2*dot(along, s.normal), 0), 3: -along * s.normal}, dot(along, s.data) / d.unit, loaded})
		}
	}
	// A small displacement can hide a large strain, just where a cut meets a hole and the stress peaks.
	if s.side.kind == symmetry && s.side.shape == "segment" {
		rows = append(rows, row{state{1: complex(0, d.kappa()+1), 3: -1i * s.normal * s.normal}, 0, s.fade / of.stress / 4})
	}
	return rows
}

func (d *Deformation) directions(in *input) []weights {
	if kappa := complex(d.kappa(), 0); in.circles() { // the displacement has one value
		return []weights{{1, -kappa}, {1i, 1i * kappa}}
	}
	return []weights{{1, 0}, {1i, 0}, {0, 1}, {0, 1i}}
}

func (d *Deformation) read(s spot, y state) reading {
	return reading{d.moved(y) + d.rigid.at(s.z), stress(s.fade, y)}
}

// sizes gives a body that moves with no stress a size for it, above rounding.
func (*Deformation) sizes(found sizes) sizes {
	return sizes{found.value, max(found.stress, 1e-4*found.value)}
}

func (d *Deformation) prepare(b *boundary, corners []corner) error {
	nodes := b.nodes(gaussOrder)
	d.free = freeMotions(nodes)
	for _, m := range d.free {
		work := func(m motion) float64 {
			return b.imbalance(func(s site) (float64, float64) { return dot(m.at(s.z), s.data), cmplx.Abs(s.data) })
		}
		if work(m) != 0 {
			force := complex(work(motion{shift: 1}), work(motion{shift: 1i}))
			return fmt.Errorf("bvp: the loads do not balance, and nothing holds the body against them: they add up to the force %.6g and the moment %.6g about %.6g",
				times(b.size, force), b.size*b.size*work(motion{turn: 1}), b.centre)
		}
	}
	if i := slices.IndexFunc(nodes, func(n node) bool { return n.side.kind == displacement }); i >= 0 {
		d.shift = nodes[i].data
	}
	for _, n := range nodes {
		switch n.side.kind {
		case displacement:
			n.data = times(2*d.mu/b.size, n.data-d.shift)
		case symmetry:
			n.data = complex(2*d.mu/b.size*dot(n.normal, d.shift), 0)
		}
		d.unit = max(d.unit, cmplx.Abs(n.data))
	}
	if d.unit == 0 {
		d.unit = 1
	}
	for i := range corners {
		d.describe(&corners[i], b.site(corners[i].before, 1), b.site(corners[i].after, 0), 1e-8+1e3*b.rounding())
	}
	return nil
}

// describe sets a corner's exponents and kind, from the sites on each side of it.
func (d *Deformation) describe(c *corner, before, after site, noise float64) {
	if c.angle > 1e-3 {
		c.exponents = roots(d.wedge(c.angle, c.before.kind, c.after.kind))
	}
	if before.side.kind == displacement || after.side.kind == traction {
		before, after = after, before // a traction comes first, and a displacement last
	}
	// The misfit is what keeps the two conditions from being those of one stress and one displacement.
	misfit := dot(before.data, after.normal) - dot(after.data, before.normal)
	switch [2]kind{before.side.kind, after.side.kind} {
	case [2]kind{displacement, displacement}:
		c.jumps, misfit = cmplx.Abs(before.data-after.data) > noise*d.reach(), math.Inf(1)
	case [2]kind{symmetry, displacement}:
		c.jumps, misfit = math.Abs(dot(after.data, before.normal)) > noise*d.reach(), math.Inf(1)
	case [2]kind{traction, displacement}:
		misfit = math.Inf(1)
	case [2]kind{traction, traction}:
		if math.Abs(c.angle-math.Pi) < 0.1 {
			misfit = cmplx.Abs(before.data - after.data)
		}
	}
	c.singular = !c.seamless && (math.Abs(misfit) > noise*d.unit || len(c.exponents) > 0 && real(c.exponents[0]) < 1)
}

// wedge returns the function whose zeros are the exponents at a corner (Williams, 1952). Symmetry
// mirrors the wedge.
func (d *Deformation) wedge(angle float64, one, other kind) func(complex128) complex128 {
	alpha, kappa := complex(angle, 0), complex(d.kappa(), 0)
	count := map[kind]int{one: 1}
	count[other]++
	mirrors, held := count[symmetry], count[displacement]
	return func(e complex128) complex128 {
		sin, edge := cmplx.Sin(e*alpha), e*cmplx.Sin(alpha)
		switch {
		case mirrors == 2:
			return cmplx.Sin((e+1)*alpha) * cmplx.Sin((e-1)*alpha)
		case mirrors == 1 && held == 1:
			return kappa*cmplx.Sin(2*e*alpha) - e*cmplx.Sin(2*alpha)
		case mirrors == 1:
			return cmplx.Sin(2*e*alpha) + e*cmplx.Sin(2*alpha)
		case held == 2:
			return kappa*kappa*sin*sin - edge*edge
		case held == 1:
			return kappa*sin*sin + edge*edge - (kappa+1)*(kappa+1)/4
		}
		return sin*sin - edge*edge
	}
}

func (d *Deformation) finish(nodes []node) {
	if d.rigid = (motion{shift: times(1/d.reach(), d.shift)}); d.free == nil {
		return
	}
	for _, n := range nodes {
		moved := d.moved(d.stateAt(n.place))
		for _, m := range d.free {
			d.rigid = d.rigid.plus(-n.length*dot(m.at(n.z), moved), m)
		}
	}
}

func (d *Deformation) clone() equation { return new(*d) }

func (d *Deformation) assign(from equation) { *d = *from.(*Deformation) }

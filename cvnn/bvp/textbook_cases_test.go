package bvp_test

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/integrate/quad"

	"example.com/cvnnlab/cvnn/bvp"
)

// problem is one from a textbook or a paper, with a known value.
type problem struct {
	name          string
	known, within float64 // within is relative, and allows for the known value's own error
	source        string
	solve         solver
}

type solver func(ctx context.Context, tolerance float64) (float64, *bvp.Report, error)

var textbook = []problem{
	{"motz", 401.162453745234, 1e-5, "the first coefficient of its series, as published", motz()},
	{"siam10", 3.8375879792512e-7, 1e-3, "SIAM 100-digit challenge, problem 10", siam()},
	{"torsion-square", 0.140577014955154, 1e-5, "Saint-Venant's series", torsion(0, 1, 1+1i, 1i)},
	{"torsion-triangle", math.Sqrt(3) / 80, 1e-5, "closed form", torsion(0, 1, cmplx.Rect(1, math.Pi/3))},
	{"torsion-L", 0.8563032107, 1e-5, "a lightning solver, finite elements", torsion(0, 2, 2+1i, 1+1i, 1+2i, 2i)},
	{"torsion-I-200x100", 77258.857, 1e-5, "a lightning solver, finite elements", torsion(0, 100, 100+10i, 53+10i, 53+190i, 100+190i, 100+200i, 200i, 190i, 47+190i, 47+10i, 10i)},
	{"modulus-trapezoid", 1.279261571171, 1e-5, "a lightning solver", resistance(0, 2, 0, 1, 1+2i, 1i)},
	{"resistor-L", 2.55852314236, 1e-5, "a lightning solver", resistance(1, 4, 0, 2, 2+1i, 1+1i, 1+2i, 2i)},
	{"resistor-slot", 2.4755945, 1e-5, "finite elements", resistance(1, 7, 0, 2, 2+1i, 1.01+1i, 1.01+0.5i, 0.99+0.5i, 0.99+1i, 1i)},
	{"resistor-thin-L-100", 198.5587288, 1e-5, "2·99 + 1 - 2·ln 2/π squares", resistance(1, 4, 0, 100, 100+1i, 1+1i, 1+100i, 100i)},
	{"hexagon", polygonRadius(6), 1e-5, "conformal radius, closed form", conformalRadius(star(6, 1))},
	{"pentagram", 0.451905724649454, 1e-5, "Schwarz-Christoffel integral", conformalRadius(star(10, (3-math.Sqrt(5))/2))},
	{"nafems-T4", 18.253756537, 1e-5, "NAFEMS gives 18.3", t4()},
	{"cook", 23.967741, 1e-5, "a lightning solver, and finite elements to 3e-7", cook()},
	{"kirsch-4", 3, 1e-5, "closed form", kirsch(4)},
	{"lame-SI-far", 100e6 * 5 / 3, 1e-5, "closed form; metres and pascals, 5 km from the origin", lame(5000 + 3000i)},
	{"cantilever-10", 0.191620466, 1e-5, "finite elements", cantilever(10)},
	{"cantilever-100", 190.4597, 1e-5, "finite elements", cantilever(100)},
	{"uniform-load-10", 7.21e-3, 5e-3, "beam theory with shear, to 0.5%", uniformLoad(10)},
	{"uniform-load-20", 0.1146, 3e-3, "beam theory with shear, to 0.2%", uniformLoad(20)},
	{"edge-crack", 2.82458, 1e-5, "K/σ√(πa) at a/W = 0.5; finite elements", crack(0.5, 1, 2, false)},
	{"pihnn-crack", 1.045202, 1e-5, "finite elements; PIHNN's straight_crack example gives 1.852/√π", crack(1, 4, 6, true)},
	{"pihnn-rail", -0.670326, 5e-3, "ux at (10, 4.43003) in PIHNN's rail_section.rpt", rail()},
	{"pihnn-plate", 4.80127, 6e-3, "σxx at the hole in PIHNN's plate_hole.rpt, a coarse value", plate()},
	{"narrow-electrode", 6.34384803353, 1e-5, "Fourier series", electrode(0.002)},
	{"pushed-beam-30", 34.9188317, 1e-5, "finite elements", pushed(30)},
	{"pushed-beam-300", 0.35, 1e-3, "beam theory, to 0.05%", pushed(300)},
	{"pushed-beam-500", 0.126, 1e-3, "beam theory, to 0.05%", pushed(500)},
	{"small-contact", 3 - 2/math.Pi*math.Log(math.Sin(math.Pi*1e-4/2)), 1e-5, "closed form", resistance(0, 3, 0, 1e-4, 1, 1+3i, 3i)},
	{"electrode-as-piece", 6.34384803353, 1e-5, "Fourier series", electrodePiece()},
}

func laplace(pieces []bvp.Piece, read func(*bvp.Potential) float64) solver {
	return func(ctx context.Context, tolerance float64) (float64, *bvp.Report, error) {
		u, err := bvp.Laplace(pieces...).Tolerance(tolerance).Solve(ctx)
		if u == nil {
			return 0, nil, err
		}
		return read(u), &u.Report, err
	}
}

func planeStress(e, nu float64, pieces []bvp.Piece, read func(*bvp.Deformation) float64) solver {
	return elastic(e*nu/(1-nu*nu), e/(2+2*nu), pieces, read)
}

func elastic(lambda, mu float64, pieces []bvp.Piece, read func(*bvp.Deformation) float64) solver {
	return func(ctx context.Context, tolerance float64) (float64, *bvp.Report, error) {
		d, err := bvp.Elasticity(lambda, mu, pieces...).Tolerance(tolerance).Solve(ctx)
		if d == nil {
			return 0, nil, err
		}
		return read(d), &d.Report, err
	}
}

// polygonOf returns the sides, each with the condition that give puts on it.
func polygonOf(v []complex128, give func(i int, side bvp.Piece, normal complex128) bvp.Piece) (sides []bvp.Piece) {
	for i, a := range v {
		b := v[(i+1)%len(v)]
		sides = append(sides, give(i, bvp.Segment(a, b), cmplx.Rect(1, cmplx.Phase(b-a)-math.Pi/2)))
	}
	return sides
}

func held(a, b complex128, u float64) bvp.Piece { return bvp.Segment(a, b).Dirichlet(bvp.Constant(u)) }
func mirror(a, b complex128) bvp.Piece          { return bvp.Segment(a, b).Symmetry() }
func loaded(a, b, t complex128) bvp.Piece       { return bvp.Segment(a, b).Traction(bvp.Constant(t)) }
func free(a, b complex128) bvp.Piece            { return loaded(a, b, 0) }
func moved(a, b, u complex128) bvp.Piece        { return bvp.Segment(a, b).Displacement(bvp.Constant(u)) }

// along integrates f over a segment, with points that crowd towards its ends.
func along(a, b complex128, f func(complex128) float64) float64 {
	return cmplx.Abs(b-a) * quad.Fixed(func(t float64) float64 {
		return f(a+complex(t*t*t*(10-15*t+6*t*t), 0)*(b-a)) * 30 * t * t * (1 - t) * (1 - t)
	}, 0, 1, 100, nil, 0)
}

func yy(d *bvp.Deformation, z complex128) float64 { _, yy, _ := d.Stress(z); return yy }

func motz() solver {
	pieces := []bvp.Piece{held(-1, 0, 0), mirror(0, 1), held(1, 1+1i, 500), mirror(1+1i, -1+1i), mirror(-1+1i, -1)}
	return laplace(pieces, func(u *bvp.Potential) float64 {
		mode := func(t float64) float64 { return u.Value(cmplx.Rect(0.25, t)) * math.Cos(t/2) }
		return 4 / math.Pi * quad.Fixed(mode, 0, math.Pi, 60, nil, 0)
	})
}

func siam() solver {
	pieces := []bvp.Piece{held(0, 10, 0), held(10, 10+1i, 1), held(10+1i, 1i, 0), held(1i, 0, 1)}
	return laplace(pieces, func(u *bvp.Potential) float64 { return u.Value(5 + 0.5i) })
}

// torsion gives the torsion constant, from the warping function.
func torsion(v ...complex128) solver {
	var centre complex128
	for _, z := range v {
		centre += z / complex(float64(len(v)), 0)
	}
	flux := func(z, n complex128) float64 { return imag((z - centre) * cmplx.Conj(n)) }
	pieces := polygonOf(v, func(_ int, s bvp.Piece, n complex128) bvp.Piece {
		return s.Neumann(func(z complex128) float64 { return flux(z, n) })
	})
	return laplace(pieces, func(w *bvp.Potential) (j float64) {
		for i, a := range v {
			b := v[(i+1)%len(v)]
			n := cmplx.Rect(1, cmplx.Phase(b-a)-math.Pi/2)
			j += along(a, b, func(z complex128) float64 {
				x, y := real(z-centre), imag(z-centre)
				return (x*x*x*real(n)+y*y*y*imag(n))/3 - w.Value(z)*flux(z, n)
			})
		}
		return j
	})
}

// resistance gives that between two sides, in squares.
func resistance(low, high int, v ...complex128) solver {
	pieces := polygonOf(v, func(i int, s bvp.Piece, _ complex128) bvp.Piece {
		switch i {
		case low:
			return s.Dirichlet(bvp.Constant(0.0))
		case high:
			return s.Dirichlet(bvp.Constant(1.0))
		}
		return s.Symmetry()
	})
	return laplace(pieces, func(u *bvp.Potential) float64 {
		return 1 / math.Abs(u.Conjugate(v[(high+1)%len(v)])-u.Conjugate(v[high]))
	})
}

// star returns n vertices, every second one at the inner radius.
func star(n int, inner float64) (v []complex128) {
	for k := range n {
		v = append(v, cmplx.Rect([]float64{1, inner}[k%2], 2*math.Pi*float64(k)/float64(n)))
	}
	return v
}

func polygonRadius(n float64) float64 {
	return n * math.Gamma(1-1/n) / (math.Gamma(1/n) * math.Gamma(1-2/n))
}

func conformalRadius(v []complex128) solver {
	pieces := polygonOf(v, func(_ int, s bvp.Piece, _ complex128) bvp.Piece {
		return s.Dirichlet(func(z complex128) float64 { return math.Log(cmplx.Abs(z)) })
	})
	return laplace(pieces, func(u *bvp.Potential) float64 { return math.Exp(u.Value(0)) })
}

func t4() solver {
	cooled := func(a, b complex128) bvp.Piece { return bvp.Segment(a, b).Robin(750, 52, bvp.Constant(0.0)) }
	pieces := []bvp.Piece{held(0, 0.6, 100), cooled(0.6, 0.6+1i), cooled(0.6+1i, 1i), mirror(1i, 0)}
	return laplace(pieces, func(u *bvp.Potential) float64 {
		return u.Value(0.6 + 0.2i)
	})
}

func cook() solver {
	pieces := []bvp.Piece{free(0, 48+44i), loaded(48+44i, 48+60i, 1i/16), free(48+60i, 44i), moved(44i, 0, 0)}
	return planeStress(1, 1.0/3, pieces, func(d *bvp.Deformation) float64 {
		return imag(d.Displacement(48 + 52i))
	})
}

// kirsch loads a quarter plate with the exact tractions of an infinite one, whose hole has the radius 1.
func kirsch(w complex128) solver {
	stress := func(z complex128) (xx, yy, xy float64) {
		r, t := cmplx.Polar(z)
		a, c2, c4, s2, s4 := 1/(r*r), math.Cos(2*t), math.Cos(4*t), math.Sin(2*t), math.Sin(4*t)
		return 1 - a*(1.5*c2+c4) + 1.5*a*a*c4, -a*(c2/2-c4) - 1.5*a*a*c4, -a*(s2/2+s4) + 1.5*a*a*s4
	}
	pieces := []bvp.Piece{
		mirror(1, w),
		bvp.Segment(w, w+w*1i).Traction(func(z complex128) complex128 { xx, _, xy := stress(z); return complex(xx, xy) }),
		bvp.Segment(w+w*1i, w*1i).Traction(func(z complex128) complex128 { _, yy, xy := stress(z); return complex(xy, yy) }),
		mirror(w*1i, 1i), bvp.Arc(0, 1, math.Pi/2, 0).Traction(bvp.Constant(0i)),
	}
	return planeStress(210e3, 0.3, pieces, func(d *bvp.Deformation) float64 { xx, _, _ := d.Stress(1i); return xx })
}

func lame(c complex128) solver {
	pieces := []bvp.Piece{
		mirror(c+0.05, c+0.1), bvp.Arc(c, 0.1, 0, math.Pi/2).Traction(bvp.Constant(0i)), mirror(c+0.1i, c+0.05i),
		bvp.Arc(c, 0.05, math.Pi/2, 0).Traction(func(z complex128) complex128 { return 100e6 * (z - c) / 0.05 }),
	}
	return planeStress(210e9, 0.3, pieces, func(d *bvp.Deformation) float64 { return yy(d, c+0.05) })
}

// cantilever gives the tip's deflection, of steel 10 mm deep under a shear of 1 MPa.
func cantilever(slenderness complex128) solver {
	l := 10 * slenderness
	pieces := []bvp.Piece{free(0, l), loaded(l, l+10i, -1i), free(l+10i, 10i), moved(10i, 0, 0)}
	return planeStress(210e3, 0.3, pieces, func(d *bvp.Deformation) float64 {
		return -imag(d.Displacement(l + 5i))
	})
}

// uniformLoad gives the tip's deflection, of a steel cantilever 10 mm deep under 0.01 MPa.
func uniformLoad(slenderness complex128) solver {
	l := 10 * slenderness
	pieces := []bvp.Piece{free(0, l), free(l, l+10i), loaded(l+10i, 10i, -0.01i), moved(10i, 0, 0)}
	return planeStress(210e3, 0.3, pieces, func(d *bvp.Deformation) float64 { return -imag(d.Displacement(l + 5i)) })
}

// pushed gives the bending stress at a quarter of a beam whose guided end is moved by 1 mm.
func pushed(slenderness complex128) solver {
	l := 10 * slenderness
	pieces := []bvp.Piece{free(0, l), moved(l, l+10i, -1i), free(l+10i, 10i), moved(10i, 0, 0)}
	return planeStress(210e3, 0.3, pieces, func(d *bvp.Deformation) float64 { xx, _, _ := d.Stress(l/4 + 10i); return xx })
}

// crack gives K/σ√(πa), from the opening near the tip.
func crack(a, w, h complex128, central bool) solver {
	left := free(h*1i, 0)
	if central {
		left = mirror(h*1i, 0)
	}
	pieces := []bvp.Piece{free(0, a), mirror(a, w), free(w, w+h*1i), loaded(w+h*1i, h*1i, 1i), left}
	return planeStress(1, 0.3, pieces, func(d *bvp.Deformation) float64 {
		k := func(r float64) float64 { return imag(d.Displacement(a-complex(r, 0))) / 4 * math.Sqrt(2*math.Pi/r) }
		return (2*k(1e-3) - k(2e-3)) / math.Sqrt(math.Pi*real(a))
	})
}

func plate() solver {
	pieces := []bvp.Piece{
		mirror(1, 2.5), loaded(2.5, 2.5+2.5i, 1), free(2.5+2.5i, 2.5i), mirror(2.5i, 1i),
		bvp.Arc(0, 1, math.Pi/2, 0).Traction(bvp.Constant(0i)),
	}
	return elastic(1, 1, pieces, func(d *bvp.Deformation) float64 { xx, _, _ := d.Stress(1i); return xx })
}

// rail has the dimensions of PIHNN's rail section.
func rail() solver {
	const q = math.Pi / 4
	v45, v135 := cmplx.Rect(1, q), cmplx.Rect(1, 3*q)
	c1 := -3 + 4i
	z1 := c1 + 3*v45
	z2 := z1 + 2*v135
	c2 := z2 + 3*v45
	z3 := c2 - 3
	c3 := z3 + 8
	c4 := c3 - 6*v135
	z4 := c4 - 3
	c5 := z4 + 0.5 - 0.41i
	top := complex(10, imag(c5)-0.5)
	arc := func(c complex128, r, from, to float64) bvp.Piece {
		return bvp.Arc(c, r, from*q, to*q).Traction(bvp.Constant(0i))
	}
	pieces := []bvp.Piece{
		moved(0, 10, 0), free(10, top), free(top, c5-0.5i), arc(c5, 0.5, 6, 4), free(z4-0.41i, z4), arc(c4, 3, 4, 3),
		arc(c3, 3, -1, 0), free(z3+11, z3+11+2i), loaded(z3+11+2i, z3+2i, -1i), free(z3+2i, z3), arc(c2, 3, 4, 5),
		free(z2, z1), arc(c1, 3, 1, 0), free(4i, 0),
	}
	return elastic(1, 1, pieces, func(d *bvp.Deformation) float64 {
		return real(d.Displacement(10 + 4.43003i))
	})
}

// patch is 1 within a width about a centre, as an engineer's if statement has it.
func patch(z complex128, centre, width float64) float64 {
	if math.Abs(real(z)-centre) < width/2 {
		return 1
	}
	return 0
}

// electrode gives the potential 0.01 above a narrow one at 100 V, in a grounded unit square.
func electrode(width float64) solver {
	pieces := []bvp.Piece{
		bvp.Segment(0, 1).Dirichlet(func(z complex128) float64 { return 100 * patch(z, 0.4, width) }),
		held(1, 1+1i, 0), held(1+1i, 1i, 0), held(1i, 0, 0),
	}
	return laplace(pieces, func(u *bvp.Potential) float64 { return u.Value(0.4 + 0.01i) })
}

func electrodePiece() solver {
	pieces := []bvp.Piece{held(0, 0.399, 0), held(0.399, 0.401, 100), held(0.401, 1, 0), held(1, 1+1i, 0), held(1+1i, 1i, 0), held(1i, 0, 0)}
	return laplace(pieces, func(u *bvp.Potential) float64 { return u.Value(0.4 + 0.01i) })
}

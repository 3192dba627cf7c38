package bvp_test

import (
	"bytes"
	"encoding/gob"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"testing"

	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/testkit"
)

func steppedL() *bvp.Problem[bvp.Potential] {
	return bvp.Laplace(polygon(func(i int, side bvp.Piece) bvp.Piece { return side.Dirichlet(bvp.Constant(float64(i / 3))) }, shapeL...)...).Poles(2 + 2i)
}

func TestSolutionsComeBackToTheBit(t *testing.T) {
	const z = 0.7 + 1.2i
	path := filepath.Join(t.TempDir(), "solution.json")
	heat := testkit.Must(steppedL().MaxIterations(10).Solve(t.Context()))
	testkit.Check(t, heat.Save(path))
	if back := testkit.Must(bvp.LoadPotential(path)); back.Value(z) != heat.Value(z) || back.Conjugate(z) != heat.Conjugate(z) || !reflect.DeepEqual(back.Report, heat.Report) {
		t.Errorf("saved %v, loaded %v", heat, back)
	}
	testkit.WantError(t, testkit.ErrorOf(bvp.LoadDeformation(path)), "use LoadPotential", path)

	disc := testkit.Must(bvp.Elasticity(1, 2, bvp.Arc(1i, 1, 0, 2*math.Pi).Traction(func(z complex128) complex128 { return cmplx.Conj(z - 1i) })).MaxIterations(5).Solve(t.Context()))
	var buffer bytes.Buffer
	var back *bvp.Deformation
	testkit.Check(t, gob.NewEncoder(&buffer).Encode(disc))
	if testkit.Check(t, gob.NewDecoder(&buffer).Decode(&back)); back.Displacement(z) != disc.Displacement(z) {
		t.Errorf("saved %v, loaded %v", disc.Displacement(z), back.Displacement(z))
	}
	testkit.WantError(t, new(bvp.Potential).Save(path), "no solution")
}

func TestGoldenSolutionsOpen(t *testing.T) {
	heat := testkit.Must(bvp.LoadPotential("testdata/potential_v1.json"))
	near(t, "u on the diagonal", heat.Value(0.9+0.9i), 0.5, heat.BoundaryError)
	xx, _, _ := testkit.Must(bvp.LoadDeformation("testdata/deformation_v1.json")).Stress(1i)
	near(t, "σxx", xx, lameA+lameB, 1e-6)
	_, pin := lug()
	pinned := testkit.Must(bvp.LoadDeformation("testdata/deformation_v2.json"))
	near(t, "the reaction's error", cmplx.Abs(pinned.Force(pin)+2+1i), 0, 2*pinned.RelativeError)
}

func TestHolesAndPlaneStressComeBack(t *testing.T) {
	p, pin := lug()
	path := filepath.Join(t.TempDir(), "lug.json")
	for _, s := range []*bvp.Deformation{testkit.Must(p.Tolerance(0.1).Solve(t.Context())), testkit.Must(p.Hidden(3).MaxIterations(2).Solve(t.Context()))} {
		testkit.Check(t, s.Save(path))
		if back := testkit.Must(bvp.LoadDeformation(path)); back.VonMises(2+1i) != s.VonMises(2+1i) || back.Force(pin) != s.Force(pin) || back.Contains(1+1i) || !reflect.DeepEqual(back.Report, s.Report) {
			t.Errorf("saved %v, loaded %v", s, back)
		}
	}
}

func TestASolutionOfVersion1CanBeSavedAgain(t *testing.T) {
	old, back := testkit.Must(bvp.LoadPotential("testdata/potential_v1.json")), new(bvp.Potential)
	if testkit.Check(t, back.UnmarshalBinary(testkit.Must(old.MarshalBinary()))); back.Value(0.3+1.2i) != old.Value(0.3+1.2i) {
		t.Errorf("saved %v, loaded %v", old, back)
	}
}

func TestDamagedSolutionsAreRefused(t *testing.T) {
	text := testkit.Must(os.ReadFile("testdata/potential_v1.json"))
	unsigned := regexp.MustCompile(`"sha256": "\w+",`).ReplaceAll(text, nil)
	for phrase, damaged := range map[string][]byte{
		"damaged":                text[:len(text)/2],
		"checksum":               bytes.Replace(text, []byte(`"unit": `), []byte(`"unit": -`), 1),
		"do not make a solution": bytes.Replace(unsigned, []byte(`"unit": `), []byte(`"unit": -`), 1),
		"does not fit":           bytes.Replace(unsigned, []byte(`"inputs": [`), []byte(`"inputs": [{"at": [0, 0], "exponent": [1, 0], "size": 1},`), 1),
	} {
		testkit.WantError(t, testkit.ErrorOf(bvp.LoadPotential(testkit.File(t, "s.json", string(damaged)))), phrase)
	}
}

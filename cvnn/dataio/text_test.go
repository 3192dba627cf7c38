package dataio

import (
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	. "example.com/cvnnlab/internal/testkit"
)

func TestCells(t *testing.T) {
	for text, want := range map[string]complex128{
		"(1+2j)": 1 + 2i, "1+2i": 1 + 2i, "1 + 2im": 1 + 2i, "-2j": -2i, "3": 3, "(1e+03-2E-1i)": 1000 - 0.2i,
		"1.0f0 - 2.5f1im": 1 - 25i, "1+-2j": 1 - 2i, "-1e-2j": -0.01i, "+.5": 0.5, "1.5D2": 150, "1+2*I": 1 + 2i,
		"1+j": 1 + 1i, "-2.5-i": -2.5 - 1i, "0.1250-100": 0.125e-100,
	} {
		if got, ok := source.ParseComplex(text); !ok || got != want {
			t.Errorf("%q gives %v, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "i", "j", "im", "1 -2j", "1+2", "2j+1", "0x10", "1_000", "1e999", "(1+2j", "1e+j", "--1", "(3)"} {
		if got, ok := source.ParseComplex(text); ok {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestSpellingsOfOneSignal(t *testing.T) {
	const clean = "I,Q\n1.5,2\n-3,0.25\n"
	utf16 := func(e unicode.Endianness, bom unicode.BOMPolicy) string {
		return Must(unicode.UTF16(e, bom).NewEncoder().String(clean))
	}
	for text, opts := range map[string][]Option{
		clean: nil, "\ufeff" + clean: nil, strings.ReplaceAll(clean, "\n", "\r"): nil,
		utf16(unicode.LittleEndian, unicode.UseBOM): nil, utf16(unicode.BigEndian, unicode.IgnoreBOM): nil,
		"Mesure \xe0 25 \xb0C\n\nq;i\n2;1,5\n;\n0,25;-3\n":      nil,
		"sep=;\nx_im;x_re;\n2;1,5;\n0,25;−3;\n":                 nil,
		"Rate,1000\nUnit,V\nReal,Imag\n1.5,2\n# note\n-3,0.25":  nil,
		",Re(z),Im(z)\n0,1.5,2\n1,-3,0.25\n":                    nil,
		"\"I (V)\",\"Q (V)\"\n\"1,5\",\"2\"\n\"-3\",\"0,25\"\n": nil,
		"Run 3 of the sweep\n  1.5 + 2i\n -3 + 0.25i # last\n":  nil,
		"1.5 + 2.0im\t-3.0 + 0.25im\n":                          nil,
		"1.5 + 2i   -3 + 0.25i\n":                               nil,
		"1,5+2i\n-3+0,25i\n":                                    nil,
		"1.5 2\n-3\t0.25\n":                                     {Pairs()},
		"t,xRe,kind,xIm\n0,1.5,a b,2\n1,-3,c,0.25\n":            {Columns("x")},
		"t,I1,Q1\n0,1.5,2\n1,-3,0.25\n":                         {Columns("q1", "i1")},
		"1,2\nI,Q\nV,V\n1.5,2\n-3,0.25\n":                       {SkipRows(3), Pairs()},
		"0\n(1.5+2j)\n(-3+0.25j)\n":                             nil,
	} {
		if s, err := ReadSignal(File(t, "x.csv", text), opts...); err != nil || !slices.Equal(s, []complex128{1.5 + 2i, -3 + 0.25i}) {
			t.Errorf("%q gives %v, %v", text, s, err)
		}
	}
}

func TestPolar(t *testing.T) {
	for _, text := range []string{"Phase (deg),Magnitude (V)\n90,2\n", "2 90\n", "s_abs,s_angle_deg\n2,90\n"} {
		if s := Must(ReadSignal(File(t, "x.csv", text), Polar(Degrees))); len(s) != 1 || cmplx.Abs(s[0]-2i) > 1e-15 {
			t.Errorf("%q gives %v", text, s)
		}
	}
	WantError(t, ErrorOf(ReadSignal(File(t, "x.csv", "mag,phase\n-3,1\n"), Polar(Radians))), "decibels")
}

func TestNothingIsLostInSilence(t *testing.T) {
	for text, want := range map[string]string{
		"I,Q\n1,2\n3,x\n":          `row 3, column 2: "x" is not a number`,
		"I,Q\n1,x\n3,4\n5,6\n":     "row 2, column 2",
		"1.5,2x\n3,4\n5,6\n":       "row 1, column 2",
		"1.2.3\n3\n5\n":            "row 1, column 1",
		"I,Q\nn/a,n/a\n3,4\n":      "row 2, column 1",
		"I,Q\nbad,worse\n3,4\n":    "row 1 looks like a header",
		"I,Q\n1,2\n#N/A,#N/A\n":    "row 3, column 1",
		"I,Q\n1,2\n3\n4,5\n":       "row 3, column 2: the cell is empty",
		"I,Q\n1\n2.5,3\n4,5\n":     "row 2, column 2: the cell is empty",
		",2.5\n3,4\n5,6\n":         "row 1, column 1: the cell is empty",
		"I,Q\n1,2\n3,4\n5,6,7\n":   "row 4, column 3",
		"I,Q\n1,2\nnan,4\n":        "AllowNaN",
		"I,Q\n1+2i,2\n":            "already complex",
		"I\n1.5\n":                 "no header matches it",
		"x_re,y_im\n1,2\n":         "RealColumns",
		"1,5\n2,25\n":              "Delimiter(',') or Decimal(',')",
		"1,234\t2\n5\t6\n":         "group thousands",
		"1,5;2\n1.5;2\n":           "different decimal marks",
		"0,1\n0.5,0.25\n":          "Header(false) or Header(true)",
		"I,Q\n":                    "no data follows",
		"x,kind\n1,cat\n2,dog\n":   "Columns leaves out",
		"# only a comment\n\n,,\n": "no rows",
	} {
		WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", text))), "x.csv", want)
	}
	path := File(t, "x.csv", "I,Q\n1,2\n")
	WantError(t, ErrorOf(ReadMatrix(path, Columns("I"))), "half of", "RealColumns")
	WantError(t, ErrorOf(ReadMatrix(path, Columns("z"))), `no column "z"`)
}

func TestOptionsSettleAmbiguity(t *testing.T) {
	for _, c := range []struct {
		text string
		opt  Option
		want []complex128
	}{
		{"1,5\n2,25\n", Decimal(','), []complex128{1.5, 2.25}},
		{"1,5\n2,25\n", Delimiter(','), []complex128{1, 5, 2, 25}},
		{"1,234\t2.5\n", Decimal('.'), []complex128{1234, 2.5}},
		{"1.234;2,5\n", Decimal(','), []complex128{1234, 2.5}},
		{"0,1\n0.5,0.25\n", Header(true), []complex128{0.5, 0.25}},
		{"0,1\n0.5,0.25\n", Header(false), []complex128{0, 1, 0.5, 0.25}},
		{"I,Q\n1,2\n", RealColumns(), []complex128{1, 2}},
	} {
		if m, err := ReadMatrix(File(t, "x.csv", c.text), c.opt); err != nil || !slices.Equal(m.RawCMatrix().Data, c.want) {
			t.Errorf("%q gives %v, %v", c.text, m, err)
		}
	}
}

func TestLabels(t *testing.T) {
	path := File(t, "x.csv", "z,kind\n1+2i,\"a, \"\"b\"\"\"\n3,\xe9t\xe9\n")
	WantError(t, ErrorOf(ReadLabels(path, "kind")), "row 3, column 2", "Encoding")
	if labels := Must(ReadLabels(path, "Kind", Encoding("latin1"))); !slices.Equal(labels, []string{`a, "b"`, "été"}) {
		t.Error(labels)
	}
}

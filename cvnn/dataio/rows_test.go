package dataio

import (
	"io"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	. "example.com/cvnnlab/internal/testkit"
)

// warnings returns what do wrote to standard error.
func warnings(do func()) string {
	var out strings.Builder
	defer func(old func() io.Writer) { source.Stderr = old }(source.Stderr)
	source.Stderr = func() io.Writer { return &out }
	do()
	return out.String()
}

var twoSamples = []complex128{1.5 + 2i, -3 + 0.25i}

func TestOrdinaryTablesReadWithNoWarning(t *testing.T) {
	iq := []Option{Columns("I", "Q")}
	for text, opts := range map[string][]Option{
		"Q,I\nV,V\n2,1.5\n0.25,-3\n":                                     nil,
		"t,I,Q\n(s),(widgets),(widgets)\n0,1.5,2\n1,-3,0.25\n":           iq,
		"n,I,Q,kind\n-,mV,mV,\n0,1.5,2,a\n1,-3,0.25,b\n":                 iq,
		"BEGIN\nI,Q\n1.5,2\n-3,0.25\nEND\n":                              nil,
		"I,Q\n1.5,2\n-3,0.25\n,\n-----\nExported by the analyser\n":      nil,
		"z\n1.5+2i\n-3+0.25i\nEND\n":                                     nil,
		"Model,X1\nXStart,0\nXDelta,1e-6\nSpan,5\nY\n1.5,2\n-3,0.25\n":   {Pairs()},
		"Rate,1,Hz\nGain,2,dB\nSpan,3,Hz\n\nI,Q\n1.5,2\n-3,0.25\n":       nil,
		"\"I\" \"Q\"\n\"1\" 1.5 2\n\"7\" -3 0.25\n":                      nil,
		"\"a\",\"b\"\n\"x\",1.5,2\n\"y\",-3,0.25\n":                      {Pairs()},
		"\"I\"\t\"Q\"\n\"1\"\t1.5\t2\n\"2\"\t-3\t0.25\n":                 {Header(true)},
		"dut,I,Q\n\"#1\",1.5,2\n# a note\n\"% 2\",-3,0.25\n":             iq,
		"I,Q,note\n1.5,2,\"a\n9,9\n\n# \"\"b\"\",\n8,8,c\"\n-3,0.25,d\n": iq,
		"I,Q,size\n1.5,2,5\"\n-3,0.25,7\"\n":                             iq,
		"# a \"note\nI,Q,k\n1.5,2,x\n-3,0.25,7\"\n":                      iq,
		"(1.5,2)\n(-3,0.25)\n":                                           nil,
		"(1.5,2),(-3,0.25)\n":                                            nil,
		" (  1.50000000    ,  2.00000000    ) ( -3.0D0 , 0.25D0 )\n":     nil,
		"Freq.\tV(out)\n1\t1.5e+00,2.0e+00\n2\t-3.0e+00,2.5e-01\n":       {Columns("V(out)")},
		"1.5e+00,2.0e+00\n-3.0e+00,2.5e-01\n":                            {Pairs()},
		"I,Q\n\n1.5,2\n\n-3,0.25\n\n":                                    nil,
	} {
		if said := warnings(func() { wantValues(t, "x.csv", text, twoSamples, opts...) }); said != "" {
			t.Errorf("%q warns: %s", text, said)
		}
	}
	wantValues(t, "x.txt", "Freq.\tV(a)\n1\t(2.0e+01dB,9.0e+01\xb0)\n", []complex128{1, 10i})
	wantValues(t, "x.csv", "f,mag,phase\nHz,dB,deg\n1.5,20,90\n", []complex128{1.5, 10i}, Polar(Degrees))
	wantValues(t, "x.csv", "s\ni\n1-i\n-i\n", []complex128{1i, 1 - 1i, -1i})
	wantValues(t, "x.csv", "Run,one\nV,A\n1.5,2\n", []complex128{2}, Columns("A"))
}

func TestAGuessIsAnnouncedOnce(t *testing.T) {
	iq := []Option{Columns("I", "Q")}
	for _, c := range []struct {
		text, warning string
		opts          []Option
	}{
		{"I,Q\n1.5,2\n,\n,\n-3,0.25\n", "row 3 has only empty cells", nil},
		{"z\n1.5+2i\n\"\"\n-3+0.25i\n", "row 3 has only empty cells", nil},
		{"dut,I,Q\n#1,1.5,2\n#2,-3,0.25\n", "read as data", iq},
		{"dut,I,Q\n!ref,1.5,2\nthru,-3,0.25\n", "read as data", iq},
		{"dut,I,Q\nref,1.5,2\n# old,9,9\nthru,-3,0.25\n", "skipped as a comment", iq},
		{"n,I,Q\n1,1.5,2\n#2,9,9\n3,-3,0.25\n", "skipped as a comment", iq},
		{"I,Q\n1.5,2\n-3,0.25\nMean,1\nSaved on Monday\n", "footer", nil},
		{"Rate,1000\n1.5,2\n-3,0.25\n", "setting", []Option{Pairs()}},
		{"a,b,c\n7,8,9\nI,Q\n1.5,2\n-3,0.25\n", "skipped as a title", nil},
		{"I Q\n1 1.5 2\n2 -3 0.25\n", "row numbers", nil},
		{"I,Q\nfoo,bar\n1.5,2\n-3,0.25\n", "taken for units", []Option{Header(true)}},
	} {
		said := warnings(func() { wantValues(t, "x.csv", c.text, twoSamples, c.opts...) })
		if !strings.Contains(said, c.warning) || strings.Count(said, "\n") != 1 {
			t.Errorf("%q warns %q, want one line with %q", c.text, said, c.warning)
		}
	}
	for text, opts := range map[string][]Option{"0,1\n12,-7\n5,9\n": {Pairs()}, "Q,I\nV,V\n2,1.5\n": {SkipRows(2), Pairs()}} {
		if warnings(func() { Must(ReadMatrix(File(t, "x.csv", text), opts...)) }) == "" {
			t.Errorf("%q is read in silence", text)
		}
	}
}

func TestAllowNaNKeepsMissingSamplesInPlace(t *testing.T) {
	const text = "I,Q,kind\n1.5,2,a\n,,\n7,,b\n-3,0.25,c\n,,\n"
	wantValues(t, "x.csv", text, []complex128{1.5 + 2i, cmplx.NaN(), cmplx.NaN(), -3 + 0.25i}, Columns("iq"), AllowNaN())
	if labels := Must(ReadLabels(File(t, "x.csv", text), "kind", AllowNaN())); !slices.Equal(labels, []string{"a", "", "b", "c"}) {
		t.Error(labels)
	}
}

func TestLabelsStayBesideTheirRows(t *testing.T) {
	for _, text := range []string{"kind,x\n\"#1\",1.5\nb,2\nEND\n", "kind\n\"#1\"\n# note\nb\n", "kind,of\n\"#1\",x\nb,y\n"} {
		if labels := Must(ReadLabels(File(t, "x.csv", text), "kind")); !slices.Equal(labels, []string{"#1", "b"}) {
			t.Errorf("%q gives %q", text, labels)
		}
	}
}

// Each error is followed by the options that it advises, which must give the right values.
func TestFollowingTheAdviceGivesTheRightValues(t *testing.T) {
	for _, c := range []struct {
		text, advice string
		opts         []Option
	}{
		{"A\nf,gain\n1,0.5\n2,0.25\nB\nf,re,im\n1,1.5,2\n2,-3,0.25\n3,0,0\n", `as in Array("1")`, nil},
		{"title\nQ,I\nfoo,bar\n2,1.5\n0.25,-3\n", "SkipRows(1) with Header(true)", []Option{SkipRows(1), Header(true)}},
		{"7,n/a\nI,Q\n1.5,2\n-3,0.25\n", "SkipRows(1)", []Option{SkipRows(1)}},
		{"kind,I,Q\na,1.5,2\nb,-3,0.25\n", "Columns leaves out", []Option{Columns("I", "Q")}},
		{"I,Q,y\n1.5,2,\n-3,0.25,\n", "Columns leaves its column out", []Option{Columns("I", "Q")}},
		{"x,5\n1.5,2\n-3,0.25\n", "Header(true)", []Option{Header(true), Pairs()}},
		{"0,1\n1.5,2.0\n-3.0,0.25\n", "Header(true)", []Option{Header(true), Pairs()}},
		{"b_im,a_re\n2,1.5\n0.25,-3\n", "Pairs joins", []Option{Pairs()}},
	} {
		WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", c.text))), c.advice)
		want := twoSamples
		if c.opts == nil {
			c.opts, want = []Option{Array("2"), Columns("reim")}, append(slices.Clone(want), 0)
		}
		warnings(func() { wantValues(t, "x.csv", c.text, want, c.opts...) })
	}
}

func TestNoRowOrColumnVanishes(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n(1.5+2j),\n(-1+0.5j),\n":            "row 2, column 2: the cell is empty",
		"I,Q\n1,2\n3,4\n5,6\nSweep B\nI,Q\n7,8\n": "several tables",
		"I,Q\n1,2\n3,4\noverload\n5,6\n":          "row 4",
		"I,Q\n1,2\n3,4\nx,6\n":                    "row 4, column 1",
		"gain\n0.5\n0.25\nI,Q\n1,2\n3,4\n5,6\n":   "several tables",
		"I,Q\n1,2\n3,4\nnull,null\n":              "row 4, column 1",
		"x,kind\n1.5,i\n2,j\n":                    "label",
		"x\n(1,234)\n":                            "negative",
		"I,Q\nmV,V\n1.5,2\n":                      "different units",
	} {
		WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", text))), want)
	}
}

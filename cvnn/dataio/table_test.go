package dataio

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	. "example.com/cvnnlab/internal/testkit"
)

func TestReadTableKeepsNamesAndText(t *testing.T) {
	for _, c := range []struct {
		content, want string
		opts          []Option
	}{
		{"Device,Zin_re,Zin_im,T (K)\nA,1,2,300\n,3,4,77\n", "[Device Zin T (K)] [[A (1+2i) 300] [ (3+4i) 77]]", nil},
		{"phase,real,x\nsolid,yes,1\ngas,no,2\n", "[phase real x] [[solid yes 1] [gas no 2]]", nil},
		{",x\nfirst,1\nsecond,2\n", "[index x] [[first 1] [second 2]]", nil},
		{",x\n0,1.5\n1,2.5\n", "[x] [[1.5] [2.5]]", nil},
		{"# time volts\n1 2\n3 4\n", "[time volts] [[1 2] [3 4]]", nil},
		{"# rate: 5\n1 2\n3 4\n", "[1 2] [[1 2] [3 4]]", nil},
		{"x,x,x_2,x\n1,2,3,4\n", "[x x_3 x_2 x_4] [[1 2 3 4]]", nil},
		{"a,b\nu,v\nw,x\n", "[a b] [[u v] [w x]]", nil},
		{"id,x\n007,1\n010,2\n", "[id x] [[007 1] [010 2]]", []Option{TextColumns("id")}},
		{"who,a,b\nu,1,2\n", "[who a] [[u (1+2i)]]", []Option{Pairs()}},
		{"who,a,b\nu,1,2\n", "[b who] [[2 u]]", []Option{Columns("b", "who")}},
		{"day,x,y\n2024-01-02,1,\n2024-01-03,2,3\n", "[day x y] [[2024-01-02 1 NaN] [2024-01-03 2 3]]", []Option{AllowNaN()}},
		{"who,x\na,\nb,1\nc,2\n", "[who x] [[a NaN] [b 1] [c 2]]", []Option{AllowNaN()}},
		{"x,who\n,a\n1,b\n2,c\n", "[x who] [[NaN a] [1 b] [2 c]]", []Option{AllowNaN()}},
		{"x,remarks\n1,\n2,\n", "[x remarks] [[1 ] [2 ]]", nil},
		{"x,y\n1,2\n3,4\nMean,3\n", "[x y] [[1 2] [3 4]]", nil},
	} {
		got, err := ReadTable(File(t, "t.csv", c.content), c.opts...)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		} else if text := fmt.Sprint(got.Columns, got.Rows); text != c.want {
			t.Errorf("%q gives %s", c.content, text)
		}
	}
}

func TestReadTableRefusesASpoiltNumber(t *testing.T) {
	path := File(t, "t.csv", "who,x\na,1\nb,2.3.4\nc,3\n")
	WantError(t, ErrorOf(ReadTable(path)), "row 3, column 2", `TextColumns("x")`)
	WantError(t, ErrorOf(ReadTable(path, TextColumns("y"))), `no column "y"`, `"who" "x"`)
	WantError(t, ErrorOf(ReadTable(path, Columns("who"), MaxValues(2))), "MaxValues")
}

func TestReadTableWarnsOfItsGuesses(t *testing.T) {
	defer func(old func() io.Writer) { source.Stderr = old }(source.Stderr)
	for want, content := range map[string]string{
		`"Total" in column "who"`: "who,x\na,1\nb,2\nTotal,3\n",
		`if it is the header`:     "who,x\na,failed\nb,1\nc,2\n",
		`"y" was read as text`:    "x,y\n1,n/a\n2,n/a\n3,4\n",
	} {
		var heard strings.Builder
		source.Stderr = func() io.Writer { return &heard }
		if Must(ReadTable(File(t, "t.csv", content))); !strings.Contains(heard.String(), want) {
			t.Errorf("got %q, want %s", &heard, want)
		}
	}
}

func TestATableWithGapsIsNeverMisreadInSilence(t *testing.T) {
	defer func(old func() io.Writer) { source.Stderr = old }(source.Stderr)
	rng, path, right := rand.New(rand.NewPCG(1, 2)), filepath.Join(t.TempDir(), "t.csv"), 0
	const rounds = 2000
	for range rounds {
		names := []string{"device", "gain", "site", "power"}[:2+rng.IntN(3)]
		rng.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		delimiter := []string{",", ";", "\t"}[rng.IntN(3)]
		content := []string{"", "A title\n", "# a remark\n"}[rng.IntN(3)] + strings.Join(names, delimiter) + "\n"
		want := make([][]any, 4+rng.IntN(4))
		for r := range want {
			gap, cells := rng.IntN(3*len(names)), make([]string, len(names))
			for c, name := range names {
				var value, missing any = float64(rng.IntN(400)) / 4, math.NaN()
				if name == "device" || name == "site" {
					value, missing = []string{"north", "B2", "old one"}[rng.IntN(3)], ""
				}
				if cells[c] = fmt.Sprint(value); c == gap && r != 2 {
					cells[c], value = "", missing
				}
				want[r] = append(want[r], value)
			}
			content += strings.Join(cells, delimiter) + "\n"
		}
		Check(t, os.WriteFile(path, []byte(content), 0o600))
		var heard strings.Builder
		source.Stderr = func() io.Writer { return &heard }
		if got, err := ReadTable(path, AllowNaN()); err == nil && fmt.Sprint(got.Columns, got.Rows) == fmt.Sprint(names, want) {
			right++
		} else if err == nil && heard.Len() == 0 {
			t.Errorf("%q gives %v %v", content, got.Columns, got.Rows)
		} else {
			t.Logf("%q: %v %s", content, err, &heard)
		}
	}
	if right < rounds*99/100 {
		t.Errorf("only %d of %d were read as written", right, rounds)
	}
}

func TestReadTableAgreesWithReadMatrix(t *testing.T) {
	compared := 0
	for _, path := range slices.Concat(Must(filepath.Glob("testdata/*.*")), Must(filepath.Glob("testdata/*/*.*"))) {
		if want, err := ReadMatrix(path); err == nil {
			got, err := ReadTable(path)
			Check(t, err)
			if compared++; !mat.CEqual(got.Matrix(got.Columns[len(got.Columns)-want.RawCMatrix().Cols:]...), want) { // past any index of labels
				t.Errorf("%s gives\n%v", path, got)
			}
		}
	}
	if compared < 40 {
		t.Errorf("only %d files were compared", compared)
	}
}

func TestReadTableInEveryLayout(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	for range 300 {
		separator, order := pick(",", ";", "\t", "|", " "), rng.Perm(3)
		line := func(cells ...string) string {
			return strings.Join([]string{cells[order[0]], cells[order[1]], cells[order[2]]}, separator) + "\n"
		}
		content := pick("", "# a comment\n", "Bench log\n\n") + line("Part", "bias", "Gain_re"+separator+"Gain_im")
		var parts []string
		var biases []float64
		var gains []complex128
		for range 2 + rng.IntN(20) {
			part, bias, gain := pick("LNA", "mixer", "U7", "Ω-match"), rng.NormFloat64(), complex(rng.NormFloat64(), rng.NormFloat64())
			parts, biases, gains = append(parts, part), append(biases, bias), append(gains, gain)
			content += line(pick(part, `"`+part+`"`), fmt.Sprint(bias), fmt.Sprint(real(gain), separator, imag(gain)))
		}
		if separator == ";" {
			content = strings.ReplaceAll(content, ".", pick(".", ","))
		}
		got, err := ReadTable(File(t, "t.txt", strings.ReplaceAll(content, "\n", pick("\n", "\r\n"))))
		if err != nil || !slices.Contains(got.Columns, "Gain") ||
			!reflect.DeepEqual([]any{got.Strings("Part"), got.Floats("bias"), got.Complexes("Gain")}, []any{parts, biases, gains}) {
			t.Fatalf("%s\ngives %v and\n%v", content, err, got)
		}
	}
}

func ExampleReadTable() {
	dir := Must(os.MkdirTemp("", "table"))
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "parts.csv")
	Must(0, os.WriteFile(path, []byte("part,bias,Z_re,Z_im\nmixer,3.3,48,-2\nLNA,1.8,51,4\n"), 0o600))

	parts := Must(ReadTable(path)).Sort("bias")
	fmt.Println(parts.Strings("part"), parts.Complexes("Z"))
	// Output: [LNA mixer] [(51+4i) (48-2i)]
}

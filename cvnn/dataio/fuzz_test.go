package dataio

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	. "example.com/cvnnlab/internal/testkit"
)

func FuzzParse(f *testing.F) {
	for _, path := range slices.Concat(samples("*.*"), Must(filepath.Glob("testdata/instruments/*")), Must(filepath.Glob("testdata/simulators/*"))) {
		f.Add(Must(os.ReadFile(path)), filepath.Ext(path), uint8(0))
	}
	f.Add([]byte("sep=;\ntitle\n\"a\nb\";mag;phase # c\n1;1.234,5;2\n"), "", uint8(2))
	choices := []Option{AllowNaN(), Pairs(), Polar(Degrees), Header(true), Header(false), Decimal(','), Delimiter(' '), Columns("1", "1"), SkipRows(1), Array("m")}
	f.Fuzz(func(t *testing.T, content []byte, extension string, choice uint8) {
		parse(t, content, extension, choices[int(choice)%len(choices)])
	})
}

// parse reads what content holds, which must give a whole matrix or an error that is no panic.
func parse(t *testing.T, content []byte, extension string, opt Option) {
	o := Must(gather([]Option{MaxValues(1 << 12), opt}))
	c, err := detect(content, "x"+extension, o)
	if err != nil {
		if strings.Contains(err.Error(), "panicked") {
			t.Error(err)
		}
		return
	}
	for _, a := range c.Arrays[:min(len(c.Arrays), 4)] {
		o.Array = a.Name
		if g, err := c.Read(o); err == nil && (g.Rows() < 1 || len(g.Values)%len(g.Names) != 0) {
			t.Errorf("%d values in %d columns", len(g.Values), len(g.Names))
		}
	}
	o.Columns = []string{"1"}
	if labels, err := c.Labels(o); err == nil && !o.NaN && slices.Contains(labels, "") {
		t.Error("an empty label")
	}
}

func FuzzParseDecimal(f *testing.F) {
	for _, text := range []string{"-0.1234567890123", "9007199254740993", "1.5e-22", "1e23", "-0", "18446744073709551617"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := source.ParseDecimal(text, '.')
		if want, err := strconv.ParseFloat(text, 64); ok && (err != nil || math.Float64bits(got) != math.Float64bits(want)) {
			t.Errorf("%q gives %v, not %v", text, got, want)
		}
	})
}

func FuzzCITI(f *testing.F) { fuzzFrom(f, citiFile) }

func FuzzIQTar(f *testing.F) {
	f.Add("<Samples>2</Samples><Format>complex</Format><DataType>int8</DataType><NumberOfChannels>1</NumberOfChannels>", []byte("1234"))
	f.Fuzz(func(t *testing.T, parameters string, samples []byte) {
		parse(t, []byte(iqTar(parameters, samples)), "", AllowNaN())
	})
}

func FuzzSPICE(f *testing.F) {
	fuzzFrom(f, ltspice("real", 1.0, float32(0.5), -2.0, float32(-4)), sampleFile("simulators/spice_ascii.raw"), sampleFile("spice/binary.raw"))
}

func FuzzHDF5(f *testing.F) {
	fuzzFrom(f, sampleFile("simulators/h5py.h5"), sampleFile("simulators/v73.mat"), sampleFile("kinds/chunked.h5"), sampleFile("kinds/latest.h5"))
}

func FuzzXZ(f *testing.F) {
	fuzzFrom(f, sampleFile("limits/dict.csv.xz"), sampleFile("simulators/cut_at_block.csv.xz"))
}

func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" s="1"><f>1</f><v>0</v></c><c t="s"><v>0</v></c><c t="inlineStr"><is><r><t>a</t></r></is></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) { parse(t, []byte(workbook("", rows)), "", AllowNaN()) })
}

func fuzzFrom(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) { parse(t, content, "", AllowNaN()) })
}

func TestParseDecimalRoundsAsStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 3))
	for range 200_000 {
		digits := strconv.FormatUint(rng.Uint64()>>rng.IntN(20), 10)
		if rng.IntN(2) == 0 { // halfway between two floats, or nearly
			digits = strconv.FormatUint((1<<53+2*rng.Uint64N(1<<52)+1)*125+rng.Uint64N(2), 10) + "e-3"
		} else {
			digits = "0." + strings.Repeat("0", rng.IntN(12)) + digits
		}
		if got, ok := source.ParseDecimal(digits, '.'); !ok || got != Must(strconv.ParseFloat(digits, 64)) {
			t.Fatalf("%s gives %v", digits, got)
		}
	}
}

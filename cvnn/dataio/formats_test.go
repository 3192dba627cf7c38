package dataio

import (
	"archive/tar"
	"archive/zip"
	"io"
	"math"
	"math/cmplx"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"

	. "example.com/cvnnlab/internal/testkit"
)

func TestKnownFormatsAreRefusedByNameWhateverTheOptions(t *testing.T) {
	for _, c := range [][3]string{
		{"a.txt", string(Must(os.ReadFile("testdata/simulators/one_block.mdf"))), "MDIF"},
		{"a.dat", "<Qucs Dataset 0.0.19>\n<indep f 2>\n1\n2\n</indep>\n", "Qucs"},
		{"a.iqw", "12345678", ".iqw"},
		{"a.mat", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls"},
		{"a.json", "[\n1,\n2\n]\n", "JSON"},
	} {
		for _, opt := range []Option{Pairs(), SkipRows(3), Raw("cu8"), Header(false)} {
			WantError(t, ErrorOf(ReadMatrix(File(t, c[0], c[1]), opt)), c[2], "cannot be read; ")
		}
	}
	for name, content := range map[string]string{"a.trc": "\x01\x02\x03\x04", "a.bin": "WAVEDESC\x00\x01\x02\x03"} {
		if _, err := ReadMatrix(File(t, name, content)); err == nil || strings.Contains(err.Error(), "Raw(") {
			t.Error(name, err)
		}
	}
}

func TestSmallFilesTakeLittleMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	WantError(t, ErrorOf(ReadMatrix("testdata/limits/sparse.mat")), "sparse", "MaxValues(121000000)")
	if s := Must(ReadSignal("testdata/limits/dict.csv.xz")); !slices.Equal(s, []complex128{1 + 2i}) {
		t.Error(s)
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 20e6 {
		t.Errorf("they took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestXZIsWholeOrRefused(t *testing.T) {
	var packed strings.Builder
	w := Must(xz.WriterConfig{BlockSize: 16}.NewWriter(&packed))
	Must(io.WriteString(w, "I,Q\n1.5,2\n-3,0.25\n"))
	Check(t, w.Close())
	whole := packed.String()
	wantValues(t, "a.xz", whole+"\x00\x00\x00\x00", twoSamples)
	for n := 6; n < len(whole); n++ {
		WantError(t, ErrorOf(ReadMatrix(File(t, "a.xz", whole[:n]))), "cut short")
	}
}

const citiFile = `CITIFILE A.01.01
#NA VERSION 1
NAME DATA
VAR bias MAG 2
VAR FREQ MAG 2
DATA S[1,1] RI
DATA S[2,1] DBANGLE
VAR_LIST_BEGIN
5
6
VAR_LIST_END
SEG_LIST_BEGIN
SEG 10 20 2
SEG_LIST_END
BEGIN
1,2
3,4
5,6
7,8
END
BEGIN
20,90
0,0
0,0
0,180
END
`

func TestCITI(t *testing.T) {
	wantValues(t, "a.txt", citiFile, []complex128{5, 10, 1 + 2i, 10i, 5, 20, 3 + 4i, 1, 6, 10, 5 + 6i, 1, 6, 20, 7 + 8i, -1})
	wantValues(t, "a.cti", citiFile+citiFile, []complex128{10i, 1, 1, -1}, Array("2"), Columns("S[2,1]"))
	for text, want := range map[string]string{
		citiFile + citiFile:                                  "several tables",
		citiFile[:len(citiFile)-4]:                           "cut short",
		strings.Replace(citiFile, "3,4\n", "", 1):            "claims 4 values",
		strings.Replace(citiFile, "3,4", "3", 1):             "row 17",
		strings.Replace(citiFile, "20 2", "20 999999999", 1): "no segment",
	} {
		WantError(t, ErrorOf(ReadMatrix(File(t, "a.cti", text))), want)
	}
	WantError(t, ErrorOf(ReadMatrix(File(t, "a.cti", citiFile), MaxValues(15))), "MaxValues")
}

func iqTar(parameters string, samples any) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	description := `<?xml version="1.0" encoding="ISO-8859-1"?><RS_IQ_TAR_FileFormat><Clock unit="Hz">3.2e+007</Clock>` + parameters + "<DataFilename>d</DataFilename></RS_IQ_TAR_FileFormat>"
	for name, content := range map[string][]byte{"a.xml": []byte(description), "d": little(samples)} {
		Must(0, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}))
		Must(w.Write(content))
	}
	Must(0, w.Close())
	return out.String()
}

func TestIQTar(t *testing.T) {
	const scaled = `<Samples>2</Samples><Format>complex</Format><DataType>int16</DataType><ScalingFactor unit="V">0.5</ScalingFactor><NumberOfChannels>2</NumberOfChannels>`
	counting := []int16{1, 2, 3, 4, 5, 6, 7, -8}
	wantValues(t, "a.iq.tar", iqTar(scaled, counting), []complex128{0.5 + 1i, 1.5 + 2i, 2.5 + 3i, 3.5 - 4i})
	wantValues(t, "a.iq.tar", iqTar("<Samples>1</Samples><Format>polar</Format><DataType>float64</DataType>", []float64{2, math.Pi / 2}), []complex128{2i})
	wantValues(t, "a.iq.tar", iqTar("<Samples>2</Samples><Format>real</Format><DataType>int8</DataType>", []int8{2, -3}), []complex128{2, -3})
	if rate := Must(Describe(File(t, "a", iqTar(scaled, counting)))).SampleRate; rate != 32e6 {
		t.Error(rate)
	}
	WantError(t, ErrorOf(ReadMatrix(File(t, "a", iqTar(scaled, counting[:6])))), "cut short")
	WantError(t, ErrorOf(ReadMatrix(File(t, "a", iqTar(scaled, counting)), MaxValues(3))), "MaxValues")
}

// ngspice 39 wrote these from rc.cir: an AC analysis of a low-pass filter, and then a transient one.
func TestFilesOfNgspice(t *testing.T) {
	for _, path := range []string{"testdata/spice/text.raw", "testdata/spice/binary.raw"} {
		WantError(t, ErrorOf(ReadMatrix(path)), "AC Analysis", "Transient Analysis")
		ac, step := Must(ReadTable(path, Array("1"))), Must(ReadTable(path, Array("2")))
		for i, f := range ac.Floats("frequency") {
			if got := ac.Complexes("v(out)")[i]; cmplx.Abs(got-1/complex(1, 2*math.Pi*f*1e-3)) > 1e-14 {
				t.Errorf("%s has %v at %v Hz", path, got, f)
			}
		}
		if last := len(step.Rows) - 1; len(ac.Rows) != 4 || step.Floats("time")[last] != 1e-3 || step.Floats("v(in)")[last] != 2 {
			t.Error(ac, step)
		}
		whole := string(Must(os.ReadFile(path)))
		WantError(t, ErrorOf(ReadMatrix(File(t, "a.raw", whole[:len(whole)-60]), Array("2"))), "cut short")
		WantError(t, ErrorOf(ReadMatrix(path, MaxValues(5))), "MaxValues")
	}
}

func ltspice(flags string, values ...any) string {
	header := "Title: a.asc\nPlotname: Transient Analysis\nFlags: " + flags + "\nNo. Variables: 2\nNo. Points: 2\nOffset: 1.0e+001\nVariables:\n\t0\ttime\ttime\n\t1\tV(a)\tvoltage\nBinary:\n"
	return Must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(header)) + string(little(values...))
}

func TestLayoutsOfLTspice(t *testing.T) {
	for _, content := range []string{
		ltspice("real forward", 1.0, float32(0.5), -2.0, float32(-4)),
		ltspice("real forward FastAccess", 1.0, -2.0, float32(0.5), float32(-4)),
		ltspice("real double", 1.0, 0.5, 2.0, -4.0),
	} {
		wantValues(t, "a.raw", content, []complex128{11, 0.5, 12, -4})
	}
}

// workbook has one sheet of the given rows, and no styles or shared text.
func workbook(calculation, rows string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook xmlns:r="r"><sheets><sheet name="a" r:id="1"/></sheets>` + calculation + `</workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="/xl/a.xml"/></Relationships>`,
		"xl/a.xml":                   "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
	} {
		Must(io.WriteString(Must(w.Create(name)), content))
	}
	Must(0, w.Close())
	return out.String()
}

func TestWorkbooks(t *testing.T) {
	const (
		header = `<row><c t="inlineStr"><is><r><t>Z</t></r><r><t>im</t></r></is></c><c t="inlineStr"><is><r><t>Z</t></r><r><t>re</t></r></is></c></row>`
		values = `<row><c><v>2</v></c><c><v>1.5</v></c></row><row><c><v>0.25</v></c><c><f>-3</f><v>-3</v></c></row>`
		zeros  = `<row><c><v>2</v></c><c><f>A1</f><v>0</v></c></row><row><c><v>3</v></c><c><f>A2</f><v>0</v></c></row>`
		due    = `<calcPr fullCalcOnLoad="1"/>`
	)
	wantValues(t, "a.xlsx", workbook(due, header+values), twoSamples)
	wantValues(t, "a.xlsx", workbook("", zeros), []complex128{2, 0, 3, 0})
	warnings(func() { wantValues(t, "a.xlsx", workbook(due, zeros), []complex128{2, 3}, Columns("1")) })
	WantError(t, ErrorOf(ReadMatrix(File(t, "a.xlsx", workbook(due, zeros)), Columns("2"))), "uncalculated")
	two := workbook("", header+zeros+header+values)
	WantError(t, ErrorOf(ReadMatrix(File(t, "a.xlsx", two))), `Sheet("a:1")`)
	wantValues(t, "a.xlsx", two, twoSamples, Sheet("a:2"))
}

func TestHeadersThatCannotBeMatchedAreNotIgnoredInSilence(t *testing.T) {
	for text, opt := range map[string]Option{"# all levels here are dB\n20 30\n": Polar(Degrees), "# Re(Z) -Im(Z)\n# cell 7 of 9\n1.5 2\n": Pairs()} {
		if said := warnings(func() { Must(ReadMatrix(File(t, "a.txt", text), opt)) }); !strings.Contains(said, "may be a header") {
			t.Errorf("%q warns %q", text, said)
		}
	}
}

func TestRemarksAreNoHeaders(t *testing.T) {
	for _, text := range []string{"# Real data\n1.5 2\n-3 0.25\n", "# a b\n1.5 2\n# gain changed\n-3 0.25\n", "I,Q\n1.5,2\n# well, well\n-3,0.25\n"} {
		if said := warnings(func() { wantValues(t, "a.txt", text, twoSamples, Pairs()) }); said != "" {
			t.Errorf("%q warns %q", text, said)
		}
	}
}

func sampleFile(name string) string { return string(Must(os.ReadFile("testdata/" + name))) }

func TestATitleDoesNotNameAnIndex(t *testing.T) {
	for _, title := range []string{"Operator,Ann\n", "Title,,\n", "Channel,A,B\n"} {
		wantValues(t, "a.csv", title+",re,im\n0,1.5,2\n1,-3,0.25\n", twoSamples)
	}
	wantValues(t, "a.csv", "n,Z,\n,re,im\n0,1.5,2\n1,-3,0.25\n", []complex128{0, 1.5 + 2i, 1, -3 + 0.25i})
}

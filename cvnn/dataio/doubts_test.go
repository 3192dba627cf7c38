package dataio

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

// wantSaid requires the values, and a warning with these words. For "" it requires silence.
func wantSaid(t *testing.T, text, warning string, want []complex128, opts ...Option) {
	t.Helper()
	said := warnings(func() { wantValues(t, "x.csv", text, want, opts...) })
	if !strings.Contains(said, warning) || warning == "" && said != "" {
		t.Errorf("%q warns %q, want %q", text, said, warning)
	}
}

func TestProseIsNoHeader(t *testing.T) {
	last := []Option{Columns("2", "3"), Polar(Degrees)}
	for _, row := range []string{"1000,20,90\n", "1000 20 90\n", "1000\t20\t90\n"} {
		for _, remark := range []string{"# real and imaginary", "# I and Q", "% Q then I", "# Re(Z) versus Im(Z)", "# magnitude & phase"} {
			wantSaid(t, remark+"\n"+row, "remark", []complex128{1000, 20, 90})
			wantSaid(t, remark+"\n"+row, "", []complex128{1000, 20, 90}, Header(false))
		}
		for _, remark := range []string{"# Magnitude in dB", "# all in dB", "! DATA UNIT dB\nBEGIN", "# magnitude and phase"} {
			wantSaid(t, remark+"\n"+row, "ignored", []complex128{20i}, last...)
		}
		wantSaid(t, "# freq re im\n"+row, "", []complex128{1000, 20 + 90i})
		wantSaid(t, "# freq gain(dB) phi\n"+row, "", []complex128{10i}, last...)
		wantSaid(t, "# re t im\n"+row, "", []complex128{1000 + 90i, 20}, Columns("re", "im", "t"))
		wantSaid(t, "freq im re\n"+row, "", []complex128{1000, 90 + 20i})
	}
	wantSaid(t, "# I Q samples\n1000,20,90\n", "remark", []complex128{1000, 20, 90})
	wantSaid(t, "# I Q samples\n1000 20 90\n", "taken for the header", []complex128{1000 + 20i, 90})
	wantSaid(t, "real and imaginary\n1000 20 90\n", "taken for the header", []complex128{1000 + 90i, 20})
	wantSaid(t, "DATA UNIT dB\n1000 90 20\n", "against the order", []complex128{10i}, last...)
	wantSaid(t, "# re,weight,im\n1000,20,90\n", "", []complex128{1000 + 90i, 20})
}

func TestSummariesAreNoSamplesWhicheverColumnsArePicked(t *testing.T) {
	const samples = "f,re,im\n1,1.5,2\n2,-3,0.25\n"
	halves, three := Columns("re", "im"), []complex128{1.5 + 2i, -3 + 0.25i, 3 + 4i}
	for _, footer := range []string{"Mean,3,4\n", "\nmax,3,4\n"} {
		wantSaid(t, samples+footer, "footer", twoSamples, halves)
		warnings(func() {
			if rows := Must(ReadTable(File(t, "x.csv", samples+footer), halves)).Rows; len(rows) != 2 {
				t.Errorf("%q gives %v", footer, rows)
			}
		})
	}
	wantSaid(t, samples+"3,3,4\nMean,3,4\nStd,1,1\n", "footer", three, halves)
	if warnings(func() { Must(ReadTable(File(t, "x.csv", "dut,re,im\na,1,2\nMean,1,2\n"), halves)) }) == "" {
		t.Error("a labelled summary is read in silence")
	}
	wantSaid(t, ",re,im\n0,1.5,2\n1,-3,0.25\nmean,3,4\n", "footer", twoSamples)
	for _, text := range []string{samples + ",3,4\n", samples + "Mittelwert,3,4\n", "dut,re,im\na,1.5,2\nb,-3,0.25\nMean,3,4\n", "f,re,im\n1,1.5,2\nSum,-3,0.25\n3,3,4\n"} {
		wantSaid(t, text, "read as data", three, halves)
	}
	wantSaid(t, "f,re,im\n1,1.5,2\nn/a,-3,0.25\n3,3,4\n", "", three, halves)
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", samples+",3,4\n"))), "sums up")
}

func TestSignsAndScalesAreFollowedOrAnnounced(t *testing.T) {
	for want, headers := range map[complex128][]string{
		10i:  {"vdb(out),vp(out)", "VDB(2),VP(2)", "v(vdb(out)),vp(out)", "S21 Log Mag(dB),S21 Phase(°)", "dB20(S21) [],cang_deg(S21) [deg]", "Gain (dB),Phase (deg)", "S21 (dB),Phase", "Power (dBm),Phase"},
		20i:  {"vm(out),vp(out)", "abs(emw.S11) (1),arg(emw.S11) (deg)", "|Z| (Ohm),Phase (deg)", "Zmod,Zphz", "rho,theta", "Mag [-],Phase", "probe_mag,probe_phase"},
		-20i: {"|Z|,Neg. Phase / °", "|Z|,(-Phase) (deg)"},
	} {
		for _, h := range headers {
			wantSaid(t, h+"\n20,90\n", "", []complex128{want}, Polar(Degrees))
		}
	}
	for _, h := range []string{"Zre,(-Zim)", "Z' (Ohm),(-Z'') (Ohm)", "Re(Z),[-Im(Z)]", "Zre,negative Zim"} {
		wantSaid(t, h+"\n20,90\n", "", []complex128{20 - 90i})
	}
	for _, h := range []string{"Re(V1-V2),Im(V1-V2)", "left,right", "R (Ohm),X (Ohm)", "vr(out),vi(out)", "ch-1,ch-2"} {
		wantSaid(t, h+"\n20,90\n", "", []complex128{20 + 90i}, Pairs())
	}
	if names := Must(ReadTable(File(t, "x.csv", "vm(out),vp(out)\n20,90\n"), Polar(Degrees))).Columns; names[0] != "vm(out)" {
		t.Errorf("SPICE's pair is named %q", names)
	}
	announced := func(h string, opts ...Option) {
		if said := warnings(func() { Must(ReadMatrix(File(t, "x.csv", h+"\n20,90\n"), opts...)) }); !strings.Contains(said, "no regard") {
			t.Errorf("%q warns %q", h, said)
		}
	}
	for _, h := range []string{
		"S21 Log Mag,S21 Phase", "LogMag,Phase", "MLOG,PHAS", "log|Z|,phase", "GAINDB,PHASE", "vdb(m),vp(m)", "|Z|,Phase (-deg)", "mag,phase/pi", "mag,Phase (×π)",
		"dB10(S21),ang_deg(S21)", "Return Loss (dB),Phase (deg)", "Return Loss (dB),Return Loss (deg)", "Magnitude (Np),Phase", "|S21|^2,arg(S21)", "|S21|²,arg(S21)",
		"Gain,Phase lag", "mag (V^2),phase", "mag,phase (mdeg)", "mag,phase\n(Np),(deg)", "inverse |Z|,phase", "x_re,y_im",
	} {
		announced(h, Polar(Degrees))
	}
	announced("Re(Z),Im(-Z)")
	announced("real(Z),imag(-Z)")
	for _, h := range []string{"Zre,Zim*-1", "Zre,Zim x1000", "R (kOhm),X (Ohm)", "a,conj_b", "vi(out),vr(out)"} {
		announced(h, Pairs())
	}
}

func TestDecibelsSettlesTheScale(t *testing.T) {
	wantSaid(t, "-20 90\n", "", []complex128{0.1i}, Polar(Degrees), Decibels(true))
	wantSaid(t, "S21 Log Mag,S21 Phase\n20,90\n", "", []complex128{10i}, Polar(Degrees), Decibels(true))
	wantSaid(t, "Betrag,Phase\n20,90\n", "", []complex128{20i}, Polar(Degrees), Decibels(false))
	wantSaid(t, "Return Loss,Phase\n20,90\n", "loss", []complex128{10i}, Polar(Degrees), Decibels(true))
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", "-20 90\n"), Polar(Degrees))), "Decibels(true)")
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", "dB,deg\n20,90\n"), Polar(Degrees), Decibels(false))), "contradicts")
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", "20,90\n"), Decibels(true))), "needs Polar")
}

func ExampleDecibels() {
	folder := Must(os.MkdirTemp("", "example"))
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "gain.csv")
	_ = os.WriteFile(path, []byte("S21 Log Mag,S21 Phase\n20,90\n"), 0o600)

	gain, err := ReadSignal(path, Polar(Degrees), Decibels(true))
	fmt.Printf("%.1f %v\n", gain, err)
	// Output: [(0.0+10.0i)] <nil>
}

func TestPairsAndPolarApplyToAComplexPlot(t *testing.T) {
	plot := func(a, b, second string) string {
		return fmt.Sprintf("Title: t\nPlotname: AC Analysis\nFlags: complex\nNo. Variables: 3\nNo. Points: 1\nVariables:\n"+
			"\t0\tfrequency\tfrequency\n\t1\t%s\tvoltage\n\t2\t%s\tvoltage\nValues:\n 0\t1000,0\n\t20,0\n\t%s\n", a, b, second)
	}
	wantSaid(t, plot("vdb(out)", "vp(out)", "90,0"), "", []complex128{1000, 10i}, Polar(Degrees))
	wantSaid(t, plot("vr(out)", "vi(out)", "90,0"), "", []complex128{20 + 90i}, Columns("2", "3"), Pairs())
	wantSaid(t, plot("v(i)", "v(q)", "90,1"), "", []complex128{1000, 20, 90 + 1i})
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.raw", plot("v(a)", "v(b)", "90,1")), Columns("2", "3"), Pairs())), "already complex")
	const citi = "CITIFILE A.01.00\nNAME D\nVAR F MAG 1\nDATA A MAG\nDATA B MAG\nBEGIN\n20\nEND\nBEGIN\n90\nEND\n"
	wantSaid(t, citi, "did nothing", []complex128{20, 90}, Columns("A", "B"), Pairs())
}

func TestTheTablesThatNgspicePrints(t *testing.T) {
	const head = "   amp\n   AC Analysis  Thu Dec 24 10:24:04  2026\n--------\nIndex   frequency       %s   \n--------\n0\t1.0e+03\t%s\t\n"
	polar := fmt.Sprintf(head, "vdb(out)        vp(out)", "2.0e+01\t9.0e+01")
	wantSaid(t, polar, "", []complex128{10i}, Columns("vdb(out)", "vp(out)"), Polar(Degrees))
	wantSaid(t, polar, "", []complex128{10i}, Columns("3", "4"), Polar(Degrees))
	wantSaid(t, polar, "", []complex128{20}, Columns("vdb(out)"), SkipRows(3), Header(true))
	cartesian := fmt.Sprintf(head, "v(out)", "1.5e+00,\t-2.0e+00")
	wantSaid(t, cartesian, "", []complex128{1.5 - 2i}, Columns("v(out)"))
	wantSaid(t, cartesian, "", []complex128{-2}, Columns("4"))
	wantSaid(t, "f\tgain\nStep Information: R=1K  (Run: 1/2)\n1\t2\n", "", []complex128{2}, Columns("2"))
}

func TestWhatInstrumentsLeaveInAFileIsAnnounced(t *testing.T) {
	wantSaid(t, "re,im\n1,9.91E+37\n", "SCPI", []complex128{1 + 9.91e37i})
	wantSaid(t, "# Hz S RI R 50\n1 .5 .25\n# GHz S DB R 50\n3 -20 1\n", "first option line", []complex128{1, .5 + .25i, 3, -20 + 1i})
	wantSaid(t, "# Hz S RI R 50\n1 .5 .25\n# HZ S RI R 50\n", "", []complex128{1, .5 + .25i})
}

func TestATableSaysIfItIsNotReferredTo50Ohms(t *testing.T) {
	for text, opts := range map[string][]Option{
		"# Hz S RI R 75\n1 .5 .2\n": nil,
		"[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 1\n[Reference] 75\n[Network Data]\n1 .5 .2\n": nil,
		"# Hz Z RI R 75\n1 .5 .2\n":                       {RealColumns()},
		"# Hz Y RI R 75\n2 1 0 1 0 1 0 1 0\n1 1 .5 9 1\n": {Array("noise")},
	} {
		name := "x.s1p"
		if strings.Contains(text, " Y ") {
			name = "x.s2p"
		}
		if said := warnings(func() { Must(ReadTable(File(t, name, text), opts...)) }); !strings.Contains(said, "75 Ω") {
			t.Errorf("%q warns %q", text, said)
		}
	}
}

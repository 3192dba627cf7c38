package dataio

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

func near(a, b []complex128) bool {
	return slices.EqualFunc(a, b, func(x, y complex128) bool {
		return cmplx.Abs(x-y) <= 1e-14*cmplx.Abs(y) || cmplx.IsNaN(x) && cmplx.IsNaN(y)
	})
}

// wantValues reads text as a file of the given name.
func wantValues(t *testing.T, name, text string, want []complex128, opts ...Option) {
	t.Helper()
	if m, err := ReadMatrix(File(t, name, text), opts...); err != nil || !near(m.RawCMatrix().Data, want) {
		t.Errorf("%q gives %v, %v; want %v", text, m, err, want)
	}
}

func TestHeadersThatPair(t *testing.T) {
	for want, headers := range map[complex128][]string{
		1.5 + 2i: {
			"Zreal,Zimag", "Zre,Zim", "ZRE,ZIM", "ZRe,ZIm", "rez,imz", "Z',Z''", `Z' (Ω),Z" (Ω)`, "Z′,Z″", "Z'(a),Z''(b)", "Y1',Y1''",
			"Re(E_i),Im(E_i)", "Re{I},Im{I}", "Re_I,Im_I", "I(real),I(imag)", "S11 (real),S11 (imag)", "S11[Re],S11[Im]", "r,i", "x_r,x_i",
			"amp_I,amp_Q", "I_mod,Q_mod", "I (port 1),Q (port 1)", "Re(V),Im(V)", "Real (V),Imag [V]", "In-phase,Quadrature", "i,Q", "ReS11,ImS11", "Re(V/I),Im(V/I)",
		},
		1.5 - 2i:  {"Re(Z)/Ohm,-Im(Z)/Ohm", "Z',-Z''", "Zre (ohm),- Zim (ohm)", "Zreal,−Zimag", "re_z,minus_im_z", "I,-Q"},
		-1.5 + 2i: {"-Re(Z),Im(Z)"},
		2 - 1.5i:  {"-Z'',Z'"},
	} {
		for _, h := range headers {
			wantValues(t, "x.csv", h+"\n1.5,2\n", []complex128{want})
		}
	}
	for h, want := range map[string][]complex128{
		"Re(E_i),Re(E_r),Im(E_r),Im(E_i)": {1.5 + 4i, 2 + 3i},
		"re,im,re,im":                     {1.5 + 2i, 3 + 4i},
		"v_re,V_re,V_im,v_im":             {1.5 + 4i, 2 + 3i},
		"i,I,Q,t":                         {1.5, 2 + 3i, 4},
		"t,R,I,Q":                         {1.5, 2, 3 + 4i},
		"mag_i,phase_i,mag_r,phase_r":     {1.5, 2, 3, 4},
		"time,score,dim,claim":            {1.5, 2, 3, 4},
		"eps',eps'',report,import":        {1.5, 2, 3, 4},
		"t,V (V),R (Ohm),I (A)":           {1.5, 2, 3, 4},
		"Z',-Z'',Z,-Phase":                {1.5 - 2i, 3, 4},
	} {
		wantValues(t, "x.csv", h+"\n1.5,2,3,4\n", want)
	}
	for _, name := range []string{"Z", "z_ohm"} {
		wantValues(t, "x.csv", "f,Re(Z)/Ohm,Im(Z)/Ohm\n1,1.5,2\n", []complex128{1.5 + 2i}, Columns(name))
	}
}

func TestHeadersInDoubtAreRefusedAndTheAdviceWorks(t *testing.T) {
	for _, h := range []string{"V,I,R", "V,R,I", "S,I,R", "I,I,Q", "t,E_i,E_r", "Y,Y',Y''", "t,re (mV),im (V)", "t,re (mV),im (MV)", "t,Re(E_i),Re(E_r)"} {
		text := h + "\n1.5,2,3\n"
		WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", text))), "RealColumns")
		wantValues(t, "x.csv", text, []complex128{1.5, 2, 3}, RealColumns())
	}
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", "Re(Z) (kOhm),Im(Z) (Ohm)\n1.5,2\n"))), "scale one")
	wantValues(t, "x.csv", "t,E_i,E_r\n1.5,2,3\n", []complex128{3 + 2i}, Columns("E_r", "E_i"), Pairs())
	wantValues(t, "x.csv", "y_im,x_re\n1.5,2\n", []complex128{2 + 1.5i}, Pairs())
	wantValues(t, "x.csv", "eps',-eps''\n1.5,2\n", []complex128{1.5 - 2i}, Pairs())
	for h, want := range map[string]string{"a_re,b_re": "same half", "mag,phase": "use Polar", "re (mV),im (V)": "different units"} {
		WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", h+"\n1.5,2\n"), Pairs())), want)
	}
}

func TestPolarFollowsTheHeaders(t *testing.T) {
	for want, headers := range map[complex128][]string{
		20i:   {"f,|Z|/Ohm,Phase(Z)/deg", "f,Zmod,Zphz", "f,mag(V1) [V],ang_deg(V1) [deg]", "f,Amplitude (V),Phase (°)", "f,magS11,angS11"},
		10i:   {"f,gain_mag (dB),gain_phase (deg)", "f,Gain (dB),Phase (deg)", "f,S21(DB),S21(DEG)", "f,dB(S21),phase(S21)", "f,s_db,s_deg", "f,magdB,phase"},
		-20i:  {"f,|Z|,-Phase"},
		-0.1i: {"f,-mag (dB),-phase"},
	} {
		for _, h := range headers {
			wantValues(t, "x.csv", h+"\n1.5,20,90\n", []complex128{1.5, want}, Polar(Degrees))
		}
	}
	wantValues(t, "x.csv", "mag(a),mag(b),ang(b),ang(a)\n1.5,2,90,0\n", []complex128{1.5, 2i}, Polar(Degrees))
	wantValues(t, "x.csv", "phase,gain\n90,2.5\n", []complex128{2.5i}, Polar(Degrees))
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", "mag,phase (deg)\n1.5,30\n"), Polar(Radians))), "Polar(Degrees)")
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", "mag,phase_rad\n1.5,3\n"), Polar(Degrees))), "Polar(Radians)")
	wantValues(t, "x.csv", "mag,phase [mrad]\n1.5,3000\n", []complex128{complex(1.5*math.Cos(3), 1.5*math.Sin(3))}, Polar(Radians/1000))
	WantError(t, ErrorOf(ReadMatrix(File(t, "x.csv", "mag_a,mag_b,ang_c,ang_d\n1.5,2,3,4\n"), Polar(Degrees))), "same half")
}

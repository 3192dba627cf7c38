package dataio

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
	. "example.com/cvnnlab/internal/testkit"
)

var everyLayout = flag.Bool("every-layout", false, "write every combination of layouts, not a seeded twelfth of them")

// quantity is a way to write a complex number as two columns.
type quantity struct {
	names, spaced, parts, units [2]string
	write                       func(z complex128) (a, b float64)
	opts                        []Option
}

func cartesian(z complex128) (a, b float64) { return real(z), imag(z) }
func negated(z complex128) (a, b float64)   { return real(z), -imag(z) }
func swapped(z complex128) (a, b float64)   { return imag(z), real(z) }
func decibels(z complex128) (a, b float64) {
	return 20 * math.Log10(cmplx.Abs(z)), cmplx.Phase(z) * 180 / math.Pi
}

var quantities = []quantity{
	{[2]string{"Z_re", "Z_im"}, [2]string{"Z real", "Z imag"}, [2]string{"re", "im"}, [2]string{"Ohm", "Ohm"}, cartesian, nil},
	{[2]string{"Re(Z)", "-Im(Z)"}, [2]string{"Re Z", "-Im Z"}, [2]string{"Re", "-Im"}, [2]string{"Ohm", "Ohm"}, negated, nil},
	{[2]string{"Zimag", "Zreal"}, [2]string{"Z [Im]", "Z [Re]"}, [2]string{"imag", "real"}, [2]string{"V", "V"}, swapped, nil},
	{[2]string{"mag(Z)", "phase(Z)"}, [2]string{"Z magnitude", "Z phase"}, [2]string{"mag", "phase"}, [2]string{"dB", "deg"}, decibels, []Option{Polar(Degrees)}},
	{[2]string{"Zre", "(-Zim)"}, [2]string{"Z real", "(-Z imag)"}, [2]string{"Re", "-Im"}, [2]string{"Ohm", "Ohm"}, negated, nil},
}

// layout is one choice on each axis.
type layout struct {
	quantity
	separator, decimal, comment, ruler, header, before string
	encoding                                           encoding.Encoding
}

// headerRows writes the header, with its units after the names or in a row below them.
func (l layout) headerRows() [][]string {
	style, unitRow := strings.CutSuffix(l.header, " over units")
	last := map[string][2]string{"names": l.names, "spaced": l.spaced, "two rows": l.parts, "merged": l.parts}[style]
	rows := [][]string{{"freq", last[0], last[1]}}
	if !unitRow {
		rows[0][1], rows[0][2] = last[0]+" ("+l.units[0]+")", last[1]+" ("+l.units[1]+")"
	}
	switch style {
	case "two rows":
		rows = slices.Insert(rows, 0, []string{"sweep", "Z", "Z"})
	case "merged":
		rows = slices.Insert(rows, 0, []string{"freq", "Z", ""})
		rows[1][0] = ""
	}
	if unitRow {
		rows = append(rows, []string{"Hz", l.units[0], l.units[1]})
	}
	return rows
}

// write returns a table of a frequency and a complex number, as text.
func (l layout) write(values []complex128) string {
	var text strings.Builder
	rule := l.comment + strings.Repeat("-", 20) + "\n"
	if l.ruler == "around" {
		text.WriteString(rule)
	}
	for _, row := range l.headerRows() {
		text.WriteString(l.comment + strings.Join(row, l.separator) + "\n")
	}
	if l.ruler != "" {
		text.WriteString(rule)
	}
	for row := range slices.Chunk(values, 2) {
		a, b := l.quantity.write(row[1])
		text.WriteString(strings.ReplaceAll(fmt.Sprint(real(row[0]), l.separator, a, l.separator, b, "\n"), ".", l.decimal))
	}
	return text.String()
}

func layouts() []layout {
	all := []layout{{}}
	vary := func(n int, set func(l *layout, i int)) {
		var varied []layout
		for _, l := range all {
			for i := range n {
				set(&l, i)
				varied = append(varied, l)
			}
		}
		all = varied
	}
	headers := []string{"names", "spaced", "two rows", "merged"}
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252}
	vary(len(quantities), func(l *layout, i int) { l.quantity = quantities[i] })
	vary(6, func(l *layout, i int) { l.separator = []string{",", ";", "\t", "|", " ", "   "}[i] })
	vary(2, func(l *layout, i int) { l.decimal = []string{".", ","}[i] })
	vary(3, func(l *layout, i int) { l.comment = []string{"", "# ", "%"}[i] })
	vary(3, func(l *layout, i int) { l.ruler = []string{"", "below", "around"}[i] })
	vary(8, func(l *layout, i int) { l.header = headers[i/2] + []string{"", " over units"}[i%2] })
	vary(3, func(l *layout, i int) { l.before = []string{"", "title", "table"}[i] })
	vary(len(encodings), func(l *layout, i int) { l.encoding = encodings[i] })
	return slices.DeleteFunc(all, func(l layout) bool { // whitespace cannot show an empty cell
		return l.separator == l.decimal || l.separator[0] == ' ' && strings.HasPrefix(l.header, "merged")
	})
}

// Remarks, summaries and words that we cannot know must leave the values right, or bring a message.
func TestOneTableWithEveryDistraction(t *testing.T) {
	level := func(z complex128) (a, b float64) { a, b = decibels(z); return a + 40, b } // a gain, so that no sign gives it away
	lag := func(z complex128) (a, b float64) { return 100 * cmplx.Abs(z), -cmplx.Phase(z) * 180 / math.Pi }
	plain := func(z complex128) (a, b float64) { return cartesian(100 * z) }
	minus := func(z complex128) (a, b float64) { return negated(100 * z) }
	rng, path := rand.New(rand.NewPCG(21, 3)), filepath.Join(t.TempDir(), "t.txt")
	for _, q := range []struct {
		heads []string // "," is the separator
		write func(complex128) (a, b float64)
		join  Option
	}{
		{[]string{"f,re,im", "real and imaginary", "imaginary follows real", "Q after I"}, plain, Pairs()},
		{[]string{"f,Zre,(-Zim)", "f,Re(Z),Im(-Z)", "f,Zre,Zim*-1", "f  Zre  -Zim"}, minus, Pairs()},
		{[]string{"f,vdb(out),vp(out)", "f  vdb(out)  vp(out)", "f,LogMag,Phase", "f,MLOG,PHAS", "f,Pegel,Winkel", "Magnitude in dB", "DATA UNIT dB"}, level, Polar(Degrees)},
		{[]string{"f,|Z|,Phase(-deg)", "f,|Z|,Neg.Phase", "f,Gain,Lag"}, lag, Polar(Degrees)},
	} {
		for _, head := range q.heads {
			for i := range 4 * 2 * 4 {
				separator, comment, footer := ",;\t "[i%4:][:1], []string{"", "# "}[i/4%2], []string{"", "Mean,3,4\n", "Moyenne,3,4\nSD,1,1\n", ",3,4\n"}[i/8]
				text, want := comment+head+"\n", []complex128{}
				for k := range 3 {
					z := cmplx.Rect(1+rng.Float64(), rng.NormFloat64())
					a, b := q.write(z)
					text, want = text+fmt.Sprint(k+1, ",", a, ",", b, "\n"), append(want, 100*z)
				}
				text = strings.ReplaceAll(text+footer, ",", separator)
				Check(t, os.WriteFile(path, []byte(text), 0o600))
				var got []complex128
				var err error
				said := warnings(func() { got, err = ReadSignal(path, Columns("2", "3"), q.join) })
				if said == "" && err == nil && !slices.EqualFunc(got, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-10 }) {
					t.Errorf("%q gives %.3v in silence", text, got)
				}
			}
		}
	}
}

func TestOneTableInEveryLayout(t *testing.T) {
	rng, path := rand.New(rand.NewPCG(21, 2)), filepath.Join(t.TempDir(), "t.txt")
	generate := func() (values []complex128) {
		for range 2 + rng.IntN(4) {
			values = append(values, complex(1+rng.Float64(), 0), complex(rng.NormFloat64(), rng.NormFloat64()))
		}
		return values
	}
	written, messages, wrong := 0, 0, 0
	for _, l := range layouts() {
		if !*everyLayout && rng.IntN(12) > 0 {
			continue
		}
		want, opts := generate(), l.opts
		text := l.write(want)
		switch other := l.write(generate()); {
		case l.before == "title":
			text = l.comment + "Sweep at 25 °C, by the bench\n\n" + text
		case l.before == "table" && rng.IntN(2) == 0:
			text, opts = other+text, append(slices.Clip(opts), Array("2"))
		case l.before == "table":
			text, opts = text+"\n"+other, append(slices.Clip(opts), Array("1"))
		}
		text = strings.ReplaceAll(text, "\n", []string{"\n", "\r\n"}[rng.IntN(2)])
		Check(t, os.WriteFile(path, Must(l.encoding.NewEncoder().Bytes([]byte(text))), 0o600))
		var got []complex128
		said := warnings(func() {
			if m, err := ReadMatrix(path, opts...); err == nil {
				got = m.RawCMatrix().Data
			} else {
				_, _ = fmt.Fprint(source.Stderr(), err)
			}
		})
		right := slices.EqualFunc(got, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-13 })
		if written++; said != "" {
			if messages++; messages <= 8 {
				t.Logf("%q: %s", text, said)
			}
		} else if !right {
			if wrong++; wrong <= 8 {
				t.Errorf("%q gives %.3v in silence", text, got)
			}
		}
	}
	if t.Logf("of %d files, %d gave a message and %d were misread", written, messages, wrong); messages > 0 {
		t.Error("all of these layouts should read with no message")
	}
}

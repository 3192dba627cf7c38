package main

import (
	"fmt"
	"os"
	"path/filepath"

	"example.com/cvnnlab/cvnn/dataio"
	"example.com/cvnnlab/cvnn/num"
)

// readCSV times dataio against pandas, on a million complex samples in two columns.
func (s *session) readCSV() {
	path := filepath.Join(s.dir, "signal.csv")
	for _, w := range []struct{ name, format string }{{"every digit", "%v,%v\n"}, {"six decimals", "%.6f,%.6f\n"}} {
		text := []byte("I,Q\n")
		for _, z := range num.Flatten(random(1_000_000, 1)) {
			text = fmt.Appendf(text, w.format, real(z), imag(z))
		}
		check(os.WriteFile(path, text, 0o600))
		timings := s.agree(s.run(nil, "read_csv.py", path), must(dataio.ReadSignal(path)))
		s.duel("reading a million complex samples from CSV, with "+w.name, 5, func() float64 { return timed(func() { must(dataio.ReadSignal(path)) }) }, timings)
	}
}

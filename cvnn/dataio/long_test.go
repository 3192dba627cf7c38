package dataio_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/dataio"
	. "example.com/cvnnlab/internal/testkit"
)

// A long file is read on all cores, and its odd rows are read one by one.
func TestALongTableWithOddRows(t *testing.T) {
	const rows = 120000
	random, lines := rand.New(rand.NewPCG(1, 2)), []string{"I,Q"}
	want := make([]complex128, rows)
	for i := range want {
		want[i] = complex(random.NormFloat64(), random.NormFloat64())
		format := "%v,%v"
		if random.IntN(20000) == 0 {
			format = `"%v", %v`
		}
		lines = append(lines, fmt.Sprintf(format, real(want[i]), imag(want[i])))
	}
	path := File(t, "long.csv", strings.Join(lines, "\n"))
	got := Must(dataio.ReadSignal(path))
	for i := range want {
		if len(got) != rows || got[i] != want[i] {
			t.Fatalf("%d rows, and row %d differs", len(got), i)
		}
	}
	WantError(t, ErrorOf(dataio.ReadSignal(path, dataio.MaxValues(rows/2))), "MaxValues")
	lines[100000] = "1.5,x"
	WantError(t, ErrorOf(dataio.ReadSignal(File(t, "bad.csv", strings.Join(lines, "\n")))), "row 100001, column 2")
}

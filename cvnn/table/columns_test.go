package table_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/table"
)

func TestWrongUseNamesItsCause(t *testing.T) {
	sweep := table.New("", "f", "S11", "who", "x", "X").Add(1, 2i, "me", 3, 4)
	for want, use := range map[string]func(){
		`no column "S21", only ["f" "S11" "who" "x" "X"]`: func() { sweep.Sort("S21") },
		"use Complexes": func() { sweep.Floats("s11") },
		"use Strings":   func() { sweep.Matrix("f", "who") },
		"more than one": func() { table.New("", "a", "a").Strings("a") },
		"2 values, but": func() { sweep.Set("y", []int{1, 2}) },
		"needs a slice": func() { sweep.Set("y", 1) },
		"pass a number": func() { sweep.Where("f", "1") },
		"pass a string": func() { sweep.Where("who", 1) },
		`is named "P"`:  func() { table.New("", "P (dBm)", "P [W]").Floats("P") },
		"table is nil":  func() { (*table.Table)(nil).Floats("f") },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %s, want %s", got, want)
				}
			}()
			use()
		}()
	}
	if sweep.Floats("X")[0] != 4 {
		t.Error("an exact name does not come first")
	}
}

func TestSortIsStableAndPutsGapsLast(t *testing.T) {
	keys := []any{math.NaN(), "b", 10, "", 2.5, "a", 10.0, 2.5 - 1i, 1<<60 + 1, 1 << 60}
	sorted := table.New("").Set("key", keys).Set("row", []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}).Sort("key")
	if got := sorted.Floats("row"); !slices.Equal(got, []float64{7, 4, 2, 6, 9, 8, 5, 1, 0, 3}) {
		t.Error(got)
	}
}

func TestWhereTakesAnyValueThatCouldMatch(t *testing.T) {
	lot := table.New("", "Gain (dB)", "mixed").Add(1.0, "a").Add("", 2)
	for i, found := range []*table.Table{lot.Where("gain", 1), lot.Where("gain", ""), lot.Where("mixed", "a"), lot.Where("mixed", 2)} {
		if len(found.Rows) != 1 {
			t.Errorf("case %d has %d rows", i, len(found.Rows))
		}
	}
}

func TestNumbersOnShow(t *testing.T) {
	for want, shown := range map[string]*table.Table{
		"2.40001e+09 2.40004e+09":                       table.New("").Add(2.40001e9, 2.40004e9),
		"0.33333 0.66667 0.1429 0.11111 0.33334 0.2222": table.New("").Add(1.0/3, 2.0/3, 1.0/7).Add(1.0/9, 1.0/3+1e-5, 2.0/9),
		"2.4835e+09 9.1525e+08":                         table.New("").Add(2.4835e9).Add(915.25e6),
		"F (Hz) 2300000000 Hz":                          table.New("", "F (Hz)").Add(2.3e9).Format("%d Hz", "f"),
	} {
		if got := strings.Join(strings.Fields(shown.String()), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func ExampleTable_Sort() {
	t := table.New("", "method", "omega", "rate").Add("Newton", 0.8, 0.61).Add("Adam", 0.5, 1).Add("Newton", 0.2, 0.95)
	fmt.Println(t.Where("method", "Newton").Sort("omega").Floats("rate"))
	// Output: [0.95 0.61]
}

func ExampleTable_Matrix() {
	t := table.New("").Set("f", []float64{2.4001e9, 2.4002e9}).Set("S11", []complex128{0.5, 0.25i})
	fmt.Print(t)
	fmt.Println(cvnn.NewDataset(t.Matrix("f"), t.Matrix("S11")))
	// Output:
	//          f      S11
	// 2.4001e+09      0.5
	// 2.4002e+09  0+0.25i
	// 2 samples of 1 input and 1 target <nil>
}

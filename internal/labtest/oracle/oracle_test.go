// Package oracle_test compares generated notebooks, run on the kernel, with plain Go programs.
package oracle_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

var (
	count = flag.Int("notebooks", 20, "how many notebooks to generate")
	first = flag.Int("seed", 0, "the seed of the first")
)

func TestMain(m *testing.M) { labtest.Main(m) }

func TestANotebookGivesWhatItsProgramGives(t *testing.T) {
	labtest.NeedPython(t)
	size := min((*count+1)/2, 50) // of a batch, which shares a kernel
	for from, end := *first, *first+*count; from < end; from += size {
		t.Run(fmt.Sprint("from seed ", from), func(t *testing.T) {
			t.Parallel()
			var batch []*generator
			var requests []labtest.Request
			for seed := from; seed < min(from+size, end); seed++ {
				g := generate(uint64(seed))
				for _, c := range g.cells {
					requests = append(requests, labtest.Request{Code: c.code})
				}
				batch, requests = append(batch, g), append(requests, labtest.Request{Code: "%reset"})
			}
			t.Logf("%d notebooks, %d cells", len(batch), len(requests)-len(batch))
			outputs, results := runPrograms(t, batch), labtest.Drive(t, requests)
			for i, g := range batch {
				if difference := compare(g.cells, results, outputs[i]); difference != "" {
					t.Errorf("seed %d: %s", from+i, difference)
				}
				results = results[len(g.cells)+1:]
			}
		})
	}
}

// compare describes the first cell that differs from the program, with those before it.
func compare(cells []cell, results []labtest.Result, output string) string {
	notebook := ""
	for i, c := range cells {
		got, want := results[i], ""
		notebook += fmt.Sprintf("\n-- cell %d\n%s", i+1, c.code)
		right := got.Failed == c.fails
		if c.fails {
			right = right && strings.Contains(got.Text, "panic: slip")
		} else if !c.silent {
			want, output, _ = strings.Cut(output, endOfCell)
			right = right && got.Text == want
		}
		if !right {
			return fmt.Sprintf("cell %d shows (failed: %v)\n%s\nand the program prints\n%s\nThe notebook:%s", i+1, got.Failed, got.Text, want, notebook)
		}
	}
	return ""
}

// runPrograms returns what each notebook's program prints.
func runPrograms(t *testing.T, batch []*generator) []string {
	const endOfProgram = "\n==\n"
	dir, head, calls := t.TempDir(), "package main\n", ""
	write := func(name, text string) {
		Check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	for i, g := range batch {
		name := fmt.Sprint("p", i)
		write(name+"/program.go", g.program(name))
		head, calls = head+`import "plain/`+name+"\"\n", calls+fmt.Sprintf("%s.Main(); print(%q)\n", name, endOfProgram)
	}
	write("go.mod", "module plain\ngo 1.26\n")
	write("main.go", head+"func main() {\n"+calls+"}\n")
	return strings.Split(Must(labtest.Execute(dir, []string{"GOWORK=off"}, "go", "run", ".")), endOfProgram)
}

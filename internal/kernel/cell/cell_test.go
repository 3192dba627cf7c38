package cell

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "example.com/cvnnlab/internal/testkit"
)

// The tests under internal/labtest run cells on the kernel.

var kinds = map[string]bool{ // whether each is classic
	"var x = 1": true, "func f() {}\n%%\nf()": true, "func main() {}": true, "!ls\n%env A=b": true, "%%bash\nx := 1": true,
	"package main\nconst c = 1": true, "//gonb:%%\nx := 1": true, "%%\nx := ": true, "": true,
	"x := 1": false, "func f() {}\nf()": false, "func() {}()": false, "s := `\n%%\n`": false, "%env A=b\nx": false,
}

func TestWhichCellsAreGoNBs(t *testing.T) {
	for source, want := range kinds {
		if Split(1, source).Classic != want {
			t.Errorf("%q: classic is not %v", source, want)
		}
	}
}

func TestMagicsLeaveTheLinesInPlace(t *testing.T) {
	c := Split(1, "!echo a \\\n b\n%args -n\nfunc (t T) m() {}\nfunc(t T) int { return 1 }(T{})\nx :=")
	if !slices.Equal(c.Setup, []string{"!echo a \\\n b"}) || !slices.Equal(c.Launch, []string{"%args -n"}) {
		t.Errorf("%q, %q", c.Setup, c.Launch)
	}
	if spans, _ := c.parts(); len(spans) != 1 {
		t.Errorf("found %d declarations", len(spans))
	}
	WantError(t, ErrorOf(c.parse()), "Cell[1]: Line 6")
}

func FuzzSplit(f *testing.F) {
	for source := range kinds {
		f.Add(source)
	}
	f.Add("import \"a\"\nvar (a, b = 1, 2; c int)\ntype (T struct{}; U = T)\nfunc (T) m() {}\nif a := 1; a > 0 {}")
	f.Fuzz(func(t *testing.T, source string) {
		c := Split(1, source)
		if c.Completeness(); strings.Count(c.Rest, "\n") != strings.Count(source, "\n") {
			t.Errorf("%q became %q", source, c.Rest)
		}
	})
}

func ExampleCell_Completeness() {
	fmt.Println(Split(1, "for {").Completeness(), Split(2, "x := 1").Completeness())
	// Output: incomplete complete
}

package cells_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/cvnnlab/internal/labtest"
)

func TestTextAndDisplaysKeepTheirOrder(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	const loop = `for i := range 300 {
	fmt.Print("printed", i, "\n")
	plots.Show(fmt.Sprint("shown", i), table.New("", "column").Add(fmt.Sprint("table", i)))
}`
	var want []string
	for i := range 300 {
		want = append(want, fmt.Sprintf("printed%d shown%[1]d column table%[1]d", i))
	}
	captured := "%capture out.txt\n%%\nplots.Show(table.New(\"\", \"column\").Add(1))"
	results := labtest.Drive(t, []labtest.Request{{Code: "%%\n" + loop}, {Code: loop}, {Code: captured}, {Code: "!cat out.txt"}})
	for i, got := range results[:2] {
		if text := strings.Join(strings.Fields(got.Text), " "); text != strings.Join(want, " ") {
			t.Errorf("cell %d shows %.2000s", i+1, text)
		}
	}
	if file := results[3].Text; !strings.Contains(file, "column") || strings.Contains(file, "\uFDD0") {
		t.Errorf("%%capture wrote %q", file)
	}
}

package table_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/table"
)

func TestLabelsStayText(t *testing.T) {
	hostile := table.New("<t>", "a_b", "n").Add("=SUM(1)", -1).Add(`<b>$x$ & 5% | \y "q"`, 0.5)
	for name, c := range map[string][2]string{
		"CSV":      {hostile.CSV(), "\"'=SUM(1)\",-1\n\"<b>$x$ & 5% | \\y \"\"q\"\"\",0.5\n"},
		"HTML":     {hostile.HTML(), `&lt;b&gt;$x$ &amp; 5% | \y &#34;q&#34;`},
		"Markdown": {hostile.Markdown(), `| \<b\>\$x\$ \& 5% \| \\y "q" | 0.5 |`},
		"LaTeX":    {hostile.LaTeX(), `\textless{}b\textgreater{}\$x\$ \& 5\% \textbar{} \textbackslash{}y "q" & 0.5 \\`},
	} {
		if !strings.Contains(c[0], c[1]) {
			t.Errorf("%s:\n%s", name, c[0])
		}
	}
}

func Example() {
	t := table.New("Results", "name", "loss", "weight").Add("first", 0.123456, 1+2i).Add("second", math.NaN(), 0.5)
	fmt.Print(t.Format("%.2f", "loss"), t.CSV())
	// Output:
	// Results
	// name    loss  weight
	// first   0.12    1+2i
	// second     –     0.5
	// "name","loss","weight_re","weight_im"
	// "first",0.123456,1,2
	// "second",NaN,0.5,0
}

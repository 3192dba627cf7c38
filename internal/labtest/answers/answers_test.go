package answers_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/cvnnlab/internal/labtest"
)

func TestMain(m *testing.M) { labtest.Main(m) }

var (
	exercise = regexp.MustCompile(`(?m)^\d+\. `)
	answer   = regexp.MustCompile(`(?s)<details>.*?</details>`)
)

// Each answer runs as a new cell at the end of its notebook, and must check something.
func TestEveryExerciseOnThePaperHasAnAnswerThatRuns(t *testing.T) {
	labtest.NeedPython(t)
	for _, path := range labtest.OfThePaper() {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			notebook := labtest.ReadNotebook(t, path)
			_, text, _ := strings.Cut(notebook.Markdown(), "## Things to try")
			answers := answer.FindAllString(text, -1)
			if asked := len(exercise.FindAllString(text, -1)); asked == 0 || asked != len(answers) {
				t.Fatalf("%d exercises have %d answers", asked, len(answers))
			}
			var requests []labtest.Request
			for _, source := range notebook.Code() {
				if lasting, _, _ := strings.Cut(source, "%%\n"); lasting != "" { // nothing under %% outlives its cell
					requests = append(requests, labtest.Request{Code: lasting})
				}
			}
			first := len(requests)
			for i, folded := range answers {
				code := strings.Join(labtest.GoBlocks(folded), "\n")
				labtest.CheckLayout(t, fmt.Sprint("answer ", i+1), code)
				requests = append(requests, labtest.Request{Code: code})
			}
			for i, got := range labtest.Drive(t, requests) {
				if got.Failed || i >= first && !strings.Contains(got.Text, "✓") {
					t.Errorf("this fails or checks nothing:\n%s\n%s", requests[i].Code, got.Text)
				} else if i >= first {
					t.Logf("answer %d:\n%s", i-first+1, got.Text)
				}
			}
		})
	}
}

package labtest

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// Step is a cell and what it must do.
type Step struct {
	Request
	Fails        bool
	MayFail      bool `json:"may_fail"` // with a message, in place of what it shows
	Shows, Hides []string
	Figures      int
	Most         int // characters, if not 0
}

func (s Step) allows(got Result) bool {
	shown := func(text string) bool { return strings.Contains(got.Text, text) }
	if slices.ContainsFunc(s.Hides, shown) || shown("ʹ") || shown("gonb_") || s.Most > 0 && utf8.RuneCountInString(got.Text) > s.Most {
		return false
	}
	if s.MayFail && got.Failed {
		return true
	}
	return got.Failed == s.Fails && got.Figures == s.Figures && !slices.ContainsFunc(s.Shows, func(text string) bool { return !shown(text) })
}

// Run runs steps on a new kernel.
func Run(t *testing.T, steps []Step, env ...string) {
	t.Helper()
	var requests []Request
	for _, s := range steps {
		requests = append(requests, s.Request)
	}
	for i, got := range Drive(t, requests, env...) {
		if s := steps[i]; !s.allows(got) {
			t.Errorf("cell %d:\n%s\nwant failure %v, %d figures, %q and not %q\ngot failure %v, %d figures and:\n%.3000s",
				i+1, s.Code, s.Fails, s.Figures, s.Shows, s.Hides, got.Failed, got.Figures, got.Text)
		}
	}
}

package iq

import (
	"fmt"
	"strconv"
	"strings"
)

// LagList holds lags k, each of which stands for x[n-k]; a negative one looks ahead. It is text, as in
// "-1 0 4", which keeps Features comparable.
type LagList string

// Lags returns a list of them.
func Lags(lags ...int) LagList { return LagList(strings.Trim(fmt.Sprint(lags), "[]")) }

// Values returns the lags, or an error if the text holds anything else.
func (l LagList) Values() (lags []int, err error) {
	for _, word := range strings.Fields(strings.ReplaceAll(string(l), ",", " ")) {
		k, err := strconv.Atoi(word)
		if err != nil || k < -maxValues || k > maxValues {
			return nil, fmt.Errorf("iq: %q in the list %q is not a lag", word, l)
		}
		lags = append(lags, k)
	}
	return lags, nil
}

// The kinds of input, in their order.
const (
	tap = iota
	envelope
	conjugate
)

// input is one of a network's.
type input struct{ kind, lag int }

func (f Features) lists() [3]LagList { return [3]LagList{f.TapLags, f.EnvelopeLags, f.ConjugateLags} }

// runs returns the first lag and the count that the numeric fields give each kind.
func (f Features) runs() [3][2]int {
	runs := [3][2]int{{-f.Lead, f.Lead + f.Taps}, {0, f.Envelopes}, {0, f.Conjugates}}
	if f.Normalize {
		runs[conjugate][0] = 1
	}
	return runs
}

// inputs is for features that passed their check.
func (f Features) inputs() (all []input) {
	for kind, list := range f.lists() {
		for k := range f.runs()[kind][1] {
			all = append(all, input{kind, f.runs()[kind][0] + k})
		}
		lags, _ := list.Values()
		for _, lag := range lags {
			all = append(all, input{kind, lag})
		}
	}
	return all
}

// only returns features with just these inputs, which are in the order of their kinds.
func (f Features) only(inputs []input) Features {
	var lags [3][]int
	for _, in := range inputs {
		lags[in.kind] = append(lags[in.kind], in.lag)
	}
	return Features{Normalize: f.Normalize, Skip: f.Skip, Peak: f.Peak, TapLags: Lags(lags[tap]...), EnvelopeLags: Lags(lags[envelope]...), ConjugateLags: Lags(lags[conjugate]...)}
}

// reach returns how many samples the inputs look back and ahead.
func (f Features) reach() (back, ahead int) {
	for kind, list := range f.lists() {
		lags, _ := list.Values()
		if run := f.runs()[kind]; run[1] > 0 {
			lags = append(lags, run[0], run[0]+run[1]-1)
		}
		for _, lag := range lags {
			back, ahead = max(back, lag), max(ahead, -lag)
		}
	}
	return back, ahead
}

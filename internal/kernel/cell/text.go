package cell

import (
	"cmp"
	"fmt"
	"go/token"
	"hash/fnv"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	mark        = "ʹ"   // after a variable's name, alone or with a number
	packageMark = "ʹʹ"  // after a package's
	frozenMark  = "ʹʹʹ" // after a frozen function's
	pointerMark = "ʹ00" // after a variable's, for the pointer to it

	bodyName       = "cell" + "ʹ0"    // the function of the cell's statements
	keeperName     = "kept" + "ʹ0"    // the *keep.Cell
	severalName    = "several" + "ʹ0" // a function that takes the values of a last line
	initName       = "init" + "ʹ0"    // with a digest of its text; Go lets nothing call init
	checkpointCall = keeperName + ".Checkpoint()"

	// Prompt is the prompt of a program that waits for its standard input.
	Prompt = mark
)

var (
	marks = regexp.MustCompile(`ʹ+\d*`)
	place = regexp.MustCompile(`(?:\.\./|\.\.)*/cell/(\d+):(\d+)(?::\d+)?`)
)

// Plain rewrites a message about a cell's program in the cell's own terms.
func Plain(message string) string {
	return place.ReplaceAllString(marks.ReplaceAllString(message, ""), "Cell[$1]: Line $2")
}

// position is a line of a cell.
type position struct{ cell, line int }

func (p position) String() string { return fmt.Sprintf("/cell/%d:%d", p.cell, max(p.line, 1)) }

// directive makes the text that follows it count from p.
func (p position) directive() string { return "/*line " + p.String() + "*/" }

func positionOf(p token.Position) position {
	number, _ := strconv.Atoi(strings.TrimPrefix(p.Filename, "/cell/")) // 0 for code of ours
	return position{number, p.Line}
}

// edit replaces a span of a text.
type edit struct {
	span
	text string
}

// apply makes edits that do not overlap. Insertions at one place keep their order.
func apply(text string, edits []edit) string {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	var out strings.Builder
	done := 0
	for _, e := range edits {
		out.WriteString(text[done:e.from] + e.text)
		done = e.to
	}
	return out.String() + text[done:]
}

func digest(text string) uint64 {
	sum := fnv.New64a()
	_, _ = sum.Write([]byte(text))
	return sum.Sum64()
}

type set = map[string]bool

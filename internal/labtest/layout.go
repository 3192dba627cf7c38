package labtest

import (
	"go/format"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

var goBlock = regexp.MustCompile("(?s)```go\n(.*?)\n```")

// GoBlocks returns the blocks of Go code in some Markdown.
func GoBlocks(markdown string) (blocks []string) {
	for _, match := range goBlock.FindAllStringSubmatch(markdown, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// CheckLayout compares each paragraph of a cell with gofmt's, as a cell is not a Go file.
func CheckLayout(t *testing.T, where, source string) {
	const widest = 104 // fits JupyterLab in a laptop's window
	source = regexp.MustCompile(`(?m)^[%!].*$`).ReplaceAllString(source, "")
	source = regexp.MustCompile(`\n\n+(\S)`).ReplaceAllString(source, "\x00$1")
	for paragraph := range strings.SplitSeq(strings.Trim(source, "\n"), "\x00") {
		if clean, err := format.Source([]byte(paragraph)); err != nil || string(clean) != paragraph {
			t.Errorf("%s is not as gofmt has it (%v):\n%s", where, err, clean)
		}
		for line := range strings.Lines(paragraph) {
			if utf8.RuneCountInString(strings.ReplaceAll(line, "\t", "    ")) > widest {
				t.Errorf("%s has a long line: %s", where, line)
			}
		}
	}
}

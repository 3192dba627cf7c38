package kernel

import (
	"errors"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/internal/kernel/cell"
)

func (e *execution) show(kind string, content fields) {
	if !e.request.content.flag("silent", false) {
		e.publish(e.request, kind, content)
	}
}

func (e *execution) print(stream, format string, args ...any) {
	e.show("stream", fields{"name": stream, "text": fmt.Sprintf(format, args...)})
}

func (e *execution) notify(notices []string) {
	for _, notice := range notices {
		e.print("stderr", "%s\n", notice)
	}
}

// scrub takes our names and temporary paths out of a message.
func (k *kernel) scrub(text string) string {
	return cell.Plain(strings.NewReplacer(k.module+"/"+programDir+"/", "", k.module+"/", "", k.module, ".", filepath.Base(k.module), "cell").Replace(text))
}

// forward passes on GoNB's output, but for its error, which execute reports.
func (e *execution) forward(m *message) {
	if m.kind() == "stream" && m.content["name"] == "stderr" {
		m.content["text"] = e.scrub(m.content.text("text"))
	}
	if data, _ := m.content["data"].(map[string]any); isErrorReport(m) {
		data["text/html"] = e.scrub(htmlOf(m))
	}
	if m.kind() != "error" && !e.request.content.flag("silent", false) {
		e.front.iopub.send(m)
	}
}

func htmlOf(m *message) string {
	data, _ := m.content["data"].(map[string]any)
	return fields(data).text("text/html")
}

func isErrorReport(m *message) bool { return strings.Contains(htmlOf(m), ".gonb-err-location") }

var markup = regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`)

// textOf returns the compiler's lines in GoNB's report of a failed build.
func textOf(report string) string {
	var lines []string
	for line := range strings.Lines(html.UnescapeString(markup.ReplaceAllString(report, ""))) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

// runGo has GoNB build and run a program. Its output comes in order and with whole characters, and
// the trace of a stack overflow becomes a short error.
func (e *execution) runGo(code string, output func(*message)) error {
	streams, trace, unfinished := map[string]*stream{}, "", ""
	if !e.cell.Has("%capture") {
		capture := e.folder.capture()
		defer func() { _ = os.Remove(capture) }() // GoNB makes it anew
		streams["stdout"], streams["stderr"] = &stream{capture: capture}, &stream{capture: capture}
		code += "\n%capture " + strconv.Quote(capture)
	}
	inOrder := &order{output: output}
	defer inOrder.finish()
	err := e.send(e.ctx, e.request, code, func(m *message) {
		name, text := m.content.text("name"), m.content.text("text")
		if s := streams[name]; s != nil && m.kind() == "stream" {
			if text = s.mend(text); name == "stderr" {
				text, unfinished = cutIndented(unfinished + text)
			}
			if m.content["text"] = text; text == "" {
				return
			}
		}
		if name == "stderr" && (trace != "" || strings.Contains(text, "runtime: goroutine stack exceeds")) {
			trace += text
		} else if trace == "" || !isErrorReport(m) {
			inOrder.take(m)
		}
	})
	if trace != "" {
		return overflow(trace)
	} else if unfinished != "" {
		e.print("stderr", "%s", e.scrub(unfinished))
	}
	return err
}

// cutIndented cuts off an unfinished last line that starts with a tab. A trace writes each place
// on such a line, in several pieces, and scrub must see it whole.
func cutIndented(text string) (ready, unfinished string) {
	if start := strings.LastIndex(text, "\n") + 1; strings.HasPrefix(text[start:], "\t") {
		return text[:start], text[start:]
	}
	return text, ""
}

var (
	errOverflow = errors.New("stack overflow: these lines call each other without end")
	cellLine    = regexp.MustCompile(`(?:/cell/|Cell \[)([1-9]\d*)(?::|\] Line )(\d+)`)
)

func overflow(trace string) error {
	const most = 5
	var lines []string
	for _, place := range cellLine.FindAllStringSubmatch(trace, 4*most) {
		if line := fmt.Sprintf("\nCell[%s]: Line %s", place[1], place[2]); !slices.Contains(lines, line) && len(lines) < most {
			lines = append(lines, line)
		}
	}
	return fmt.Errorf("%w%s", errOverflow, strings.Join(lines, ""))
}

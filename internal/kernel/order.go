package kernel

import (
	"strconv"
	"strings"

	"example.com/cvnnlab/internal/display"
)

// order puts a program's displays in their places among what it prints; see display.Mark.
type order struct {
	output  func(*message)
	marks   int // that have come
	waiting []heldDisplay
}

type heldDisplay struct {
	*message
	mark int
}

func (o *order) take(m *message) {
	if m.kind() == "stream" {
		o.takeText(m)
		return
	}
	data, _ := m.content["data"].(map[string]any)
	mark, _ := strconv.Atoi(fields(data).text(display.MarkNumber)) // 0 if it has none
	delete(data, display.MarkNumber)
	o.waiting = append(o.waiting, heldDisplay{m, mark})
	o.release()
}

func (o *order) takeText(m *message) {
	pieces := strings.Split(m.content.text("text"), display.Mark)
	if len(pieces) == 1 {
		o.output(m)
		return
	}
	for i, text := range pieces {
		if i > 0 {
			o.marks++
			o.release()
		}
		if text != "" {
			piece := m.child("stream", fields{"name": m.content["name"], "text": text})
			piece.parent = m.parent
			o.output(piece)
		}
	}
}

func (o *order) release() {
	for len(o.waiting) > 0 && o.waiting[0].mark <= o.marks {
		o.output(o.waiting[0].message)
		o.waiting = o.waiting[1:]
	}
}

// finish passes on the displays whose marks never came.
func (o *order) finish() {
	for _, held := range o.waiting {
		o.output(held.message)
	}
}

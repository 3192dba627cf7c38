package plots

import (
	"os"
	"strconv"
	"sync"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"example.com/cvnnlab/internal/display"
)

var (
	sending sync.Mutex
	marks   int         // printed so far
	stdout  = os.Stdout // the kernel's, whatever a cell makes of os.Stdout
)

// send displays content, in place of the last with the same id if that is not empty.
func send(id string, content display.Bundle) {
	if display.Capture != nil {
		display.Capture(content)
		return
	}
	data := map[protocol.MIMEType]any{}
	for form, value := range content {
		data[protocol.MIMEType(form)] = value
	}
	sending.Lock()
	defer sending.Unlock()
	if mark() {
		data[display.MarkNumber] = strconv.Itoa(marks)
	}
	gonbui.SendData(&protocol.DisplayData{Data: data, DisplayID: id})
	gonbui.Sync() // keeps it in order with what the cell prints next
}

// mark keeps the next display in order with what the cell has printed, if the kernel can.
func mark() bool {
	if _, err := os.Stat(os.Getenv(display.MarksVariable)); err != nil {
		return false
	}
	if _, err := stdout.WriteString(display.Mark); err != nil {
		return false
	}
	marks++
	return true
}

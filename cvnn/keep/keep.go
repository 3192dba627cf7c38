// Package keep makes a notebook's variables last from one cell to the next. The kernel links it
// into each cell and writes the calls to it: a cell's author never needs it.
//
// A value comes back with its bits, its unexported fields, and all that it shared with other
// values. Channels, open files and the closures that libraries make cannot last.
package keep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"example.com/cvnnlab/internal/display"
	"example.com/cvnnlab/internal/snapshot"
)

// Cell is one run of a cell.
type Cell struct {
	dir  string
	heap *snapshot.Heap

	lock      sync.Mutex
	report    snapshot.Report
	made      []string
	started   bool          // its statements
	since     time.Time     // they started, or were last saved
	savedOver time.Duration // how long the last save took
}

// opened is the program's cell.
var opened *Cell

// Open sets variables, by name and address, to the values kept in dir. Globals are other
// packages' pointers and errors, which keep their identity. A variable whose value cannot be
// loaded stays zero, and Use says why.
func Open(dir string, variables, globals map[string]any) *Cell {
	c, index := &Cell{dir: dir}, &snapshot.Index{}
	opened, display.Fail = c, c.Check
	if err := snapshot.ReadJSON(dir, snapshot.IndexFile, index); err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.Check(fmt.Errorf("the kept values cannot be read: %w", err))
	}
	all := map[string]any{
		"io.EOF": io.EOF, "io.ErrUnexpectedEOF": io.ErrUnexpectedEOF, "context.Canceled": context.Canceled,
		"os.ErrNotExist": os.ErrNotExist, "os.ErrExist": os.ErrExist, "os.ErrPermission": os.ErrPermission, "os.ErrClosed": os.ErrClosed,
		"os.Stdin": os.Stdin, "os.Stdout": os.Stdout, "os.Stderr": os.Stderr, "time.Local": time.Local, "time.UTC": time.UTC,
		"strconv.ErrSyntax": strconv.ErrSyntax, "strconv.ErrRange": strconv.ErrRange,
	}
	for name, value := range globals {
		all[name] = value
	}
	var roots []snapshot.Root
	for name, address := range variables {
		roots = append(roots, snapshot.Root{Name: name, Source: index.Vars[name].Source, Pointer: address})
	}
	c.heap = snapshot.Load(dir, index, roots, all)
	c.Check(snapshot.WriteJSON(dir, snapshot.ProcessFile, os.Getpid()))
	return c
}

// Use returns the pointer through which a program reaches a variable. If that is nil, it fails the cell.
func Use[T any](variable *T, name string) *T {
	if variable == nil {
		missing(name)
	}
	return variable
}

func missing(name string) {
	opened.Check(opened.heap.Unusable[name])
	opened.Check(fmt.Errorf("%s is used here before the cell has made it; make it first, or in a cell of its own", name))
}

// Made has a variable kept, from here on, under a name. Its type is spelled as later cells declare it.
func (c *Cell) Made(name, spelledType string, address any) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.heap.Bind(snapshot.Root{Name: name, Source: spelledType, Pointer: address})
	if !slices.Contains(c.made, name) {
		c.made = append(c.made, name)
	}
}

// Local tells that a function declares a type of some name, whose values cannot last. If there is
// such a type at the top level too, namesake is a pointer to that one.
func (c *Cell) Local(name string, namesake any) { c.heap.Local[name] = reflect.TypeOf(namesake) }

// Run runs a cell's statements and, unless they fail, saves the variables. It first takes back what
// earlier cells' initialisers, which have run again, did to the loaded values.
func (c *Cell) Run(statements func()) {
	c.Check(c.heap.Restore())
	finished := false
	defer func() {
		if cause := recover(); !finished {
			c.Check(fmt.Errorf("panic: %v", cause))
		}
	}()
	c.started, c.since = true, time.Now()
	statements()
	finished = true
	c.lock.Lock()
	c.report.Finished = true
	err := c.save()
	c.started = false
	c.lock.Unlock()
	if err != nil {
		c.Check(fmt.Errorf("the cell's values could not be kept: %w", err))
	}
}

// Checkpoint saves the variables if the statements have run for long since they were last saved.
// They can then be recovered even if the program is killed.
func (c *Cell) Checkpoint() {
	c.lock.Lock()
	defer c.lock.Unlock()
	if time.Since(c.since) > max(3*time.Second, 10*c.savedOver) {
		_ = c.save() // the save at the end reports a failure
	}
}

func (c *Cell) save() error {
	began := time.Now()
	c.report.Elapsed += began.Sub(c.since)
	defer func() { c.since, c.savedOver = time.Now(), time.Since(began) }()
	index, err := c.heap.Save()
	if err != nil {
		return err
	}
	c.report.Index, c.report.Made, c.report.Changed = index, c.made, c.heap.Changed()
	return snapshot.WriteJSON(c.dir, snapshot.ReportFile, c.report)
}

// Check ends the program and fails the cell, at the caller's line, if err is not nil.
func (c *Cell) Check(err error) {
	if err == nil {
		return
	}
	failure := fmt.Sprint(err)
	c.lock.Lock()
	c.report.Finished, c.report.Results, c.report.Failure = false, nil, failure
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	for more := true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		c.report.Calls = append(c.report.Calls, snapshot.Call{Function: f.Function, File: f.File, Line: f.Line})
	}
	if err := snapshot.WriteJSON(c.dir, snapshot.ReportFile, c.report); err != nil {
		fmt.Fprintln(os.Stderr, failure+"\nthe cell's values could not be kept:", err)
	} else if c.started {
		_ = c.save() // there is then less to recover
	}
	os.Exit(1)
}

// Show makes values the cell's result. They are drawn by plots.Show if that is given, and
// otherwise printed.
func (c *Cell) Show(draw func(...any) error, values ...any) {
	display.Capture = func(b display.Bundle) { c.report.Results = append(c.report.Results, b) }
	defer func() { display.Capture = nil }()
	for _, v := range values {
		if text, isText := v.(string); isText {
			display.Capture(display.Bundle{"text/plain": display.Shorten(text)})
		} else if draw == nil {
			display.Capture(display.Bundle{"text/plain": display.Text(v)})
		} else {
			c.Check(draw(v))
		}
	}
}

// Link keeps types and functions in a program that would not otherwise use them.
func Link(things ...any) { linked = things }

var linked []any //nolint:unused // being written to is its use

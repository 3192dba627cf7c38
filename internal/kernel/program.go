package kernel

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"example.com/cvnnlab/internal/kernel/cell"
	"example.com/cvnnlab/internal/snapshot"
)

// programDir is the package, within GoNB's module, that holds a program of ours. GoNB puts its
// build flags last, so naming that package among them has it built in place of GoNB's own.
const programDir = "program"

// fastBuild leaves out debug data, which is much of a link's time. Stack traces do not need it.
// Package snapshot reads the symbol table.
var fastBuild = []string{"-ldflags=-w", "-gcflags=-dwarf=false", "-buildvcs=false"}

// configure sets how GoNB builds: for a program of ours, or as the user has asked.
func (e *execution) configure(ours bool) error {
	flags, get := e.goflags, "%noautoget"
	if ours {
		flags = slices.Concat(fastBuild, flags, []string{"./" + programDir})
	} else if e.session.AutoGet {
		get = "%autoget"
	}
	line := `%goflags ""`
	for _, flag := range flags {
		line += " " + strconv.Quote(flag)
	}
	_, err := e.quietly(e.ctx, e.request, get+"\n"+line)
	return err
}

// takeOver empties GoNB's memory of declarations, which the session has too.
func (e *execution) takeOver() error {
	path := filepath.Join(e.module, "go.mod")
	module, err := os.ReadFile(path)
	if err == nil {
		_, err = e.quietly(e.ctx, e.request, "%reset")
	}
	if err != nil {
		return err
	}
	e.writing = true
	return errors.Join(os.WriteFile(path, module, 0o600), e.configure(true))
}

func (e *execution) write(p *cell.Program) error {
	dir, name := filepath.Join(e.module, programDir), "main.go"
	if p.IsTest() {
		name = "main_test.go"
	}
	e.folder.tidy(e.session.Files()) // the last program's report goes too
	return errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o700), os.WriteFile(filepath.Join(dir, name), []byte(p.Source), 0o600),
		os.MkdirAll(e.folder.values(), 0o700), snapshot.WriteJSON(e.folder.values(), snapshot.IndexFile, p.Index()))
}

// runProgram runs a cell as a program of ours. Its values count only if it succeeds.
func (e *execution) runProgram() error {
	defer func() { e.folder.tidy(e.session.Files()) }()
	p, err := e.session.Compile(e.interrupted, e.cell)
	if err == nil && !e.writing {
		err = e.takeOver()
	}
	if err == nil {
		p, err = e.replay(p)
	}
	if err != nil {
		return err
	}
	e.notify(p.Notices)
	report, err := e.launch(p, e.forward)
	if err != nil {
		if advice := e.session.Fail(p, report); advice != "" {
			err = fmt.Errorf("%w\n%s", err, advice)
		}
		return err
	}
	e.notify(e.session.Commit(p, report))
	e.elapsed = report.Elapsed
	for i, data := range report.Results {
		if i < len(report.Results)-1 {
			e.show("display_data", fields{"data": data, "metadata": fields{}})
		} else {
			e.show("execute_result", fields{"data": data, "metadata": fields{}, "execution_count": e.count})
		}
	}
	return nil
}

// replay makes the variables that GoNB's cells have declared, and returns the cell's program for them.
func (e *execution) replay(p *cell.Program) (*cell.Program, error) {
	needed := e.session.NeedsReplay()
	notices, err := e.session.Replay(e.interrupted, func(p *cell.Program) (*snapshot.Report, error) { return e.launch(p, func(*message) {}) })
	if e.notify(notices); err != nil || !needed {
		return p, err
	}
	return e.session.Compile(e.interrupted, e.cell)
}

// launch has GoNB build and run a program. There is a report, perhaps an empty one, even if it fails.
func (e *execution) launch(p *cell.Program, output func(*message)) (*snapshot.Report, error) {
	report, complaint := &snapshot.Report{}, ""
	if err := e.write(p); err != nil {
		return report, fmt.Errorf("the cell's program cannot be written: %w", err)
	}
	if !e.running.launch(e.folder.values()) {
		return report, errInterrupted
	}
	defer e.folder.hasten()()
	err := e.runGo(p.Launcher(), func(m *message) {
		if isErrorReport(m) {
			complaint = textOf(htmlOf(m))
		} else if m.content["name"] != "stderr" || !ended.MatchString(m.content.text("text")) {
			output(m)
		}
	})
	if snapshot.ReadJSON(e.folder.values(), snapshot.ReportFile, report) != nil {
		report = &snapshot.Report{}
	}
	switch {
	case report.Failure != "":
		return report, errors.New(cell.Failure(report))
	case err == nil:
		return report, nil
	case !ranAndFailed(err):
		if e.session.Reload(); complaint != "" {
			err = errors.New(complaint)
		}
	case e.interrupted.Err() != nil:
		err = errInterrupted
	case ended.MatchString(err.Error()):
		err = fmt.Errorf("the cell ended with %w", err)
	}
	return report, err
}

// userExpressions evaluates those of the request. What they change is not kept.
func (e *execution) userExpressions() fields {
	expressions, _ := e.request.content["user_expressions"].(map[string]any)
	results := fields{}
	for key := range expressions {
		data, err := e.evaluate(fields(expressions).text(key))
		result := fields{"status": "ok", "data": data, "metadata": fields{}}
		if err != nil {
			result = e.failure(err)
			result["status"] = "error"
		}
		results[key] = result
	}
	return results
}

func (e *execution) evaluate(expression string) (data fields, err error) {
	e.cell = cell.Split(0, expression)
	p, err := e.session.Compile(e.interrupted, e.cell)
	if err == nil && !e.writing {
		defer func() { err = errors.Join(err, e.configure(false)) }()
		err = e.configure(true)
	}
	if err != nil {
		return nil, err
	}
	defer func() { e.folder.tidy(e.session.Files()) }()
	report, err := e.launch(p, func(*message) {})
	if n := len(report.Results); n > 0 {
		return report.Results[n-1], err
	}
	return fields{}, err
}

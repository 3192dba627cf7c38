package kernel

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"strings"
	"time"

	"example.com/cvnnlab/internal/kernel/cell"
)

// execution is one execute_request.
type execution struct {
	*kernel
	ctx         context.Context // the kernel's
	interrupted context.Context
	request     *message
	cell        *cell.Cell
	elapsed     time.Duration // by the statements alone, if that is known
}

var errInterrupted = errors.New("the cell was interrupted")

func (k *kernel) execute(ctx context.Context, request *message) fields {
	code, silent := request.content.text("code"), request.content.flag("silent", false)
	counted := !silent && request.content.flag("store_history", true)
	if counted {
		k.count++
	}
	e := &execution{kernel: k, ctx: ctx, request: request, cell: cell.Split(max(k.count, 1), code)}
	var end func()
	e.interrupted, end = k.running.begin(ctx, request.content.flag("allow_stdin", true))
	defer end()
	e.show("execute_input", fields{"code": code, "execution_count": k.count})
	k.warming.Wait()

	began := time.Now()
	var err error
	if counted { // GoNB numbers the cells in its own messages
		_, err = k.back.ask(ctx, request, "execute_request", fields{"code": "", "silent": false, "store_history": true}, func(*message) {})
	}
	if err == nil {
		err = e.run()
	}
	if err == nil {
		e.showTime(time.Since(began))
		return fields{"status": "ok", "execution_count": k.count, "payload": []any{}, "user_expressions": e.userExpressions()}
	}
	if !silent && request.content.flag("stop_on_error", true) {
		k.aborting = abortAfter(request)
	}
	failure := e.failure(err)
	e.show("error", failure)
	reply := maps.Clone(failure)
	reply["status"], reply["execution_count"] = "error", k.count
	return reply
}

func (e *execution) failure(err error) fields {
	if errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	message := e.scrub(err.Error())
	return fields{"ename": "Error", "evalue": message, "traceback": e.session.Explain(message)}
}

func (e *execution) showTime(whole time.Duration) {
	switch {
	case !e.cell.Timed:
	case e.elapsed == 0:
		e.print("stdout", "Wall time: %s, with compiling\n", durationText(whole))
	default:
		e.print("stdout", "Wall time: %s, and %s to compile, load and save\n", durationText(e.elapsed), durationText(whole-e.elapsed))
	}
}

func durationText(d time.Duration) string {
	if d >= time.Minute {
		return d.Round(time.Second).String()
	}
	size, units := float64(d), []string{"ns", "µs", "ms", "s"}
	for ; size >= 999.5; size /= 1000 {
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}

func (e *execution) run() error {
	if err := e.magics(); err != nil {
		return err
	}
	switch c := e.cell; {
	case e.interrupted.Err() != nil:
		return errInterrupted
	case c.Foreign || c.Empty() && !e.writing:
		return e.pass(c.Rest)
	case c.Empty():
		return nil
	case c.Has("%wasm"): // GoNB would fail, and then build the next cell for the browser
		return errors.New("%wasm is not available: GoNB looks for wasm_exec.js where Go no longer keeps it")
	case c.Classic && !e.writing:
		return e.runClassic()
	}
	return e.runProgram()
}

// runClassic gives GoNB a cell of its own kind.
func (e *execution) runClassic() error {
	if prompter := e.cell.Prompter(); prompter != "" {
		if _, err := e.quietly(e.ctx, e.request, prompter); err != nil {
			return err
		}
	}
	err := e.runGo(e.cell.Rest, e.forward)
	if err == nil || ranAndFailed(err) {
		e.session.Remember(e.cell)
	} else if strings.Contains(err.Error(), "failed to run") { // GoNB has shown why
		return errors.New("the cell does not compile")
	}
	return err
}

// ended matches how GoNB says that a program ran and failed.
var ended = regexp.MustCompile(`^(\^C\n)?(exit status \d+|signal: [\w ()]+)\n?$`)

func ranAndFailed(err error) bool {
	return errors.Is(err, errOverflow) || errors.Is(err, errNoInput) || ended.MatchString(err.Error())
}

// pass has GoNB run some code, in the user's sight.
func (e *execution) pass(code string) error { return e.send(e.ctx, e.request, code, e.forward) }

func (k *kernel) send(ctx context.Context, request *message, code string, output func(*message)) error {
	content := fields{"code": code, "silent": false, "store_history": false, "allow_stdin": request.content.flag("allow_stdin", true)}
	reply, err := k.back.ask(ctx, request, "execute_request", content, output)
	if err == nil && k.running.wasStarved() {
		return errNoInput
	}
	if err == nil && reply.text("status") != "ok" {
		err = errors.New(reply.text("evalue"))
	}
	return err
}

// quietly has GoNB run some code, and returns what it printed.
func (k *kernel) quietly(ctx context.Context, request *message, code string) (string, error) {
	var out strings.Builder
	err := k.send(ctx, request, code, func(m *message) { out.WriteString(m.content.text("text")) })
	return out.String(), err
}

// Package kernel is the Jupyter kernel of cvnnlab. It stands between Jupyter and GoNB.
//
// Until a notebook has a cell that GoNB would refuse, GoNB gets each cell as it is. From then on
// package cell writes each program, and GoNB builds and runs it, so that display, input and
// widgets work as before.
package kernel

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/signal"
	"strings"
	"sync"
	"time"

	"example.com/cvnnlab/internal/kernel/cell"
)

// Options say what a kernel runs on.
type Options struct {
	ConnectionFile string
	GoNB           string // the program
	Library        string // the folder of the module that cells import
}

type kernel struct {
	Options
	front   *sockets
	back    *gonb
	folder  *folder
	session *cell.Session
	info    fields
	warming sync.WaitGroup
	queue   chan *message
	quit    context.CancelFunc

	count    int      // of executions
	module   string   // the folder in which GoNB builds
	writing  bool     // whether we write the programs
	goflags  []string // the user's
	running  running
	aborting abortion
}

// Run serves until the client asks it to stop, its parent process ends, or ctx does.
func Run(ctx context.Context, o Options) error {
	var c connection
	text, err := os.ReadFile(o.ConnectionFile)
	if err == nil {
		err = json.Unmarshal(text, &c)
	}
	if err != nil {
		return fmt.Errorf("reading the connection file: %w", err)
	}
	k := &kernel{Options: o, queue: make(chan *message, 1<<14)}
	open, shut := context.WithCancel(context.WithoutCancel(ctx))
	defer shut()
	ctx, k.quit = context.WithCancel(ctx)
	defer k.quit()
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	if k.front, err = listen(open, c); err != nil {
		return err
	}
	if k.folder, err = newFolder(); err != nil {
		return err
	}
	defer k.folder.remove()
	if k.back, err = startGoNB(ctx, o, k.folder, k.front, k.askForInput); k.back != nil {
		defer k.back.stop()
	}
	if err == nil {
		err = k.prepare(ctx)
	}
	if err != nil {
		return err
	}
	defer k.running.kill()
	go k.front.shell.serve(ctx, k.fromShell)
	go k.front.control.serve(ctx, k.fromControl)
	go k.front.stdin.serve(ctx, k.giveInput)
	go k.work(ctx)
	for parent, tick := os.Getppid(), time.Tick(time.Second); os.Getppid() == parent; {
		select {
		case <-tick:
		case <-interrupts:
			k.interrupt()
		case <-k.back.ended:
			if ctx.Err() == nil {
				return k.back.failure()
			}
		case <-ctx.Done():
			return nil
		}
	}
	return nil
}

func (k *kernel) prepare(ctx context.Context) (err error) {
	if k.info, err = k.back.greet(ctx); err != nil {
		return err
	}
	k.info["implementation"], k.info["protocol_version"] = "cvnnlab", protocolVersion
	k.info["banner"] = "Go with cvnnlab, on GoNB. Variables last from cell to cell; %help says more."
	if k.module, err = k.quietly(ctx, &message{}, "!printenv GONB_TMP_DIR"); err != nil {
		return err
	}
	k.module = strings.TrimSpace(k.module)
	if err := k.folder.adopt(k.module); err != nil {
		return err
	}
	if err := pinModules(k.module, k.Library); err != nil {
		return err
	}
	k.session = cell.NewSession(k.module, k.folder.values())
	k.warming.Go(func() { k.session.Warm(ctx) })
	return nil
}

func (k *kernel) publish(request *message, kind string, content fields) {
	m := request.child(kind, content)
	m.route = topic(kind)
	k.front.iopub.send(m)
}

// answer replies to a request, between the two changes of status that the specification asks for.
func (k *kernel) answer(on *channel, request *message, work func() fields) {
	k.publish(request, "status", fields{"execution_state": "busy"})
	on.send(request.child(strings.TrimSuffix(request.kind(), "_request")+"_reply", work()))
	k.publish(request, "status", fields{"execution_state": "idle"})
}

func (k *kernel) fromShell(m *message) {
	switch m.kind() {
	case "comm_open", "comm_msg", "comm_close": // a running cell's widgets cannot wait
		k.back.shell.send(m)
	case "shutdown_request", "interrupt_request":
		k.control(k.front.shell, m)
	default:
		k.queue <- m
	}
}

func (k *kernel) fromControl(m *message) { k.control(k.front.control, m) }

func (k *kernel) control(on *channel, m *message) {
	switch m.kind() {
	case "kernel_info_request":
		k.answer(on, m, func() fields { return k.info })
	case "interrupt_request":
		k.interrupt()
		on.send(m.child("interrupt_reply", fields{"status": "ok"}))
	case "shutdown_request":
		k.answer(on, m, func() fields { return fields{"status": "ok", "restart": m.content.flag("restart", false)} })
		k.quit()
	default:
		log.Printf("a %s was ignored", m.kind())
	}
}

// work answers the shell's requests in turn.
func (k *kernel) work(ctx context.Context) {
	for m := range k.queue {
		k.answer(k.front.shell, m, func() fields {
			switch m.kind() {
			case "kernel_info_request":
				return k.info
			case "execute_request":
				if k.aborting.covers(m) {
					return fields{"status": "aborted", "execution_count": k.count}
				}
				return k.execute(ctx, m)
			case "complete_request":
				return k.complete(ctx, m)
			case "inspect_request":
				return k.inspect(ctx, m)
			case "is_complete_request":
				reply := fields{"status": cell.Split(0, m.content.text("code")).Completeness()}
				if reply["status"] == "incomplete" {
					reply["indent"] = "\t"
				}
				return reply
			case "history_request":
				return fields{"status": "ok", "history": []any{}}
			case "comm_info_request":
				return fields{"status": "ok", "comms": fields{}}
			}
			return errorReply("the kernel does not know the request " + m.kind())
		})
	}
}

func errorReply(message string) fields {
	return fields{"status": "error", "ename": "Error", "evalue": message, "traceback": []string{message}}
}

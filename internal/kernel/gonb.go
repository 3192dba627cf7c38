package kernel

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"example.com/cvnnlab/internal/display"
)

// gonb is GoNB, running behind us on sockets that only the user can reach.
type gonb struct {
	*sockets
	front    *sockets
	process  *os.Process
	lifeline io.Closer // the system closes it when we end
	ended    chan struct{}
	log      string
	calls    sync.Map // *call by message id
}

// call is a request of ours that GoNB has not finished.
type call struct {
	output func(*message)
	reply  chan *message
	idle   chan struct{}
}

// callMark joins the id of the client's request to that of one call made for it.
const callMark = "~call~"

// startGoNB keeps the name of the connection file, from which GoNB learns the kernel's id.
func startGoNB(ctx context.Context, o Options, f *folder, front *sockets, askForInput func(*message)) (*gonb, error) {
	dir := f.path
	c := connection{"ipc", filepath.Join(dir, "s"), 1, 2, 3, 4, 5, rand.Text(), "hmac-sha256"}
	text, _ := json.Marshal(c) // strings and numbers
	g := &gonb{front: front, ended: make(chan struct{}), log: filepath.Join(dir, "gonb.log")}
	path := filepath.Join(dir, filepath.Base(o.ConnectionFile))
	log, err := os.Create(g.log)
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(o.GoNB, "--kernel", path, "--go_work", o.Library)
	cmd.Env = append(os.Environ(), "PATH="+f.tools()+string(os.PathListSeparator)+os.Getenv("PATH"), display.MarksVariable+"="+f.capture())
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, &syscall.SysProcAttr{Setpgid: true}
	if err := errors.Join(os.WriteFile(path, text, 0o600), cmd.Start(), log.Close()); err != nil {
		return nil, err
	}
	g.process = cmd.Process
	alive, died := context.WithCancel(context.WithoutCancel(ctx))
	go func() {
		_ = cmd.Wait() // its log says more
		close(g.ended)
		died()
	}()
	if err := g.watch(); err != nil {
		return g, err
	}
	if g.sockets, err = dial(alive, c); err != nil {
		return g, g.failure()
	}
	go g.shell.serve(alive, g.fromShell)
	go g.iopub.serve(alive, g.fromIOPub)
	go g.stdin.serve(alive, func(m *message) {
		restoreParent(m)
		askForInput(m)
	})
	return g, nil
}

// watch starts a shell that waits for our end, however that comes, and then ends GoNB and all that
// it has started.
func (g *gonb) watch() (err error) {
	cmd := exec.Command("/bin/sh", "-c", `read -r line; kill -s TERM -- "-$0" && sleep 2 && kill -s KILL -- "-$0"`, strconv.Itoa(g.process.Pid))
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if g.lifeline, err = cmd.StdinPipe(); err != nil {
		return err
	}
	return cmd.Start()
}

// failure describes GoNB's sudden end.
func (g *gonb) failure() error {
	text, _ := os.ReadFile(g.log) // the error stands without it
	return fmt.Errorf("GoNB has stopped; restart the kernel. Its log ends:\n%s", text[max(len(text)-1500, 0):])
}

func restoreParent(m *message) {
	if id, _, ours := strings.Cut(m.parent.text("msg_id"), callMark); ours {
		m.parent["msg_id"] = id
	}
}

func (g *gonb) callOf(m *message) *call {
	c, _ := g.calls.Load(m.parent.text("msg_id"))
	pending, _ := c.(*call)
	return pending
}

// fromShell passes on no reply that is not awaited: we answer the client's requests ourselves.
func (g *gonb) fromShell(m *message) {
	if c := g.callOf(m); c != nil {
		c.reply <- m
	}
}

func (g *gonb) fromIOPub(m *message) {
	c := g.callOf(m)
	restoreParent(m)
	switch m.route = topic(m.kind()); {
	case m.kind() == "status":
		if c != nil && m.content.text("execution_state") == "idle" {
			close(c.idle)
		}
	case m.kind() == "execute_input":
	case c != nil:
		c.output(m)
	default:
		g.front.iopub.send(m)
	}
}

func topic(kind string) [][]byte { return [][]byte{[]byte("kernel." + kind)} }

// ask sends a request on behalf of a client's, and returns the reply once all its output has come.
func (g *gonb) ask(ctx context.Context, request *message, kind string, content fields, output func(*message)) (fields, error) {
	m := request.child(kind, content)
	id := request.header.text("msg_id") + callMark + m.header.text("msg_id")
	maps.Copy(m.header, request.header)
	m.header["msg_id"], m.header["msg_type"], m.parent = id, kind, nil
	c := &call{output, make(chan *message, 1), make(chan struct{})}
	g.calls.Store(id, c)
	defer g.calls.Delete(id)
	g.shell.send(m)
	var reply *message
	for idle := c.idle; idle != nil || reply == nil; {
		select {
		case reply = <-c.reply:
		case <-idle:
			idle = nil
		case <-g.ended:
			return nil, g.failure()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return reply.content, nil
}

// greet returns GoNB's kernel_info. It asks until the subscription to GoNB's output holds.
func (g *gonb) greet(ctx context.Context) (fields, error) {
	for patience := 100 * time.Millisecond; ; patience *= 2 {
		try, cancel := context.WithTimeout(ctx, patience)
		info, err := g.ask(try, &message{}, "kernel_info_request", nil, func(*message) {})
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			return info, err
		}
	}
}

func (g *gonb) tell(kind string, content fields) { g.control.send(new(message).child(kind, content)) }

func (g *gonb) stop() {
	if g.sockets != nil {
		g.tell("shutdown_request", fields{"restart": false})
	}
	select {
	case <-g.ended:
	case <-time.After(time.Second):
		_ = g.process.Kill() // it may have just ended
	}
}

package kernel

import (
	"context"
	"os"
	"sync"
	"time"

	"example.com/cvnnlab/internal/snapshot"
)

// running is the cell under way.
type running struct {
	lock        sync.Mutex
	cancel      context.CancelFunc // nil between cells
	done        <-chan struct{}
	values      string // set while GoNB has a program of ours
	interrupted bool

	allowsInput, prompting bool
	starved                bool // it was ended for want of input
}

// begin returns a context that an interrupt ends, and the function to call when the cell is over.
func (r *running) begin(ctx context.Context, allowsInput bool) (context.Context, func()) {
	r.lock.Lock()
	defer r.lock.Unlock()
	done := make(chan struct{})
	ctx, r.cancel = context.WithCancel(ctx)
	r.done, r.values, r.interrupted = done, "", false
	r.allowsInput, r.prompting, r.starved = allowsInput, false, false
	return ctx, func() {
		r.lock.Lock()
		defer r.lock.Unlock()
		r.cancel()
		close(done)
		r.cancel, r.values = nil, ""
	}
}

// launch notes that a program of ours is about to start, unless the cell has been interrupted.
func (r *running) launch(values string) bool {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.values = values
	return !r.interrupted
}

// send signals the program, if it has started. The lock must be held.
func (r *running) send(signal os.Signal) bool {
	var pid int
	if r.values == "" || snapshot.ReadJSON(r.values, snapshot.ProcessFile, &pid) != nil {
		return false
	}
	if p, err := os.FindProcess(pid); err == nil {
		_ = p.Signal(signal) // it may have just ended
	}
	return true
}

func (r *running) kill() {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.send(os.Kill)
}

// interrupt signals a program of ours itself, so that it has all the time it needs to finish.
// A second interrupt goes to GoNB, which kills the program five seconds later.
func (k *kernel) interrupt() {
	r := &k.running
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.cancel == nil {
		return
	}
	r.cancel()
	again, done := r.interrupted, r.done
	if r.interrupted = true; again || r.values == "" {
		k.back.tell("interrupt_request", nil)
		return
	}
	go func() { // the program may still be building
		for sent := false; !sent; time.Sleep(10 * time.Millisecond) {
			r.lock.Lock()
			sent = r.done != done || r.cancel == nil || r.send(os.Interrupt)
			r.lock.Unlock()
		}
	}()
}

package kernel

import (
	"errors"
	"os"

	"example.com/cvnnlab/internal/kernel/cell"
)

var errNoInput = errors.New("the cell waits for input, which this client cannot give")

// askForInput passes on GoNB's request for input, or ends a cell that can get none.
func (k *kernel) askForInput(request *message) {
	r := &k.running
	r.lock.Lock()
	defer r.lock.Unlock()
	automatic := request.content.text("prompt") == cell.Prompt
	switch {
	case !r.allowsInput:
		if r.starved = true; !r.send(os.Kill) {
			k.back.tell("interrupt_request", nil)
		}
	case automatic && r.prompting: // the cell has asked by itself
	default:
		if r.prompting = true; automatic {
			request.content["prompt"] = ""
		}
		k.front.stdin.send(request)
	}
}

func (k *kernel) giveInput(reply *message) {
	k.running.lock.Lock()
	k.running.prompting = false
	k.running.lock.Unlock()
	k.back.stdin.send(reply)
}

// wasStarved tells once that a program has been ended for want of input.
func (r *running) wasStarved() bool {
	r.lock.Lock()
	defer r.lock.Unlock()
	starved := r.starved
	r.starved = false
	return starved
}

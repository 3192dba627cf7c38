package keep

import (
	"os"
	"time"
)

// Prompt has request called whenever the program waits for its standard input.
func Prompt(request func()) {
	const patience = 100 * time.Millisecond
	stdin := os.Stdin
	go func() {
		for ; ; time.Sleep(patience) {
			// Reads of one file take turns, so an empty one returns at once unless another is waiting.
			waiting := time.AfterFunc(patience, request)
			_, _ = stdin.Read(nil)
			waiting.Stop()
		}
	}()
}

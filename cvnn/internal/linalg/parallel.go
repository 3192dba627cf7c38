package linalg

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the number of goroutines worth running at once.
func Workers() int { return runtime.GOMAXPROCS(0) }

// worthSharing is the number of complex multiply-adds that pay for waking another core.
const worthSharing = 1 << 18

// Parallel does parts that are independent and cannot panic, on all cores. Calls with the same
// worker never overlap.
func Parallel(parts int, do func(worker, part int)) {
	var next atomic.Int64
	var wg sync.WaitGroup
	work := func(worker int) {
		for part := int(next.Add(1)) - 1; part < parts; part = int(next.Add(1)) - 1 {
			do(worker, part)
		}
	}
	for worker := 1; worker < min(Workers(), parts); worker++ {
		wg.Go(func() { work(worker) })
	}
	work(0)
	wg.Wait()
}

package linalg

import (
	"sync"
	"sync/atomic"
)

// BlockSize returns the row length that cuts samples into the fewest, most even blocks of
// at most limit samples, a multiple of 8.
func BlockSize(samples, limit int) int {
	if samples <= 4 {
		return 4
	}
	blocks := (samples + limit - 1) / limit
	return RoundUp((samples+blocks-1)/blocks, 8)
}

// Sum adds up the contributions of blocks of samples on several cores. The blocks are cut
// into shards by their number alone and the shards are added in order, so the result is
// the same to the bit on any number of cores. The zero value is ready, and keeps its
// buffers between runs.
type Sum struct {
	buffers [][]float64
}

const mostShards = 64

// Run sets total to the sum of what add contributes for each block. Calls with the same
// worker never overlap. It gives up and returns false once done is closed. A panic in add
// is raised again in the caller's goroutine.
func (s *Sum) Run(total []float64, blocks, workers int, done <-chan struct{}, add func(worker, block int, acc []float64)) bool {
	clear(total)
	if blocks == 1 {
		add(0, 0, total)
		return !Closed(done)
	}
	perShard, spare := 2, 3 // spare buffers let a fast worker run ahead of a slow one
	if len(total) > 1<<18 { // merging a shard is no longer cheap beside two blocks
		perShard, spare = 4, 0
	}
	shards := min(RoundUp(max(blocks/perShard, 1), 2), mostShards)
	workers = min(workers, shards)
	count := min(workers*(1+spare), shards)
	for len(s.buffers) < count {
		s.buffers = append(s.buffers, nil)
	}
	free := make(chan *[]float64, count)
	for i := range count {
		free <- &s.buffers[i]
	}
	var (
		next     atomic.Int64
		failure  atomic.Pointer[any]
		lock     sync.Mutex
		finished [mostShards + 1]*[]float64
		merged   int
		wg       sync.WaitGroup
	)
	fill := func(worker, shard int, buffer *[]float64) {
		defer func() {
			if r := recover(); r != nil {
				cause := r
				failure.Store(&cause)
			}
		}()
		*buffer = Reserve(*buffer, len(total), done)
		clear(*buffer)
		for b := shard * blocks / shards; b < (shard+1)*blocks/shards && !Closed(done); b++ {
			add(worker, b, *buffer)
		}
	}
	work := func(worker int) {
		for !Closed(done) && failure.Load() == nil {
			buffer := <-free // before the shard, so that the next shard to merge never waits for one
			shard := int(next.Add(1)) - 1
			if shard >= shards {
				free <- buffer
				return
			}
			fill(worker, shard, buffer)
			lock.Lock()
			for finished[shard] = buffer; finished[merged] != nil; merged++ {
				if !Closed(done) {
					Add(total, *finished[merged])
				}
				free <- finished[merged]
			}
			lock.Unlock()
		}
	}
	for worker := 1; worker < workers; worker++ {
		wg.Go(func() { work(worker) })
	}
	work(0)
	wg.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
	return !Closed(done)
}

package linalg

// Large is the number of values whose memory may take a good part of a second to get from the system.
const Large = 1 << 22

// Await returns what build does, or false as soon as done is closed. It then leaves build to finish
// unseen, so build must change nothing but its own result. It is for allocations of a Large size,
// which cannot be interrupted.
func Await[T any](done <-chan struct{}, build func() T) (result T, ok bool) {
	if done == nil {
		return build(), true
	} else if Closed(done) {
		return result, false
	}
	built := make(chan T, 1)
	go func() { built <- build() }()
	select {
	case result = <-built:
		return result, true
	case <-done:
		return result, false
	}
}

// Resident brings the pages of new zeros into memory, so that their first use is quick. It writes
// to each page, since a long clear cannot be preempted and would hold up the garbage collector.
func Resident[T float64 | complex128](zeros []T) []T {
	for i := 0; i < len(zeros); i += 256 {
		zeros[i] = 0
	}
	return zeros
}

// Reserve returns n values to be overwritten: those of old, if it has the room. It returns
// nil if done is closed while it waits for a Large number.
func Reserve(old []float64, n int, done <-chan struct{}) []float64 {
	if n <= cap(old) {
		return old[:n]
	} else if n < Large {
		done = nil
	}
	values, _ := Await(done, func() []float64 { return Resident(make([]float64, n, n+16)) }) // spare room keeps workers off one cache line
	return values
}

package linalg

import "testing"

func TestAwaitLeavesSlowWorkOnceDoneIsClosed(t *testing.T) {
	done, release := make(chan struct{}), make(chan struct{})
	defer close(release)
	if got, ok := Await(done, func() int { return 7 }); got != 7 || !ok {
		t.Errorf("got %d, %v", got, ok)
	}
	if got, ok := Await(done, func() int { close(done); <-release; return 7 }); got != 0 || ok {
		t.Errorf("got %d, %v after closing", got, ok)
	}
	if len(Reserve(nil, 5, done)) != 5 || Reserve(nil, Large, done) != nil {
		t.Error("only a large reservation may be given up")
	}
}

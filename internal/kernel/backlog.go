package kernel

import (
	"context"
	"errors"
	"net"
	"os"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/transport"
)

// Package zmq4 writes to its peers in turn, so one that stopped reading would hold up the others.
// Our transports keep a backlog for such a peer instead.

const (
	backlogged  = "backlogged-" // before a transport's name
	mostBacklog = 256 << 20     // bytes; beyond that the peer is dropped, and ZeroMQ connects it anew
)

var registerTransports = sync.OnceValue(func() error {
	return errors.Join(
		zmq4.RegisterTransport(backlogged+"tcp", backlogTransport{transport.New("tcp")}),
		zmq4.RegisterTransport(backlogged+"ipc", backlogTransport{transport.New("unix")}))
})

type backlogTransport struct{ transport.Transport }

func (t backlogTransport) Listen(ctx context.Context, address string) (net.Listener, error) {
	l, err := t.Transport.Listen(ctx, address)
	return backlogListener{l}, err
}

type backlogListener struct{ net.Listener }

func (l backlogListener) Accept() (net.Conn, error) {
	c, err := l.Listener.Accept()
	return &backlogConn{Conn: c}, err
}

type backlogConn struct {
	net.Conn
	lock     sync.Mutex
	backlog  []byte
	draining bool
}

func (c *backlogConn) Write(p []byte) (int, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	written := 0
	if !c.draining {
		_ = c.SetWriteDeadline(time.Now().Add(5 * time.Millisecond)) // Write reports a closed connection
		var err error
		if written, err = c.Conn.Write(p); !errors.Is(err, os.ErrDeadlineExceeded) {
			return written, err
		}
		c.draining = true
		go c.drain()
	}
	if len(c.backlog) > mostBacklog {
		return 0, errors.Join(net.ErrClosed, c.Close())
	}
	c.backlog = append(c.backlog, p[written:]...)
	return len(p), nil
}

func (c *backlogConn) drain() {
	_ = c.SetWriteDeadline(time.Time{}) // likewise
	for {
		c.lock.Lock()
		next := c.backlog
		c.backlog, c.draining = nil, len(next) > 0
		c.lock.Unlock()
		if len(next) == 0 {
			return
		}
		_, _ = c.Conn.Write(next) // a later Write reports a failure
	}
}

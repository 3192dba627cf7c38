package kernel

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"time"

	"github.com/go-zeromq/zmq4"
)

// connection is a connection file.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	Stdin     int    `json:"stdin_port"`
	IOPub     int    `json:"iopub_port"`
	Heartbeat int    `json:"hb_port"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
}

func (c connection) address(port int) string {
	if c.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", c.IP, port)
	}
	return fmt.Sprintf("tcp://%s:%d", c.IP, port)
}

// sockets are one end of a connection.
type sockets struct{ shell, control, stdin, iopub *channel }

var quiet = zmq4.WithLogger(log.New(io.Discard, "", 0))

// listen opens the kernel's end, and echoes heartbeats.
func listen(ctx context.Context, c connection) (*sockets, error) {
	if c.Key != "" && c.Scheme != "hmac-sha256" {
		return nil, fmt.Errorf("the signature scheme must be hmac-sha256, not %q", c.Scheme)
	}
	err := registerTransports()
	open := func(socket zmq4.Socket, port int) *channel {
		err = errors.Join(err, socket.Listen(backlogged+c.address(port)))
		return &channel{socket: socket, key: []byte(c.Key)}
	}
	router := func(port int) *channel { return open(zmq4.NewRouter(ctx, quiet), port) }
	s := &sockets{router(c.Shell), router(c.Control), router(c.Stdin), open(zmq4.NewPub(ctx, quiet), c.IOPub)}
	heart := router(c.Heartbeat).socket
	go func() {
		for ctx.Err() == nil {
			if beat, err := heart.Recv(); err == nil {
				_ = heart.SendMulti(beat) // a client that has gone needs none
			}
		}
	}()
	return s, err
}

// dial opens a client's end. The three dealers share an identity, as the specification asks.
func dial(ctx context.Context, c connection) (*sockets, error) {
	options := []zmq4.Option{quiet, zmq4.WithID(zmq4.SocketIdentity(session)), zmq4.WithDialerRetry(5 * time.Millisecond), zmq4.WithDialerMaxRetries(-1)}
	var err error
	open := func(socket zmq4.Socket, port int) *channel {
		err = errors.Join(err, socket.Dial(c.address(port)))
		return &channel{socket: socket, key: []byte(c.Key)}
	}
	dealer := func(port int) *channel { return open(zmq4.NewDealer(ctx, options...), port) }
	s := &sockets{dealer(c.Shell), dealer(c.Control), dealer(c.Stdin), open(zmq4.NewSub(ctx, options...), c.IOPub)}
	return s, errors.Join(err, s.iopub.socket.SetOption(zmq4.OptionSubscribe, ""))
}

// serve handles a channel's messages in order, until ctx ends.
func (c *channel) serve(ctx context.Context, handle func(*message)) {
	for ctx.Err() == nil {
		frames, err := c.socket.Recv()
		if err != nil { // a peer has gone
			continue
		}
		if m, err := c.decode(frames.Frames); err != nil {
			log.Print("a message was ignored: ", err)
		} else {
			handle(m)
		}
	}
}

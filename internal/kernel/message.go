package kernel

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

const (
	protocolVersion = "5.4"
	delimiter       = "<IDS|MSG>"
)

// fields is a JSON object.
type fields map[string]any

func (f fields) text(key string) string {
	s, _ := f[key].(string)
	return s
}

// flag returns a boolean, or its default if it is absent.
func (f fields) flag(key string, otherwise bool) bool {
	if b, given := f[key].(bool); given {
		return b
	}
	return otherwise
}

func (f fields) number(key string) int {
	n, _ := f[key].(json.Number)
	i, _ := n.Int64() // 0 if it is absent
	return int(i)
}

// message is one of Jupyter's messaging specification.
type message struct {
	route                             [][]byte // the identities of the sockets on its way
	header, parent, metadata, content fields
	buffers                           [][]byte
	arrived                           time.Time
}

func (m *message) kind() string { return m.header.text("msg_type") }

var session = rand.Text()

// child returns a new message in answer to m.
func (m *message) child(kind string, content fields) *message {
	return &message{route: m.route, parent: m.header, content: content, header: fields{
		"msg_id": rand.Text(), "msg_type": kind, "session": session, "username": "cvnnlab",
		"date": time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), "version": protocolVersion,
	}}
}

// channel is a socket that signs what it sends, and checks what it receives.
type channel struct {
	socket zmq4.Socket
	key    []byte
	lock   sync.Mutex
	seen   map[string]bool // recent signatures, against replay
}

func (c *channel) sign(parts [][]byte) []byte {
	if len(c.key) == 0 {
		return nil
	}
	mac := hmac.New(sha256.New, c.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// send drops the message if its peer has gone, as ZeroMQ does.
func (c *channel) send(m *message) {
	var parts [][]byte
	for _, part := range []fields{m.header, m.parent, m.metadata, m.content} {
		if part == nil {
			part = fields{}
		}
		text, _ := json.Marshal(part) // it holds only what JSON can
		parts = append(parts, text)
	}
	frames := slices.Concat(m.route, [][]byte{[]byte(delimiter), c.sign(parts)}, parts, m.buffers)
	c.lock.Lock()
	defer c.lock.Unlock()
	_ = c.socket.SendMulti(zmq4.NewMsgFrom(frames...))
}

func (c *channel) decode(frames [][]byte) (*message, error) {
	i := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if i < 0 || len(frames) < i+6 {
		return nil, errors.New("it is not a Jupyter message")
	}
	if signature := frames[i+1]; len(c.key) > 0 {
		if !hmac.Equal(signature, c.sign(frames[i+2:i+6])) {
			return nil, errors.New("its signature is wrong")
		} else if c.seen[string(signature)] {
			return nil, errors.New("it has been sent before")
		}
		if c.seen == nil || len(c.seen) >= 1<<16 {
			c.seen = map[string]bool{}
		}
		c.seen[string(signature)] = true
	}
	m := &message{route: frames[:i], buffers: frames[i+6:], arrived: time.Now()}
	for j, part := range []*fields{&m.header, &m.parent, &m.metadata, &m.content} {
		decoder := json.NewDecoder(bytes.NewReader(frames[i+2+j]))
		decoder.UseNumber()
		if err := decoder.Decode(part); err != nil {
			return nil, err
		}
		if *part == nil {
			*part = fields{}
		}
	}
	return m, nil
}

package hdf5

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
)

// The types of the messages in an object's header.
const (
	dataspaceMessage, linkInfoMessage, datatypeMessage, fillMessage = 1, 2, 3, 5
	linkMessage, externalMessage, layoutMessage, filtersMessage     = 6, 7, 8, 11
	continuationMessage, symbolTableMessage, referenceCountMessage  = 16, 17, 22
)

// undefined is the address of what has not been written.
const undefined = math.MaxUint64

// file is an HDF5 file from its superblock on, with addresses and lengths of 8 bytes.
type file struct {
	content []byte
	links   int // soft and external
}

// cursor reads little-endian fields. It panics if they overrun it, and contain reports that.
type cursor []byte

func (f *file) at(address uint64) cursor { return f.content[address:len(f.content):len(f.content)] }

func (c *cursor) take(n int) cursor {
	taken, rest := (*c)[:n:n], (*c)[n:]
	*c = rest
	return taken
}

func (c *cursor) uint(size int) uint64 {
	var field [8]byte
	copy(field[:], c.take(size))
	return binary.LittleEndian.Uint64(field[:])
}

// int reads a count. One that is absurd stays so, but cannot overflow.
func (c *cursor) int(size int) int { return int(min(c.uint(size), 1<<48)) }

func (c *cursor) starts(mark string) bool { return bytes.HasPrefix(*c, []byte(mark)) }

type message struct {
	kind   int
	shared bool // its body only points to another's
	body   cursor
}

// header returns the messages of the object at an address.
func (f *file) header(address uint64) (messages []message, err error) {
	defer contain(&err)
	c := f.at(address)
	modern, extra := c.starts("OHDR"), 3 // the bytes between a message's flags and its body
	var blocks []cursor
	if modern {
		c.take(5)
		flags := c.int(1)
		c.take(flags&0x20/2 + flags&0x10/4) // times, and limits on attributes
		blocks, extra = append(blocks, c.take(c.int(1<<(flags&3)))), flags&4/2
	} else {
		if c.take(8)[0] != 1 {
			return nil, errors.New("an object's header is damaged")
		}
		size := c.int(4)
		c.take(4)
		blocks = append(blocks, c.take(size))
	}
	kindSize := map[bool]int{false: 2, true: 1}[modern]
	for i, total := 0, 0; i < len(blocks); i++ {
		if total += len(blocks[i]); total > len(f.content) {
			return nil, errors.New("an object's header runs in a circle")
		}
		for b := blocks[i]; len(b) >= kindSize+3+extra; {
			kind, size, flags := b.int(kindSize), b.int(2), b.int(1)
			b.take(extra)
			m := message{kind, flags&2 != 0, b.take(size)}
			if !modern && size%8 != 0 {
				return nil, errors.New("an object's header is misaligned")
			}
			if messages = append(messages, m); kind == continuationMessage {
				next := f.at(m.body.uint(8))
				if next = next.take(m.body.int(8)); modern {
					next = next[4 : len(next)-4] // its signature and checksum
				}
				blocks = append(blocks, next)
			}
		}
	}
	return messages, nil
}

// leaves visits the entries of a version 1 B-tree, each a key of the given size and an address.
func (f *file) leaves(address uint64, keySize int, visit func(key cursor, address uint64) error) error {
	seen := map[uint64]bool{}
	for nodes := []uint64{address}; len(nodes) > 0; nodes = nodes[1:] {
		c := f.at(nodes[0])
		if seen[nodes[0]] || !c.starts("TREE") {
			return errors.New("an index is damaged")
		}
		seen[nodes[0]] = true
		c.take(5)
		level, entries := c.int(1), c.int(2)
		c.take(16) // its siblings
		for range entries {
			if key, child := c.take(keySize), c.uint(8); level > 0 {
				nodes = append(nodes, child)
			} else if err := visit(key, child); err != nil {
				return err
			}
		}
	}
	return nil
}

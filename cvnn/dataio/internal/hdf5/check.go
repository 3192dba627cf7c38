package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// check refuses what would make the library loop, overflow its stack or allocate without bound,
// from none of which a program can recover.
func (f *file) check() error {
	c := f.at(8)
	version := c.int(1)
	if version < 2 {
		c.take(4)
	}
	if offsets, lengths := c.int(1), c.int(1); offsets != 8 || lengths != 8 || version > 3 {
		return errors.New("its superblock is of an unusual kind")
	}
	c.take([]int{9, 13, 1, 1}[version])
	base, _, end := c.uint(8), c.uint(8), c.uint(8)
	if end > base && end-base > uint64(len(f.content)) {
		return fmt.Errorf("it is cut short, at %d bytes of %d", len(f.content), end-base)
	}
	if version < 2 {
		c.take(16) // the driver's block and the root's name
	}
	seen := map[uint64]bool{}
	if err := f.checkObject(c.uint(8), seen, 0); err != nil {
		return err
	}
	return f.checkModernGroups()
}

func (f *file) checkObject(address uint64, seen map[uint64]bool, depth int) error {
	if depth > 100 {
		return errors.New("its groups are nested too deeply")
	}
	if seen[address] {
		return nil
	}
	seen[address] = true
	messages, err := f.header(address)
	visit := func(child uint64) error { return f.checkObject(child, seen, depth+1) }
	for _, m := range messages {
		switch {
		case err != nil:
		case m.kind == symbolTableMessage:
			err = f.checkSymbolTable(m.body.uint(8), m.body.uint(8), visit)
		case m.kind == linkMessage:
			m.body.take(1)
			flags := m.body.int(1)
			if flags&8 != 0 && m.body.int(1) != 0 {
				f.links++
				continue
			}
			m.body.take(flags&4*2 + flags&0x10/16) // its order of creation and character set
			m.body.take(m.body.int(1 << (flags & 3)))
			child := m.body.uint(8)
			if seen[child] && f.isGroup(child) {
				return errLinkedTwice
			}
			err = visit(child)
		}
	}
	return err
}

var errLinkedTwice = errors.New("a group is linked from several places")

func (f *file) checkSymbolTable(tree, heap uint64, visit func(child uint64) error) error {
	const softLink, cachedTable = 2, 1
	names := f.at(heap)
	if names.take(8); names.int(8) > len(f.content) {
		return errors.New("a group's names claim more bytes than the file has")
	}
	if level := f.at(tree)[5]; level > 0 {
		return errors.New("a group or a cell array has more members than the library can list, which is 128 to 256")
	}
	return f.leaves(tree, 8, func(_ cursor, node uint64) error {
		c := f.at(node)
		c.take(6)
		for range c.int(2) {
			_, child, kind, _ := c.take(8), c.uint(8), c.int(4), c.take(4)
			cached := c.take(16)
			if kind == softLink {
				f.links++
				continue
			}
			if kind == cachedTable && !f.has(child, func(m message) bool { return m.kind == symbolTableMessage && bytes.HasPrefix(m.body, cached) }) {
				return errors.New("a group's entry contradicts its header")
			}
			if err := visit(child); err != nil {
				return err
			}
		}
		return nil
	})
}

// has reports whether an object has such a message.
func (f *file) has(address uint64, such func(message) bool) bool {
	messages, _ := f.header(address) // what is no header has none
	return slices.ContainsFunc(messages, such)
}

func (f *file) isGroup(address uint64) bool {
	return f.has(address, func(m message) bool { return m.kind == linkInfoMessage || m.kind == linkMessage })
}

// checkModernGroups looks for circles through the links of large groups, which checkObject does not reach.
func (f *file) checkModernGroups() error {
	shared := func(m message) bool { return m.kind == referenceCountMessage && len(m.body) >= 5 && m.body[1] > 1 }
	for at := 0; ; at++ {
		next := bytes.Index(f.content[at:], []byte("OHDR\x02"))
		if next < 0 {
			return nil
		}
		if at += next; f.isGroup(uint64(at)) && f.has(uint64(at), shared) {
			return errLinkedTwice
		}
	}
}

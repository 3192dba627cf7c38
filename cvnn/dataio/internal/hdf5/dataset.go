package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// dataset is what an object's header says of its values.
type dataset struct {
	shape   []int
	element source.Element
	fill    []byte // the value of what was never written, if not zero
	filters []int
	// The values stand in the header, or at the address: whole, or in chunks under a B-tree.
	compact []byte
	address uint64
	chunk   []int
}

func (f *file) dataset(address uint64) (d dataset, err error) {
	defer contain(&err)
	messages, err := f.header(address)
	var problems []error
	for _, m := range messages {
		if m.shared && m.kind == datatypeMessage && m.body[0] >= 2 && (m.body[0] == 2 || m.body[1] == 2) { // a named type
			m.body.take(2)
			named, _ := f.header(m.body.uint(8)) // without one, it stays shared
			if i := slices.IndexFunc(named, func(n message) bool { return n.kind == datatypeMessage }); i >= 0 {
				m = named[i]
			}
		}
		problems = append(problems, d.take(m))
	}
	if err = cmp.Or(err, cmp.Or(problems...)); err == nil && (d.shape == nil || d.element.Fields == nil || d.compact == nil && d.address == 0) {
		err = errors.New("its header is incomplete")
	}
	return d, err
}

func (d *dataset) take(m message) (err error) {
	c := m.body
	switch m.kind {
	case dataspaceMessage, datatypeMessage, fillMessage, filtersMessage:
		if m.shared {
			return errors.New("it shares its header with others")
		}
	}
	switch m.kind {
	case dataspaceMessage:
		version, rank, _, kind := c.int(1), c.int(1), c.int(1), c.int(1)
		if d.shape = []int{}; version == 1 {
			c.take(4)
		} else if kind == 2 { // it has no elements
			d.shape = []int{0}
		}
		for range rank {
			d.shape = append(d.shape, c.int(8))
		}
	case datatypeMessage:
		d.element, err = datatype(&c, 0)
	case fillMessage:
		version := c.int(1)
		if version < 3 && c.take(3)[2] != 0 || version == 3 && c.int(1)&0x20 != 0 {
			if size := int32(c.int(4)); size > 0 {
				d.fill = c.take(int(size))
			}
		}
	case externalMessage:
		return errors.New("its values are in another file")
	case filtersMessage:
		return d.takeFilters(c)
	case layoutMessage:
		return d.takeLayout(c)
	}
	return err
}

func (d *dataset) takeLayout(c cursor) error {
	const compact, contiguous, chunked = 0, 1, 2
	switch version, class := c.int(1), c.int(1); {
	case version < 3:
		return errors.New("its layout is older than HDF5 1.6.3")
	case class == compact:
		d.compact = c.take(c.int(2))
	case class == contiguous:
		d.address = c.uint(8)
	case class == chunked && version == 3:
		rank := c.int(1) - 1
		d.address, d.chunk = c.uint(8), []int{}
		for range rank {
			d.chunk = append(d.chunk, c.int(4))
		}
	case class == chunked:
		return errors.New(`its chunks have the index of libver="latest"`)
	default:
		return errors.New("it is virtual")
	}
	return nil
}

const deflateFilter, shuffleFilter, fletcherFilter = 1, 2, 3

func (d *dataset) takeFilters(c cursor) error {
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.take(6)
	}
	for range count {
		id, nameSize := c.int(2), 0
		if id < deflateFilter || id > fletcherFilter {
			name := map[int]string{4: "SZIP", 5: "N-bit", 6: "scale-offset", 32000: "LZF", 32001: "Blosc"}[id]
			return fmt.Errorf("it is packed with the filter %s, and only gzip can be undone", cmp.Or(name, strconv.Itoa(id)))
		}
		if version == 1 {
			nameSize = c.int(2)
		}
		_, values := c.int(2), c.int(2)
		if version == 1 {
			values += values % 2
		}
		c.take(nameSize + 4*values)
		d.filters = append(d.filters, id)
	}
	return nil
}

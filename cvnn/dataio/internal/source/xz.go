package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
)

// The xz library takes a file that ends after a block for whole, and allocates whatever dictionary a
// block asks for. This file walks the container first, by "The .xz File Format", version 1.

var errXZ = errors.New("its compressed data is damaged or cut short: the xz stream does not end in its index and footer")

// xzWalk is a place in an xz file. Beyond the end it reads zeros.
type xzWalk struct {
	content  []byte
	at       int
	unpacked int64
}

// number reads a big-endian number of n bytes.
func (w *xzWalk) number(n int) (x int) {
	for ; n > 0; n, w.at = n-1, w.at+1 {
		if x <<= 8; w.at < len(w.content) {
			x |= int(w.content[w.at])
		}
	}
	return x
}

func (w *xzWalk) varint() uint64 {
	x, n := binary.Uvarint(w.content[min(w.at, len(w.content)):])
	w.at += max(n, 1)
	return x
}

func (w *xzWalk) align() { w.at += -w.at & 3 }

// checkXZ returns a copy of content in which no large dictionary exceeds its block's needs.
func checkXZ(content []byte, o *Settings) ([]byte, error) {
	w := xzWalk{content: slices.Clone(content)}
	for w.at < len(content) {
		if w.number(4) == 0 { // padding between streams
			continue
		}
		w.at += 3
		checkSize := 0
		if check := w.number(1) & 15; check > 0 {
			checkSize = 4 << ((check - 1) / 3)
		}
		w.at += 4
		for size := w.number(1); size != 0; size = w.number(1) {
			w.block(4*size + 4)
			w.at += checkSize
		}
		for records := w.varint(); records > 0 && w.at < len(content); records-- {
			w.varint()
			w.varint()
		}
		w.align()
		if w.at += 4 + 10; w.number(2) != 'Y'<<8|'Z' { // the index's checksum, and the footer
			return nil, errXZ
		}
	}
	if w.unpacked > o.MostUnpacked() {
		return nil, o.TooLarge("once decompressed, ")
	}
	return w.content, nil
}

// block passes over a block whose first byte has been read, as far as its check.
func (w *xzWalk) block(headerSize int) {
	start := w.at - 1
	w.at = start + headerSize
	var size int64
	for control := w.number(1); control != 0; control = w.number(1) { // LZMA2's chunks
		unpacked := w.number(2) + 1
		packed := unpacked
		if control >= 0x80 {
			unpacked += control & 0x1f << 16
			packed = w.number(2) + 1
		}
		if control >= 0xc0 {
			packed++ // its properties
		}
		w.at, size = w.at+packed, size+int64(unpacked)
	}
	const bestRatio = 1 << 14 // beyond what LZMA can reach
	if w.unpacked += size; w.at <= len(w.content) {
		shrinkDictionary(w.content[start:start+headerSize], min(size, bestRatio*int64(w.at-start)))
	}
	w.align()
}

// shrinkDictionary rewrites a sound block header, whose last filter is LZMA2, for a block of this size.
func shrinkDictionary(header []byte, size int64) {
	fields, sum := header[:len(header)-4], header[len(header)-4:]
	at := bytes.LastIndex(fields, []byte{0x21, 1}) + 2
	if at < 2 || at >= len(fields) || crc32.ChecksumIEEE(fields) != binary.LittleEndian.Uint32(sum) {
		return // the library refuses it
	}
	code := byte(0)
	for code < fields[at] && int64(2|code&1)<<(code/2+11) < size {
		code++
	}
	fields[at] = code
	binary.LittleEndian.PutUint32(sum, crc32.ChecksumIEEE(fields))
}

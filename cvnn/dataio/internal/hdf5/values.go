package hdf5

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// values returns the bytes of a dataset that has been admitted as m.
func (f *file) values(d dataset, m source.MatrixShape, o *source.Settings) (data []byte, err error) {
	defer contain(&err)
	size := m.Rows * m.Cols * d.element.Size
	if d.compact != nil {
		return d.compact[:size:len(d.compact)], nil
	}
	if d.chunk == nil && d.address != undefined {
		return f.at(d.address)[:size], nil
	}
	const bestRatio = 1032 // of deflate
	if size/bestRatio > len(f.content) {
		if err := o.AdmitSparse(m); err != nil {
			return nil, err
		}
	}
	chunkSize := d.element.Size
	for _, n := range d.chunk {
		if n < 1 || int64(n) > o.MostUnpacked()/int64(chunkSize) || len(d.chunk) != len(d.shape) {
			return nil, errors.New("it is damaged, or its chunks are too large; MaxValues raises the limit")
		}
		chunkSize *= n
	}
	written, unpacked := 0, int64(0)
	if data = make([]byte, size); len(d.fill) == d.element.Size {
		for at := 0; at < size; at += len(d.fill) {
			copy(data[at:], d.fill)
		}
	}
	if d.address != undefined {
		err = f.leaves(d.address, 16+8*len(d.chunk), func(key cursor, address uint64) error {
			if unpacked += int64(chunkSize); unpacked > 4*o.MostUnpacked() {
				return o.TooLarge("once decompressed, ")
			}
			stored := f.at(address)
			chunk, err := d.unfilter(stored.take(key.int(4)), key.int(4), chunkSize)
			if err != nil {
				return fmt.Errorf("it is damaged: %w", err)
			}
			corner := make([]int, len(d.chunk))
			for k := range corner {
				if corner[k] = key.int(8); corner[k]%d.chunk[k] != 0 {
					return errors.New("it is damaged: a chunk is out of place")
				}
			}
			written += place(data, chunk, d.shape, d.chunk, corner)
			return nil
		})
	}
	if written < size {
		o.Warn("%d of its values were never written, and have its fill value", (size-written)/d.element.Size)
	}
	return data, err
}

// place copies the part of a chunk that lies within an array, and returns how many bytes that is.
func place(array, chunk []byte, shape, chunkShape, corner []int) (copied int) {
	if len(shape) == 0 {
		return copy(array, chunk)
	}
	step, chunkStep, count := len(array)/shape[0], len(chunk)/chunkShape[0], min(chunkShape[0], shape[0]-corner[0])
	if len(shape) == 1 && count > 0 {
		return copy(array[corner[0]*step:], chunk[:count*step])
	}
	for i := range count {
		copied += place(array[(corner[0]+i)*step:][:step], chunk[i*chunkStep:][:chunkStep], shape[1:], chunkShape[1:], corner[1:])
	}
	return copied
}

// unfilter undoes the filters of a chunk of the given size, but for those with a bit in skipped.
func (d dataset) unfilter(chunk []byte, skipped, size int) ([]byte, error) {
	for i, filter := range slices.Backward(d.filters) {
		switch {
		case skipped>>i&1 != 0:
		case filter == deflateFilter:
			r, err := zlib.NewReader(bytes.NewReader(chunk))
			if err == nil {
				chunk, err = io.ReadAll(io.LimitReader(r, int64(size)+8)) // a checksum may be within
			}
			if err != nil {
				return nil, err
			}
		case filter == shuffleFilter:
			whole, count := slices.Clone(chunk), len(chunk)/d.element.Size
			for k := range d.element.Size {
				for j, b := range chunk[k*count:][:count] {
					whole[j*d.element.Size+k] = b
				}
			}
			chunk = whole
		default:
			end := len(chunk) - 4
			if !fletcherHolds(chunk[:end], binary.LittleEndian.Uint32(chunk[end:])) {
				return nil, errors.New("a chunk fails its checksum")
			}
			chunk = chunk[:end]
		}
	}
	if len(chunk) != size {
		return nil, fmt.Errorf("a chunk has %d bytes, not %d", len(chunk), size)
	}
	return chunk, nil
}

func fletcherHolds(data []byte, checksum uint32) bool {
	const modulus = 0xffff
	var low, high uint32
	for word := range slices.Chunk(data, 2) {
		if low += uint32(word[0]) << 8; len(word) == 2 {
			low += uint32(word[1])
		}
		low %= modulus
		high = (high + low) % modulus
	}
	return low == checksum&0xffff%modulus && high == checksum>>16%modulus
}

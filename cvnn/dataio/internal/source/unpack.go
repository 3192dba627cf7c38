package source

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ulikunitz/xz"
)

// bytesPerValue bounds a file's size by the limit on values; NumPy's text takes about 55.
const bytesPerValue = 64

// MostBytes is the size of the largest file that is read.
func (o *Settings) MostBytes() int64 { return int64(o.Limit)*bytesPerValue + 1<<20 }

// MostUnpacked is the most that compressed data may grow to in memory. A small file can claim any
// size, so this is no more than the values themselves may take.
func (o *Settings) MostUnpacked() int64 { return min(o.MostBytes(), max(int64(o.Limit)*16, 1<<28)) }

var ErrTooLarge = errors.New("it is too large")

func (o *Settings) TooLarge(when string) error {
	return fmt.Errorf("%s%w for the limit of %d values; MaxValues raises that", when, ErrTooLarge, o.Limit)
}

func ReadFile(path string, o *Settings) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	most := o.MostBytes()
	var content bytes.Buffer
	if info.Size() <= most {
		content.Grow(int(info.Size()) + bytes.MinRead)
		_, err = content.ReadFrom(io.LimitReader(f, most+1))
	}
	if max(info.Size(), int64(content.Len())) > most {
		return nil, o.TooLarge("")
	}
	return content.Bytes(), err
}

// Compression names the way that content is compressed, or is "".
func Compression(content []byte) string {
	switch {
	case bytes.HasPrefix(content, []byte("\x1f\x8b\x08")):
		return "gzip"
	case bytes.HasPrefix(content, []byte("\xfd7zXZ\x00")):
		return "xz"
	}
	return ""
}

// Decompress returns the content of a gzip or xz file, and the name stored with it.
func Decompress(content []byte, o *Settings) (_ []byte, name string, err error) {
	if Compression(content) == "xz" {
		if content, err = checkXZ(content, o); err != nil {
			return nil, "", err
		}
	}
	content, err = unpack(o.MostUnpacked(), o, func() (io.Reader, error) {
		if Compression(content) == "xz" {
			return xz.NewReader(bytes.NewReader(content))
		}
		r, err := gzip.NewReader(bytes.NewReader(content))
		if err == nil {
			name = r.Name
		}
		return r, err
	})
	return content, name, err
}

// unpack reads a stream of at most the given size. A long one is read twice, first only to
// measure it, so that one over the limit is refused with no memory taken.
func unpack(most int64, o *Settings, open func() (io.Reader, error)) ([]byte, error) {
	r, err := open()
	var content []byte
	var more int64
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(r, 1<<24))
	}
	if err == nil && len(content) == 1<<24 {
		more, err = io.Copy(io.Discard, io.LimitReader(r, most))
	}
	if int64(len(content))+more > most {
		return nil, o.TooLarge("once decompressed, ")
	}
	if err == nil && more > 0 {
		if r, err = open(); err == nil {
			content = make([]byte, int64(len(content))+more)
			_, err = io.ReadFull(r, content)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("its compressed data is damaged or cut short: %w", err)
	}
	return content, nil
}

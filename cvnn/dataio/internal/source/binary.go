package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// Scalar is a binary type of real number.
type Scalar struct {
	Kind  byte // 'f', 'i' or 'u'
	Size  int
	Order binary.ByteOrder
}

func (s Scalar) Valid() bool {
	return s.Size == 4 || s.Size == 8 || s.Kind != 'f' && (s.Size == 1 || s.Size == 2)
}

// At returns number i of data.
func (s Scalar) At(data []byte, i int) float64 {
	var bits uint64
	switch data = data[i*s.Size:]; s.Size {
	case 1:
		bits = uint64(data[0])
	case 2:
		bits = uint64(s.Order.Uint16(data))
	case 4:
		bits = uint64(s.Order.Uint32(data))
	case 8:
		bits = s.Order.Uint64(data)
	default: // WAV's odd sizes
		for k, b := range data[:s.Size] {
			if s.Order == binary.BigEndian {
				k = s.Size - 1 - k
			}
			bits |= uint64(b) << (8 * k)
		}
	}
	switch unused := 64 - 8*s.Size; {
	case s.Kind == 'u':
		return float64(bits)
	case s.Kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case s.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// Interleaved returns a function for value i of real data, or of complex data with its parts adjacent.
func (s Scalar) Interleaved(data []byte, parts int) func(i int) complex128 {
	if parts == 1 {
		return func(i int) complex128 { return complex(s.At(data, i), 0) }
	}
	return func(i int) complex128 { return complex(s.At(data, 2*i), s.At(data, 2*i+1)) }
}

// Take reads exactly n bytes. Its memory grows with what arrives, not with what a header claims.
func Take(r io.Reader, n int) ([]byte, error) {
	if n <= bytes.MinRead {
		data := make([]byte, n)
		if got, err := io.ReadFull(r, data); err != nil {
			return nil, cutShort(n, got, err)
		}
		return data, nil
	}
	var buf bytes.Buffer
	if whole, ok := r.(*bytes.Reader); ok {
		buf.Grow(min(n, whole.Len()) + bytes.MinRead)
	}
	if _, err := buf.ReadFrom(io.LimitReader(r, int64(n))); err != nil || buf.Len() < n {
		return nil, cutShort(n, buf.Len(), err)
	}
	return buf.Bytes(), nil
}

func cutShort(want, got int, err error) error {
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("it is damaged: %w", err)
	}
	return fmt.Errorf("it is cut short: a header claims %d bytes, but only %d follow", want, got)
}

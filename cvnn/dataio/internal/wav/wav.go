// Package wav reads uncompressed WAV recordings.
package wav

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// wav is what the chunks of a WAV, RIFX, RF64 or BW64 file say.
type wav struct {
	element  source.Scalar
	channels int
	rate     float64
	data     []byte
}

// Format is that of WAV, RIFX, RF64 and BW64 files.
type Format struct{}

func (Format) Name() string { return "WAV" }

func (Format) Match(f *source.File) bool { return f.Has(8, "WAVE") }

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	content := f.Content
	var order binary.ByteOrder
	if len(content) >= 12 && string(content[8:12]) == "WAVE" {
		little := binary.LittleEndian
		order = map[string]binary.ByteOrder{"RIFF": little, "RF64": little, "BW64": little, "RIFX": binary.BigEndian}[string(content[:4])]
	}
	if order == nil {
		return nil, errors.New("it has no WAV header, whatever its name says")
	}
	var w wav
	long := uint64(math.MaxUint32) // the size of the data, where 32 bits do not hold it
	rest := content[12:]
	for len(rest) >= 8 && (w.data == nil || w.channels == 0) {
		id, size := string(rest[:4]), uint64(order.Uint32(rest[4:]))
		if rest = rest[8:]; id == "data" && size == math.MaxUint32 {
			size = long
		}
		if id == "data" && len(rest) > 0 && (size == 0 && order.Uint32(content[4:]) < 64 || size == math.MaxUint32 && size > uint64(len(rest))) {
			o.Warn("its header gives no length, as when a recording is not closed; all that follows was read as samples")
			size = uint64(len(rest))
		}
		if size > uint64(len(rest)) {
			return nil, fmt.Errorf("it is cut short: its %q chunk claims %d bytes, but only %d follow", id, size, len(rest))
		}
		switch chunk := rest[:size]; {
		case id == "ds64" && size >= 16:
			long = order.Uint64(chunk[8:])
		case id == "data":
			w.data = chunk
		case id == "fmt ":
			if err := w.setFormat(chunk, order, o); err != nil {
				return nil, err
			}
		}
		rest = rest[min(size+size%2, uint64(len(rest))):]
	}
	if w.data == nil || w.channels == 0 {
		return nil, errors.New("it is damaged: it lacks its format or its samples")
	}
	if n := strayBytes(rest, order); n > 0 {
		o.Warn("%d bytes follow the length that its header gives, and were not read; if the recording was not closed they are samples, and sox --ignore-length mends it", n)
	}
	frame := w.channels * w.element.Size
	if len(w.data)%frame != 0 {
		return nil, fmt.Errorf("it is cut short: its %d bytes are not a whole number of samples of %d bytes", len(w.data), frame)
	}
	shape := []int{len(w.data) / frame, w.channels}
	return source.Single("WAV", source.Array{Shape: shape, Rate: w.rate, Read: func() (source.Grid, error) { return o.Arrange(w.read(shape, o)) }}), nil
}

func (w *wav) setFormat(chunk []byte, order binary.ByteOrder, o *source.Settings) error {
	const pcm, float, extensible = 1, 3, 0xfffe
	if len(chunk) < 16 {
		return errors.New("it is damaged: its format chunk is too short")
	}
	code, frame, bits := uint32(order.Uint16(chunk)), int(order.Uint16(chunk[12:])), int(order.Uint16(chunk[14:]))
	if code == extensible && len(chunk) >= 40 {
		code = order.Uint32(chunk[24:]) // the start of the subformat's GUID
	}
	if code != pcm && code != float {
		return fmt.Errorf("its samples have the encoding %#x; convert it to integer PCM or floating point", code)
	}
	w.channels, w.rate = int(order.Uint16(chunk[2:])), float64(order.Uint32(chunk[4:]))
	switch w.element = (source.Scalar{Kind: 'i', Size: frame / max(w.channels, 1), Order: order}); {
	case code == float:
		w.element.Kind = 'f'
	case w.element.Size == 1:
		w.element.Kind = 'u'
	}
	if size := w.element.Size; size*w.channels != frame || bits < 1 || bits > 8*size || size > 8 || code == float && (!w.element.Valid() || bits != 8*size) {
		return fmt.Errorf("it is damaged: %d channels of %d bits do not make samples of %d bytes", w.channels, bits, frame)
	}
	switch perSecond := float64(order.Uint32(chunk[8:])); {
	case perSecond == w.rate*float64(frame):
		if (bits+7)/8 != w.element.Size && order.Uint16(chunk) != extensible {
			o.Warn("its samples of %d bits were read from %d bytes each, as its block size says", bits, w.element.Size)
		}
	case (bits+7)/8 != w.element.Size:
		return fmt.Errorf("it is damaged: its block size of %d bytes contradicts its byte rate and its %d channels of %d bits", frame, w.channels, bits)
	case perSecond != 0:
		o.Warn("its byte rate contradicts its sample rate and block size, which were trusted")
	}
	return nil
}

// read takes two channels for I and Q.
func (w *wav) read(shape []int, o *source.Settings) (source.Grid, error) {
	m, err := o.MatrixShape(shape, false)
	if err != nil {
		return source.Grid{}, err
	}
	g := m.Grid(w.element.Interleaved(w.data, 1))
	if w.channels == 2 && !o.Numbered() {
		g.Names = []string{"I", "Q"}
	}
	return g, nil
}

// strayBytes counts the bytes after the samples that are neither chunks, nor a tag, nor padding.
func strayBytes(rest []byte, order binary.ByteOrder) int {
	for len(rest) >= 8 && !bytes.ContainsFunc(rest[:4], func(r rune) bool { return r < ' ' || r > '~' }) {
		size := int64(order.Uint32(rest[4:]))
		if size > int64(len(rest)-8) {
			break
		}
		rest = rest[min(8+size+size%2, int64(len(rest))):]
	}
	if len(rest) < 2 || bytes.HasPrefix(rest, []byte("ID3")) || bytes.HasPrefix(rest, []byte("TAG")) {
		return 0
	}
	return len(rest)
}

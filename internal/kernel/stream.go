package kernel

import (
	"bytes"
	"os"
	"strings"
	"time"
	"unicode/utf8"
)

// GoNB sends a program's output in pieces of 32 kB, and turns each byte of a character that lies
// across two of them into U+FFFD. Its %capture copies the bytes to a file, where we look them up.

const unknown = string(utf8.RuneError)

// stream mends the characters of stdout or of stderr.
type stream struct {
	capture string
	offset  int64  // in that file, which holds both streams; the next piece starts no earlier
	held    []byte // the start of a character
}

// mend returns a piece's whole characters.
func (s *stream) mend(piece string) string {
	whole := append(s.held, s.bytesOf(piece)...)
	end := len(whole)
	for start := end - 1; start >= max(len(whole)-utf8.UTFMax+1, 0); start-- {
		if !utf8.FullRune(whole[start:]) {
			end = start
		}
	}
	s.held = bytes.Clone(whole[end:])
	return string(whole[:end])
}

func (s *stream) bytesOf(piece string) []byte {
	rest := strings.TrimLeft(piece, unknown)
	core := strings.TrimRight(rest, unknown)
	before, after := (len(piece)-len(rest))/len(unknown), (len(rest)-len(core))/len(unknown)
	size := before + len(core) + after
	if before+after > 0 && before < utf8.UTFMax && after < utf8.UTFMax && !strings.Contains(core, unknown) {
		for try := range 8 { // GoNB writes the file after it has sent the piece
			text := s.read(size + try*try<<16)
			if i := bytes.Index(text[min(before, len(text)):], []byte(core)); i >= 0 && i+size <= len(text) {
				s.offset += int64(i + size)
				return text[i : i+size]
			}
			time.Sleep(time.Millisecond << try)
		}
	}
	s.offset += int64(len(strings.ReplaceAll(piece, unknown, "?")))
	return []byte(piece)
}

func (s *stream) read(size int) []byte {
	file, err := os.Open(s.capture)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	text := make([]byte, size)
	n, _ := file.ReadAt(text, s.offset) // it may be shorter
	return text[:n]
}

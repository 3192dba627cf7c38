package source

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Member is a file within an archive.
type Member struct {
	Name string
	Size uint64 // unpacked; its reader gives no more
	Open func() (io.Reader, error)
	data []byte // if it is not compressed
}

// Bytes reads the member, if it unpacks to at most so many bytes.
func (m Member) Bytes(most int64, o *Settings) ([]byte, error) {
	if m.data != nil {
		return m.data, nil
	}
	return unpack(most, o, m.Open)
}

// Holds reports whether the name of some member ends so.
func (f *File) Holds(suffix string) bool {
	return slices.ContainsFunc(f.Members, func(m Member) bool { return strings.HasSuffix(m.Name, suffix) })
}

// isSideFile reports whether a member of an archive is one that macOS adds.
func isSideFile(name string) bool {
	return strings.HasPrefix(path.Base(name), "._") || strings.HasPrefix(name, "__MACOSX/")
}

func zipMembers(content []byte) (members []Member, err error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("it is a zip archive, as .npz and .xlsx files are, but damaged or cut short: %w", err)
	}
	for _, f := range archive.File {
		if !isSideFile(f.Name) {
			members = append(members, Member{Name: path.Clean(f.Name), Size: f.UncompressedSize64, Open: func() (io.Reader, error) { return f.Open() }})
		}
	}
	return members, nil
}

// isTar knows the oldest archives, which have no mark, by the checksum of their first header.
func isTar(f *File) bool {
	const block, sumAt, sumEnd, markAt = 512, 148, 156, 257
	if f.Has(markAt, "ustar\x00", "ustar  \x00") {
		return true
	}
	if len(f.Content) < block {
		return false
	}
	claimed, err := strconv.ParseUint(strings.Trim(string(f.Content[sumAt:sumEnd]), " \x00"), 8, 32)
	sum := uint64(' ' * (sumEnd - sumAt))
	for _, b := range slices.Concat(f.Content[:sumAt], f.Content[sumEnd:block]) {
		sum += uint64(b)
	}
	return err == nil && sum == claimed && f.Content[block-1] == 0
}

func tarMembers(content []byte) (members []Member, err error) {
	r := bytes.NewReader(content)
	for archive := tar.NewReader(r); ; {
		h, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return members, nil
		}
		if err != nil {
			return nil, fmt.Errorf("it is a damaged tar archive: %w", err)
		}
		rest := content[len(content)-r.Len():]
		if h.Size > int64(len(rest)) || h.Typeflag == tar.TypeGNUSparse || h.PAXRecords["GNU.sparse.major"]+h.PAXRecords["GNU.sparse.size"] != "" {
			return nil, fmt.Errorf("its member %q is cut short or sparse; unpack it with tar", h.Name)
		}
		if h.Typeflag == tar.TypeReg && !isSideFile(h.Name) {
			data := rest[:h.Size]
			open := func() (io.Reader, error) { return bytes.NewReader(data), nil } //nolint:unparam // a zip archive's can fail
			members = append(members, Member{Name: path.Clean(h.Name), Size: uint64(h.Size), Open: open, data: data})
		}
	}
}

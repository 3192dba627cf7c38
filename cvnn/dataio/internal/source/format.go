// Package source holds what the readers of all formats share: the interface that they stand behind,
// the user's settings and limits, and the pairing of columns by their headers.
package source

import (
	"bytes"
	"slices"
)

// Format is a kind of file.
type Format interface {
	Name() string
	// Match reports whether a file shows itself to be of this format.
	Match(f *File) bool
	// Open lists what a file holds. The file need not match, as its extension may have named the format.
	Open(f *File, o *Settings) (*Contents, error)
}

// File is a file's content, once any gzip or xz is undone.
type File struct {
	Content   []byte
	Extension string // in lower case
	// Head is the start of a file of text, decoded, and "" for any other file.
	Head string
	// Members are those of a zip or tar archive, and Archive says which it is.
	Members []Member
	Archive string
}

// NewFile prepares content for the formats to look at. Its error is that of a damaged archive.
func NewFile(content []byte, extension string) (f *File, err error) {
	f = &File{Content: content, Extension: extension}
	switch {
	case f.Has(0, "PK\x03\x04"):
		f.Archive = "zip"
		f.Members, err = zipMembers(content)
	case isTar(f):
		f.Archive = "tar"
		f.Members, err = tarMembers(content)
	default:
		f.Head, _, _ = Decode(content[:min(len(content), 1<<14)], "")
	}
	return f, err
}

// Has reports whether one of the marks stands so many bytes into the file.
func (f *File) Has(at int, marks ...string) bool {
	rest := f.Content[min(at, len(f.Content)):]
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(rest, []byte(mark)) })
}

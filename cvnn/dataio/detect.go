package dataio

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/citi"
	"example.com/cvnnlab/cvnn/dataio/internal/delimited"
	"example.com/cvnnlab/cvnn/dataio/internal/foreign"
	"example.com/cvnnlab/cvnn/dataio/internal/hdf5"
	"example.com/cvnnlab/cvnn/dataio/internal/iqtar"
	"example.com/cvnnlab/cvnn/dataio/internal/matlab"
	"example.com/cvnnlab/cvnn/dataio/internal/npy"
	"example.com/cvnnlab/cvnn/dataio/internal/rawiq"
	"example.com/cvnnlab/cvnn/dataio/internal/sigmf"
	"example.com/cvnnlab/cvnn/dataio/internal/source"
	"example.com/cvnnlab/cvnn/dataio/internal/spice"
	"example.com/cvnnlab/cvnn/dataio/internal/touchstone"
	"example.com/cvnnlab/cvnn/dataio/internal/wav"
	"example.com/cvnnlab/cvnn/dataio/internal/xlsx"
	"example.com/cvnnlab/cvnn/internal/guard"
)

// extensionOf returns a path's extension in lower case, within any of a compressed file.
func extensionOf(path string) (extension string, compressed bool) {
	path = strings.ToLower(path)
	extension = filepath.Ext(path)
	if extension == ".gz" || extension == ".xz" {
		return filepath.Ext(strings.TrimSuffix(path, extension)), true
	}
	return extension, false
}

func open(path string, o *source.Settings) (*source.Contents, error) {
	switch extension, _ := extensionOf(path); {
	case o.Raw == "" && (extension == ".sigmf-meta" || extension == ".sigmf-data"):
		return sigmf.OpenPair(path, o)
	case extension == ".sigmf-meta":
		return nil, errors.New("it is metadata, not samples; leave out Raw, or give the .sigmf-data file")
	}
	content, err := source.ReadFile(path, o)
	if err != nil {
		return nil, err
	}
	return detect(content, path, o)
}

// detect opens the content of a file of the given name, compressed or not.
func detect(content []byte, name string, o *source.Settings) (_ *source.Contents, err error) {
	defer guard.Recover(&err, "it is damaged: its reader") // the libraries trust their input
	extension, named := extensionOf(name)
	packing := source.Compression(content)
	if packing == "" {
		return detectPlain(content, extension, o)
	}
	plain, inner, err := source.Decompress(content, o)
	if err != nil && !named && (o.Raw != "" || rawiq.Format{}.Match(&source.File{Extension: extension})) && !errors.Is(err, source.ErrTooLarge) {
		return detectPlain(content, extension, o) // samples that merely start like gzip
	}
	if err != nil {
		return nil, err
	}
	if extension == "" {
		extension, _ = extensionOf(inner)
	}
	c, err := detectPlain(plain, extension, o)
	if err == nil {
		c.Format += ", in " + packing
	}
	return c, err
}

// formats lists those that are known by their content, with the extensions that name them where
// the content does not. Whatever else is text is a table.
var formats = []struct {
	source.Format
	extensions []string
}{
	{npy.Archive{}, []string{".npz"}},
	{xlsx.Format{}, []string{".xlsx"}},
	{sigmf.Format{}, []string{".sigmf"}},
	{iqtar.Format{}, nil},
	{hdf5.Format{}, []string{".h5", ".hdf5"}},
	{matlab.Format{}, []string{".mat"}},
	{npy.Format{}, []string{".npy"}},
	{wav.Format{}, []string{".wav"}},
	{spice.Format{}, nil},
	{citi.Format{}, nil},
	{touchstone.Format{}, nil},
}

func detectPlain(content []byte, extension string, o *source.Settings) (*source.Contents, error) {
	if len(content) == 0 {
		return nil, errors.New("the file is empty")
	}
	file, err := source.NewFile(content, extension)
	if err = cmp.Or(err, foreign.Refuse(file)); err != nil {
		return nil, err
	}
	for _, f := range formats {
		if f.Match(file) {
			return openAs(f.Format, file, o)
		}
	}
	if file.Archive != "" {
		return nil, foreign.Unknown(file)
	}
	if raw := (rawiq.Format{}); o.Raw != "" || raw.Match(file) {
		return raw.Open(file, o)
	}
	for _, f := range formats {
		if slices.Contains(f.extensions, extension) {
			return f.Open(file, o)
		}
	}
	if source.Compression(content) != "" {
		return nil, errors.New("it is compressed twice; unpack it once")
	}
	if text := (delimited.Format{}); text.Match(file) {
		return text.Open(file, o)
	}
	return nil, foreign.Unknown(file)
}

// openAs opens a file that has been recognised.
func openAs(f source.Format, file *source.File, o *source.Settings) (*source.Contents, error) {
	if o.Raw != "" {
		return nil, fmt.Errorf("its format is %s, whose header Raw would take for samples; leave out Raw", f.Name())
	}
	c, err := f.Open(file, o)
	if _, ports := f.(touchstone.Format); ports && err != nil && o.Skip > 0 { // the user has looked, and knows where the table starts
		o.Warn("it was read as a plain table, since as Touchstone: %v", err)
		return delimited.Format{}.Open(file, o)
	}
	return c, err
}

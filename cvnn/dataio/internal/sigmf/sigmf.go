// Package sigmf reads SigMF recordings, as pairs of files and as archives.
package sigmf

import (
	"cmp"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/rawiq"
	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// sigmf is the part of SigMF's metadata that decides the samples.
type sigmf struct {
	Global struct {
		Datatype string `json:"core:datatype"`
		Channels int    `json:"core:num_channels"`
		Dataset  string `json:"core:dataset"`
		Trailing int    `json:"core:trailing_bytes"`
		SHA512   string `json:"core:sha512"`
		Rate     any    `json:"core:sample_rate"`
	}
	Captures []struct {
		Header int `json:"core:header_bytes"`
	}
}

func parseSigMF(content []byte) (meta sigmf, err error) {
	text, _, err := source.Decode(content, "")
	if err == nil {
		err = json.Unmarshal([]byte(text), &meta)
	}
	if err != nil {
		return meta, fmt.Errorf("its SigMF metadata is damaged: %w", err)
	}
	if meta.Global.Datatype == "" {
		return meta, errors.New("its SigMF metadata has no core:datatype")
	}
	return meta, nil
}

func (m *sigmf) samples(data []byte, o *source.Settings) (source.Grid, error) {
	if sum := m.Global.SHA512; sum != "" && !strings.EqualFold(sum, fmt.Sprintf("%x", sha512.Sum512(data))) {
		return source.Grid{}, errors.New("its samples do not match core:sha512")
	}
	header := 0
	for i, c := range m.Captures {
		if i == 0 {
			header = c.Header
		} else if c.Header != 0 {
			return source.Grid{}, errors.New("headers between its captures (core:header_bytes) are not supported; export it as a conforming dataset")
		}
	}
	if header < 0 || m.Global.Trailing < 0 || header > len(data)-m.Global.Trailing {
		return source.Grid{}, fmt.Errorf("its metadata claims more header and trailing bytes than its %d", len(data))
	}
	return rawiq.Read(data[header:len(data)-m.Global.Trailing], m.Global.Datatype, cmp.Or(m.Global.Channels, 1), o)
}

// array lists a recording, whose samples come from load.
func (m *sigmf) array(name string, load func() ([]byte, error), o *source.Settings) source.Array {
	rate, _ := m.Global.Rate.(float64)
	return source.Array{Name: name, Rate: rate, Holds: m.Global.Datatype, Read: func() (source.Grid, error) {
		data, err := load()
		if err != nil {
			return source.Grid{}, err
		}
		return o.Arrange(m.samples(data, o))
	}}
}

// OpenPair opens a recording by the path of either of its files.
func OpenPair(path string, o *source.Settings) (*source.Contents, error) {
	base := path[:strings.LastIndex(strings.ToLower(path), ".sigmf-")]
	content, err := readPart(base+".sigmf-meta", o)
	if err != nil {
		return nil, fmt.Errorf("%w; without metadata, Raw names the datatype", err)
	}
	meta, err := parseSigMF(content)
	if err != nil {
		return nil, err
	}
	dataPath := base + ".sigmf-data"
	if name := meta.Global.Dataset; name != "" {
		if name != filepath.Base(name) {
			return nil, fmt.Errorf("core:dataset must be a file beside the metadata, not %q", name)
		}
		dataPath = filepath.Join(filepath.Dir(path), name)
	}
	return source.Single("SigMF", meta.array("", func() ([]byte, error) { return readPart(dataPath, o) }, o)), nil
}

// readPart reads a file of a pair or, failing that, a compressed copy of it.
func readPart(path string, o *source.Settings) ([]byte, error) {
	content, err := source.ReadFile(path, o)
	for _, extension := range []string{".gz", ".xz"} {
		if !errors.Is(err, fs.ErrNotExist) {
			break
		}
		if packed, err := source.ReadFile(path+extension, o); !errors.Is(err, fs.ErrNotExist) {
			if err == nil {
				content, _, err = source.Decompress(packed, o)
			}
			return content, err
		}
	}
	return content, err
}

// members maps the paths in an archive to functions that read them.
type members map[string]func() ([]byte, error)

// Format is that of SigMF archives.
type Format struct{}

func (Format) Name() string { return "SigMF" }

func (Format) Match(f *source.File) bool { return f.Holds(".sigmf-meta") }

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	found, left := members{}, o.MostUnpacked()
	for _, m := range f.Members {
		found[m.Name] = func() ([]byte, error) {
			content, err := m.Bytes(left, o)
			left -= int64(len(content))
			return content, err
		}
	}
	return found.recordings(o)
}

func (found members) recordings(o *source.Settings) (*source.Contents, error) {
	c := &source.Contents{Format: "SigMF archive"}
	for _, name := range slices.Sorted(maps.Keys(found)) {
		base, ok := strings.CutSuffix(name, ".sigmf-meta")
		if !ok {
			continue
		}
		content, err := found[name]()
		if err != nil {
			return nil, err
		}
		meta, err := parseSigMF(content)
		if err != nil {
			return nil, err
		}
		data := base + ".sigmf-data"
		if named := path.Join(path.Dir(name), meta.Global.Dataset); found[named] != nil && meta.Global.Dataset != "" {
			data = named
		}
		load := found[data]
		if load == nil {
			load = func() ([]byte, error) {
				return nil, fmt.Errorf("the archive lacks its samples, %q", cmp.Or(meta.Global.Dataset, data))
			}
		}
		c.Arrays = append(c.Arrays, meta.array(base, load, o))
	}
	if c.Arrays == nil {
		return nil, errors.New("it is damaged, or not a SigMF archive")
	}
	return c, nil
}

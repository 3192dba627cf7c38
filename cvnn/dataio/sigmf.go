package dataio

import (
	"archive/tar"
	"bytes"
	"cmp"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// sigmf is the part of SigMF's metadata that decides the samples.
type sigmf struct {
	Global struct {
		Datatype string `json:"core:datatype"`
		Channels int    `json:"core:num_channels"`
		Dataset  string `json:"core:dataset"`
		Trailing int    `json:"core:trailing_bytes"`
		SHA512   string `json:"core:sha512"`
	}
	Captures []struct {
		Header int `json:"core:header_bytes"`
	}
}

func parseSigMF(content []byte) (meta sigmf, err error) {
	text, _, err := decode(content, "")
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

func (m *sigmf) samples(data []byte, o *options) (grid, error) {
	if sum := m.Global.SHA512; sum != "" && !strings.EqualFold(sum, fmt.Sprintf("%x", sha512.Sum512(data))) {
		return grid{}, errors.New("its samples do not match core:sha512")
	}
	header := 0
	for i, c := range m.Captures {
		if i == 0 {
			header = c.Header
		} else if c.Header != 0 {
			return grid{}, errors.New("headers between its captures (core:header_bytes) are not supported; export it as a conforming dataset")
		}
	}
	if header < 0 || m.Global.Trailing < 0 || header > len(data)-m.Global.Trailing {
		return grid{}, fmt.Errorf("its metadata claims more header and trailing bytes than its %d", len(data))
	}
	return readRaw(data[header:len(data)-m.Global.Trailing], m.Global.Datatype, cmp.Or(m.Global.Channels, 1), o)
}

// readSigMFPair reads a recording by the path of either of its files.
func readSigMFPair(path string, o *options) (grid, error) {
	base := strings.TrimSuffix(path, filepath.Ext(path))
	content, err := readFile(base+".sigmf-meta", o)
	if err != nil {
		return grid{}, fmt.Errorf("%w; without metadata, Raw names the datatype", err)
	}
	meta, err := parseSigMF(content)
	if err != nil {
		return grid{}, err
	}
	dataPath := base + ".sigmf-data"
	if name := meta.Global.Dataset; name != "" {
		if name != filepath.Base(name) {
			return grid{}, fmt.Errorf("core:dataset must be a file beside the metadata, not %q", name)
		}
		dataPath = filepath.Join(filepath.Dir(path), name)
	}
	data, err := readFile(dataPath, o)
	if err != nil {
		return grid{}, err
	}
	return meta.samples(data, o)
}

func readSigMFArchive(content []byte, o *options) (grid, error) {
	metadata, data := map[string][]byte{}, map[string][]byte{}
	for archive := tar.NewReader(bytes.NewReader(content)); ; {
		h, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		var member []byte
		if err == nil {
			member, err = take(archive, int(min(h.Size, int64(len(content)))))
		}
		if err != nil {
			return grid{}, fmt.Errorf("it is damaged, or not a SigMF archive: %w", err)
		}
		if name, ok := strings.CutSuffix(h.Name, ".sigmf-meta"); ok {
			metadata[name] = member
		} else if name, ok := strings.CutSuffix(h.Name, ".sigmf-data"); ok {
			data[name] = member
		}
	}
	names := slices.Sorted(maps.Keys(metadata))
	if len(names) != 1 {
		return grid{}, fmt.Errorf("it holds %d recordings, %s; unpack it with tar and read one", len(names), list(names))
	}
	meta, err := parseSigMF(metadata[names[0]])
	if err != nil {
		return grid{}, err
	}
	return meta.samples(data[names[0]], o)
}

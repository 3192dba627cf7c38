// Package store holds the formats of saved networks, runs and solutions, which docs/saved-files.md describes.
package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"regexp"
)

// wrapper is the outside of every file.
type wrapper struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	SHA256  string          `json:"sha256,omitempty"`
	Content json.RawMessage `json:"content"`
}

const (
	networkFormat  = "cvnnlab network"
	runFormat      = "cvnnlab run"
	solutionFormat = "cvnnlab solution"
	modelFormat    = "cvnnlab model"
)

// newest holds the highest version of each format.
var newest = map[string]int{networkFormat: 2, runFormat: 1, modelFormat: 1, solutionFormat: 2}

// pairLines matches an indented [re, im], which reads better on one line. Strings in JSON
// hold no line breaks, so it cannot match within one.
var pairLines = regexp.MustCompile(`\[\n\s*([-\d][^\s,]*),\n\s*([-\d][^\s,]*)\n\s*\]`)

func seal(format string, version int, content any) ([]byte, error) {
	raw, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	text, err := json.MarshalIndent(wrapper{format, version, fmt.Sprintf("%x", sha256.Sum256(raw)), raw}, "", " ")
	return append(pairLines.ReplaceAll(text, []byte("[$1, $2]")), '\n'), err
}

func unseal(text []byte, format string, content any) error {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var e wrapper
	switch err := json.Unmarshal(text, &e); {
	case err != nil:
		return fmt.Errorf("the file is damaged, or is not a %s: %w", format, err)
	case e.Format == modelFormat && format == networkFormat:
		return fmt.Errorf("the file is a %s, which auto.Load reads; its Network can be saved on its own", e.Format)
	case e.Format != format:
		return fmt.Errorf("the file is not a %s: its format is %q", format, e.Format)
	case e.Version > newest[format]:
		return fmt.Errorf("the file has format version %d, newer than the %d that this cvnnlab reads; update cvnnlab", e.Version, newest[format])
	case e.Version < 1:
		return fmt.Errorf("the file is damaged: there is no format version %d", e.Version)
	}
	var compact bytes.Buffer
	err := decodeStrictly(text, &e)
	if err == nil {
		err = json.Compact(&compact, e.Content)
	}
	if err == nil && e.SHA256 != "" && e.SHA256 != fmt.Sprintf("%x", sha256.Sum256(compact.Bytes())) {
		return fmt.Errorf("the file is damaged: its content does not match its checksum (after editing it on purpose, delete the %q line)", "sha256")
	}
	if err == nil {
		err = decodeStrictly(e.Content, content)
	}
	if err != nil {
		return fmt.Errorf("the file is damaged: %w", err)
	}
	return nil
}

func decodeStrictly(text []byte, v any) error {
	d := json.NewDecoder(bytes.NewReader(text))
	d.DisallowUnknownFields()
	return d.Decode(v)
}

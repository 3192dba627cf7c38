// Package iqtar reads Rohde & Schwarz's iq-tar: a tar archive of an XML parameter file and the samples.
package iqtar

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"math/cmplx"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// parameters is the part of the XML file that decides the samples.
type parameters struct {
	Samples          int
	Clock            float64
	Format, DataType string
	ScalingFactor    float64
	NumberOfChannels int
	DataFilename     string
}

var dataTypes = map[string]source.Scalar{
	"int8": {Kind: 'i', Size: 1}, "int16": {Kind: 'i', Size: 2}, "int32": {Kind: 'i', Size: 4},
	"float32": {Kind: 'f', Size: 4}, "float64": {Kind: 'f', Size: 8},
}

// Format is that of .iq.tar files.
type Format struct{}

func (Format) Name() string { return "iq-tar" }

func (Format) Match(f *source.File) bool { return len(parameterFiles(f)) > 0 }

func parameterFiles(f *source.File) (found []source.Member) {
	for _, m := range f.Members {
		if f.Archive != "tar" || !strings.EqualFold(path.Ext(m.Name), ".xml") {
			continue
		}
		if r, err := m.Open(); err == nil {
			if start, _ := io.ReadAll(io.LimitReader(r, 4096)); bytes.Contains(start, []byte("<RS_IQ_TAR_FileFormat")) {
				found = append(found, m)
			}
		}
	}
	return found
}

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	files := parameterFiles(f)
	if len(files) != 1 {
		return nil, fmt.Errorf("it has %d parameter files, and an iq-tar file has one", len(files))
	}
	p, err := parse(files[0])
	if err != nil {
		return nil, fmt.Errorf("its parameter file is damaged: %w", err)
	}
	i := slices.IndexFunc(f.Members, func(m source.Member) bool { return path.Base(m.Name) == p.DataFilename })
	if i < 0 {
		return nil, fmt.Errorf("the archive lacks its samples, %.80q", p.DataFilename)
	}
	return source.Single("iq-tar", source.Array{
		Shape: []int{p.Samples, p.NumberOfChannels}, Rate: p.Clock, Holds: p.Format + " " + p.DataType,
		Read: func() (source.Grid, error) { return o.Arrange(p.read(f.Members[i], o)) },
	}), nil
}

func parse(m source.Member) (parameters, error) {
	p := parameters{ScalingFactor: 1, NumberOfChannels: 1}
	r, err := m.Open()
	if err != nil {
		return p, err
	}
	d := xml.NewDecoder(r)
	d.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(r), nil
	}
	err = d.Decode(&p)
	p.Format, p.DataType, p.DataFilename = strings.TrimSpace(p.Format), strings.TrimSpace(p.DataType), strings.TrimSpace(p.DataFilename)
	return p, err
}

// read gives a column for each channel, in volts.
func (p parameters) read(samples source.Member, o *source.Settings) (source.Grid, error) {
	element, known := dataTypes[p.DataType]
	parts := map[string]int{"real": 1, "complex": 2, "polar": 2}[p.Format]
	if element.Order = binary.LittleEndian; !known || parts == 0 || p.Format == "polar" && element.Kind != 'f' {
		return source.Grid{}, fmt.Errorf("its samples are %.20q of type %.20q, which iq-tar does not define", p.Format, p.DataType)
	}
	if !(p.ScalingFactor > 0) {
		return source.Grid{}, fmt.Errorf("its ScalingFactor is %v, and must be positive", p.ScalingFactor)
	}
	m, err := o.MatrixShape([]int{p.Samples, p.NumberOfChannels}, false)
	if err != nil {
		return source.Grid{}, err
	}
	data, err := samples.Bytes(o.MostBytes(), o)
	if err != nil {
		return source.Grid{}, err
	}
	if size := m.Rows * m.Cols * parts * element.Size; size > len(data) {
		return source.Grid{}, fmt.Errorf("it is cut short: its %d samples need %d bytes, but it has %d", m.Rows, size, len(data))
	} else if size < len(data) {
		o.Warn("%d bytes follow the %d samples that it claims, and were not read", len(data)-size, m.Rows)
	}
	stored := element.Interleaved(data, parts)
	return m.Grid(func(i int) complex128 {
		z := stored(i)
		if p.Format == "polar" {
			return cmplx.Rect(p.ScalingFactor*real(z), imag(z))
		}
		return complex(p.ScalingFactor*real(z), p.ScalingFactor*imag(z))
	}), nil
}

// Package foreign knows the formats that are not read, so that each is refused by name and never
// taken for a table or for bare samples.
package foreign

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

const (
	export = "save its data as CSV, .npy or .xlsx"
	unpack = "unpack it first"
)

// kind is known by a mark at some place, by a pattern in its text, or by its extension alone.
type kind struct {
	name, cure string
	at         int
	marks      []string
	pattern    *regexp.Regexp
	extension  string
}

var kinds = []kind{
	{name: "Rohde & Schwarz .iqw", extension: ".iqw", cure: "it does not say whether I and Q alternate or lie in blocks, so export it as .iq.tar"},
	{name: "Rohde & Schwarz waveform (.wv)", marks: []string{"{TYPE:"}, cure: "export it as .iq.tar"},
	{name: "MDIF", pattern: regexp.MustCompile(`(?mi)^[ \t]*BEGIN[ \t]+\S+.*\n(?:[ \t]*(?:[#!].*)?\n)*[ \t]*%`), cure: "export each block as Touchstone, or the whole as CITI"},
	{name: "Qucs", marks: []string{"<Qucs Dataset", "<Qucs Schematic", "<QucsStudio "}, cure: "export its data as Touchstone or CSV"},
	{name: "Cadence PSF", pattern: regexp.MustCompile(`^HEADER\n"PSFversion"`), cure: "export it as CSV, or simulate with the output format nutascii"},
	{name: "Excel 97 (.xls) or encrypted Office", marks: []string{"\xd0\xcf\x11\xe0\xa1\xb1"}, cure: "save it as .xlsx with no password, or as CSV"},
	{name: "Octave text", pattern: regexp.MustCompile(`(?m)^# name: .*\n# type: .*\n# (?:ndims|nnz|base, limit)`), cure: "save it with save -v7"},
	{name: "Octave binary", marks: []string{"Octave-1-"}, cure: "save it with save -v7"},
	{name: "XML or HTML", pattern: regexp.MustCompile(`^\s*<(?i:\?xml|!doctype|html|table)`), cure: export},
	{name: "bzip2", at: 4, marks: []string{"1AY&SY"}, cure: unpack},
	{name: "Zstandard", marks: []string{"\x28\xb5\x2f\xfd"}, cure: unpack},
	{name: "7-Zip", marks: []string{"7z\xbc\xaf\x27\x1c"}, cure: unpack},
	{name: "RAR", marks: []string{"Rar!\x1a\x07"}, cure: unpack},
	{name: "FLAC", marks: []string{"fLaC"}, cure: "convert it to WAV"},
	{name: "Wave64", marks: []string{"riff\x2e\x91"}, cure: "convert it to WAV"},
	{name: "AIFF", at: 8, marks: []string{"AIFF", "AIFC"}, cure: "convert it to WAV"},
	{name: "Ogg", marks: []string{"OggS\x00"}, cure: "convert it to WAV"},
	{name: "Parquet", marks: []string{"PAR1\x15"}, cure: export},
	{name: "Arrow", marks: []string{"ARROW1"}, cure: export},
	{name: "SQLite", marks: []string{"SQLite format 3"}, cure: export},
	{name: "NetCDF 3", marks: []string{"CDF\x01", "CDF\x02", "CDF\x05"}, cure: export},
	{name: "FITS", marks: []string{"SIMPLE  ="}, cure: export},
	{name: "TDMS", marks: []string{"TDSm"}, cure: export},
	{name: "Midas Blue", marks: []string{"BLUEIEEE", "BLUEEEEI"}, cure: "convert it to SigMF"},
	{name: "BioLogic .mpr", marks: []string{"BIO-LOGIC MODULAR"}, cure: "export it as text (.mpt)"},
	{name: "Tektronix waveform", at: 2, marks: []string{":WFM#"}, cure: export},
	{name: "Keysight oscilloscope", marks: []string{"AG01", "AG03", "AG10"}, cure: export},
	{name: "PDF", marks: []string{"%PDF-"}, cure: export},
	{name: "PNG", marks: []string{"\x89PNG\r\n"}, cure: export},
}

// Refuse returns an error if the file is of a known format that cannot be read.
func Refuse(f *source.File) error {
	for _, k := range kinds {
		if f.Has(k.at, k.marks...) || k.pattern != nil && k.pattern.MatchString(f.Head) || k.extension != "" && k.extension == f.Extension {
			return fmt.Errorf("its format is %s, which cannot be read; %s", k.name, k.cure)
		}
	}
	if text := strings.TrimSpace(f.Head); (strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")) && json.Valid(f.Content) {
		return errors.New("its format is JSON, which cannot be read; " + export)
	}
	return nil
}

// Unknown returns the error for an archive or a binary file that no format has matched. It speaks of
// Raw only where neither the file's name nor its start speaks against bare samples.
func Unknown(f *source.File) error {
	switch {
	case f.Holds("xl/workbook.bin") || f.Holds("content.xml"):
		return errors.New("it is an .xlsb or OpenDocument workbook, which cannot be read; save it as .xlsx or CSV")
	case f.Archive != "":
		return fmt.Errorf("it is a %s archive with no NumPy arrays, Excel workbook, iq-tar or SigMF recording; %s", f.Archive, unpack)
	case !slices.Contains([]string{"", ".bin", ".dat", ".iq", ".raw"}, f.Extension) || signature.Match(f.Content[:min(len(f.Content), 256)]):
		return errors.New("it is not text or any known binary format; in the program that wrote it, " + export)
	}
	return errors.New("it is not text or any known binary format; only if its maker says that it is bare samples, with no header and with I and Q in turn, give their type to Raw(datatype)")
}

// signature matches the words of a header.
var signature = regexp.MustCompile(`^[A-Z][A-Za-z0-9]{3}|[\w :=.,-]{12}`)

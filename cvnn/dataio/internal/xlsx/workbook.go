// Package xlsx reads Excel workbooks, transitional and strict, by ECMA-376. Of the libraries, excelize
// would add 0.4 s to the linking of every cell, and xlsxreader misreads rich and phonetic text.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/delimited"
	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// Format is that of .xlsx files.
type Format struct{}

func (Format) Name() string { return "Excel" }

func (Format) Match(f *source.File) bool { return f.Archive == "zip" && f.Holds("xl/workbook.xml") }

// workbook is xl/workbook.xml, and what its sheets share.
type workbook struct {
	Sheets []struct {
		Name string `xml:"name,attr"`
		ID   string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		Due bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`

	o     *source.Settings
	parts map[string]source.Member // by their paths in lower case
	texts []string
	dates []bool // by style
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("it is a damaged workbook: "+format, args...)
}

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	if f.Archive == "" {
		return nil, fmt.Errorf("it is damaged, or not a zip archive as .xlsx files are: %w", zip.ErrFormat)
	}
	b, left := &workbook{o: o, parts: map[string]source.Member{}}, uint64(o.MostUnpacked())
	for _, m := range f.Members {
		if m.Size > left {
			return nil, o.TooLarge("once decompressed, ")
		}
		b.parts[strings.ToLower(m.Name)], left = m, left-m.Size
	}
	targets, err := b.load()
	if err != nil {
		return nil, err
	}
	c, filled := &source.Contents{Format: "Excel", Picker: "Sheet"}, map[string]bool{}
	for _, sheet := range b.Sheets {
		part := targets[sheet.ID]
		if _, known := filled[part]; !known {
			filled[part] = b.walk(part, stopAtValue) != nil // reading meets any other error again
		}
		a, which := source.Array{Name: sheet.Name, Holds: "empty"}, ""
		if number, ok := strings.CutPrefix(o.Array, sheet.Name+":"); ok { // no sheet's name has a colon
			a.Name, which = o.Array, number
		}
		if filled[part] {
			a.Holds, a.Table = "a sheet", func() (source.Rows, error) {
				text, err := b.sheet(part)
				if err != nil {
					return nil, err
				}
				return delimited.OpenSheet(text, sheet.Name, which, o)
			}
		}
		c.Arrays = append(c.Arrays, a)
	}
	return c, nil
}

var errHasValue = errors.New("the sheet has a value")

func stopAtValue(_ *xml.Decoder, e xml.StartElement) error {
	if e.Name.Local == "v" || e.Name.Local == "is" || e.Name.Local == "f" {
		return errHasValue
	}
	return nil
}

// walk visits the elements of a part, but for those within one that visit has decoded.
func (b *workbook) walk(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	m, ok := b.parts[strings.ToLower(part)]
	if !ok {
		return damaged("it lacks its part %q", part)
	}
	r, err := m.Open()
	if err != nil {
		return damaged("%w", err)
	}
	for d := xml.NewDecoder(&shallow{r: r}); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return damaged("%s: %w", part, err)
		}
		if e, ok := token.(xml.StartElement); ok {
			if err := visit(d, e); err != nil {
				return err
			}
		}
	}
}

// shallow fails on XML that is nested deeply, for which encoding/xml would take memory without bound.
type shallow struct {
	r     io.Reader
	depth int
	last  byte
}

func (s *shallow) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	for _, c := range p[:n] {
		switch {
		case s.last == '<' && c == '/' || s.last == '/' && c == '>':
			s.depth = max(s.depth-1, 0)
		case s.last == '<' && c != '?' && c != '!':
			if s.depth++; s.depth > 1000 {
				return 0, errors.New("it is nested too deeply")
			}
		}
		s.last = c
	}
	return n, err
}

func decode(d *xml.Decoder, e xml.StartElement, v any) error {
	if err := d.DecodeElement(v, &e); err != nil {
		return damaged("%w", err)
	}
	return nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// load reads what the sheets share, and returns the paths of the workbook's parts by their IDs.
func (b *workbook) load() (map[string]string, error) {
	targets, kinds := map[string]string{}, map[string]string{"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
	err := cmp.Or(
		b.walk("xl/workbook.xml", func(d *xml.Decoder, e xml.StartElement) error { return decode(d, e, b) }),
		b.walk("xl/_rels/workbook.xml.rels", func(_ *xml.Decoder, e xml.StartElement) error {
			target, absolute := strings.CutPrefix(attribute(e, "Target"), "/")
			if !absolute {
				target = path.Join("xl", target)
			}
			targets[attribute(e, "Id")], kinds[path.Base(attribute(e, "Type"))] = target, target
			return nil
		}))
	for kind, load := range map[string]func(string) error{"sharedStrings": b.loadTexts, "styles": b.loadStyles} {
		if _, ok := b.parts[strings.ToLower(kinds[kind])]; ok && err == nil { // both are optional
			err = load(kinds[kind])
		}
	}
	return targets, err
}

// richText is plain text, or runs of it. Its phonetic guides are left out.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string { return t.Plain + strings.Join(t.Runs, "") }

func (b *workbook) loadTexts(part string) error {
	return b.walk(part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		if len(b.texts) > b.o.Limit+1<<16 {
			return b.o.TooLarge("")
		}
		var t richText
		err := decode(d, e, &t)
		b.texts = append(b.texts, t.String())
		return err
	})
}

// literals are the parts of a number format that stand for themselves, or for a colour or a locale.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (b *workbook) loadStyles(part string) error {
	isDate := map[string]bool{}
	for id := 14; id <= 22; id++ { // the built-in formats of dates and times
		isDate[strconv.Itoa(id)] = true
	}
	list := ""
	return b.walk(part, func(_ *xml.Decoder, e xml.StartElement) error {
		switch id := attribute(e, "numFmtId"); e.Name.Local {
		case "numFmts", "cellStyleXfs", "cellXfs", "dxfs":
			list = e.Name.Local
		case "numFmt":
			if list == "numFmts" {
				isDate[id] = strings.ContainsAny(literals.ReplaceAllString(attribute(e, "formatCode"), ""), "dmhysDMHYS")
			}
		case "xf":
			if list == "cellXfs" {
				b.dates = append(b.dates, isDate[id])
			}
		}
		return nil
	})
}

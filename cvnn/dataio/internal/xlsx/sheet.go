package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const mostRows, mostColumns = 1 << 20, 1 << 14 // Excel's own

// uncalculated stands for the value of a formula that has none. Like a spreadsheet's errors, it is no number.
const uncalculated = "#N/A(uncalculated)!"

type cell struct {
	Reference string    `xml:"r,attr"`
	Kind      string    `xml:"t,attr"`
	Style     uint      `xml:"s,attr"`
	Formula   *struct{} `xml:"f"`
	Value     string    `xml:"v"`
	Inline    richText  `xml:"is"`
}

// writer turns a sheet into a table of text, so that it reads as its CSV would. Numbers keep every
// stored digit, whatever their display.
type writer struct {
	*workbook
	text strings.Builder
	row  int
	// In the present row: the column of the next cell, and the tabs so far. width is the most tabs of any.
	next, tabs, width int
	// Of the formulas: the first cell that holds 0, and whether any holds something else.
	zero       string
	calculated bool
	blankZeros bool
}

// sheet returns a sheet as text. Programs that cannot calculate store 0 for each formula, and mark the
// workbook as due for calculation.
func (b *workbook) sheet(part string) (string, error) {
	const cure = "open the workbook in a spreadsheet, recalculate it and save it"
	w := &writer{workbook: b}
	err := b.walk(part, w.element)
	switch {
	case err != nil || !b.Calculation.Due || w.zero == "":
	case w.calculated:
		b.o.Warn("the formula in cell %s holds 0, and may never have been calculated; %s", w.zero, cure)
	case b.o.Columns == nil:
		err = fmt.Errorf("its formulas, as in cell %s, were never calculated and hold 0; %s", w.zero, cure)
	default: // they may not be wanted
		b.o.Warn("its formulas, as in cell %s, were never calculated; %s", w.zero, cure)
		w = &writer{workbook: b, blankZeros: true}
		err = b.walk(part, w.element)
	}
	w.endRow()
	return w.text.String(), err
}

func (w *writer) endRow() {
	if w.width = max(w.width, w.tabs); w.row > 0 {
		w.text.WriteString(strings.Repeat("\t", w.width-w.tabs) + "\n")
	}
	w.next, w.tabs = 0, 0
}

func (w *writer) element(d *xml.Decoder, e xml.StartElement) error {
	if int64(w.text.Len()) > w.o.MostUnpacked() {
		return w.o.TooLarge("")
	}
	switch e.Name.Local {
	case "row":
		row, _ := strconv.Atoi(attribute(e, "r")) // it is optional
		if row = cmp.Or(row, w.row+1); row <= w.row || row > mostRows {
			return damaged("row %d follows row %d", row, w.row)
		}
		w.endRow()
		w.text.WriteString(strings.Repeat("\t\n", row-w.row-1))
		w.row = row
	case "c":
		var c cell
		if err := decode(d, e, &c); err != nil {
			return err
		}
		return w.cell(c)
	}
	return nil
}

var spaces = strings.NewReplacer("\r", " ", "\n", " ", "\t", " ", "−", "-")

func (w *writer) cell(c cell) error {
	column := w.next
	if letters := strings.TrimRight(strings.ToUpper(c.Reference), "0123456789"); letters != "" {
		column = -1
		for _, letter := range letters {
			column = min(26*(column+1)+max(int(letter-'A'), 0), mostColumns)
		}
	}
	if column < w.next || column >= mostColumns {
		return damaged("the cells of row %d are out of order", w.row)
	}
	w.next, c.Reference = column+1, cmp.Or(c.Reference, fmt.Sprintf("R%dC%d", w.row, column+1))
	text, err := w.value(c)
	if text = spaces.Replace(text); text == "" {
		return err
	}
	if strings.Contains(text, `"`) || strings.Contains(text, " # ") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	w.text.WriteString(strings.Repeat("\t", column-w.tabs) + text)
	w.tabs = column
	return err
}

func (w *writer) value(c cell) (string, error) {
	switch {
	case c.Formula == nil:
	case c.Value == "" && c.Kind != "str" && c.Kind != "inlineStr":
		return "", fmt.Errorf("the formula in cell %s has no stored value; open the workbook in a spreadsheet and save it", c.Reference)
	case c.Value != "0":
		w.calculated = true
	case w.blankZeros:
		return uncalculated, nil
	default:
		w.zero = cmp.Or(w.zero, c.Reference)
	}
	switch {
	case c.Kind == "inlineStr":
		return c.Inline.String(), nil
	case c.Kind == "s" && c.Value != "":
		i, err := strconv.Atoi(strings.TrimSpace(c.Value))
		if err != nil || i < 0 || i >= len(w.texts) {
			return "", damaged("cell %s names no text", c.Reference)
		}
		return w.texts[i], nil
	case (c.Kind == "" || c.Kind == "n") && c.Style < uint(len(w.dates)) && w.dates[c.Style]:
		return w.date(c.Value), nil
	}
	return c.Value, nil
}

// date writes a count of days as RFC 3339 does.
func (w *writer) date(value string) string {
	days, err := strconv.ParseFloat(value, 64)
	if err != nil {
		return value
	}
	if w.Properties.Date1904 {
		days += 1462
	}
	whole, part := math.Modf(days)
	date := time.Date(1899, time.December, 30+int(whole), 0, 0, int(math.Round(part*24*60*60)), 0, time.UTC)
	if part == 0 {
		return date.Format(time.DateOnly)
	}
	return date.Format(time.RFC3339)
}

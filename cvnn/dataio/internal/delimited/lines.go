package delimited

import (
	"regexp"
	"strings"
	"unicode"
)

// Delimiters are the candidates, in the order that settles a tie. A space is any whitespace.
const Delimiters = "\t;|, "

// line is a row of a text file, and the number of its first line.
type line struct {
	text   string
	number int
}

// empty reports whether the line has no cell with anything in it.
func (l line) empty() bool {
	return strings.TrimFunc(l.text, func(r rune) bool { return r == '"' || unicode.IsSpace(r) || strings.ContainsRune(Delimiters, r) }) == ""
}

// ruler reports whether the line, or the comment that it is, only draws a rule.
func (l line) ruler() bool {
	text := strings.TrimLeft(l.text, "#%!/")
	return strings.Trim(text, `-=_*~+:"─`+Delimiters) == "" && rule.MatchString(text)
}

var rule = regexp.MustCompile(`[-=_*~─]{3}`)

// comment returns what follows a comment mark. A spreadsheet's error values, such as #N/A, stand for data.
func (l line) comment() (text string, ok bool) {
	text = strings.TrimLeft(l.text, " \t\"")
	if text == "" || text[0] != '#' && text[0] != '%' && text[0] != '!' && !strings.HasPrefix(text, "//") {
		return "", false
	}
	for _, value := range [...]string{"#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NULL!"} {
		if strings.HasPrefix(text, value) {
			return "", false
		}
	}
	return strings.TrimLeft(text, "#%!/"), true
}

// scanner yields the rows of a text.
type scanner struct {
	rest     string
	number   int
	unquoted bool // the text is known to have no quotes
}

// next returns the next line, with those after it that a quoted cell runs over (RFC 4180).
func (s *scanner) next() (line, bool) {
	if s.rest == "" {
		return line{}, false
	}
	s.number++
	l, end := line{number: s.number}, lineEnd(s.rest, 0)
	firstEnd := end
	for at := 0; !s.unquoted; at++ {
		k := strings.IndexByte(s.rest[at:end], '"')
		if k < 0 {
			break
		}
		if at += k; at > 0 && strings.IndexByte(Delimiters, s.rest[at-1]) < 0 {
			continue // within a cell, as in 5"
		}
		closing := closingQuote(s.rest, at)
		if closing >= end {
			_, comment := line{text: s.rest[:at]}.comment()
			if closing == len(s.rest) || comment || closing+1 < len(s.rest) && strings.IndexByte(Delimiters+"\n", s.rest[closing+1]) < 0 {
				break // a stray quote
			}
			end = lineEnd(s.rest, closing)
		}
		at = closing
	}
	l.text, s.rest = s.rest[:end], s.rest[min(end+1, len(s.rest)):]
	if end > firstEnd {
		l.text, s.number = strings.ReplaceAll(l.text, "\n", " "), s.number+strings.Count(l.text, "\n")
	}
	return l, true
}

func lineEnd(text string, from int) int {
	if k := strings.IndexByte(text[from:], '\n'); k >= 0 {
		return from + k
	}
	return len(text)
}

// closingQuote returns the place of the quote that closes the one at open, or len(text).
func closingQuote(text string, open int) int {
	for at := open + 1; ; at += 2 {
		k := strings.IndexByte(text[at:], '"')
		if k < 0 {
			return len(text)
		}
		if at += k; !strings.HasPrefix(text[at:], `""`) {
			return at
		}
	}
}

// split appends a row's cells to dst, trimmed and unquoted, without empty ones at the end. The
// width counts those too. encoding/csv would not do: it has no whitespace tables, nor "1 + 2im" within them.
func split(dst []string, text string, delimiter byte) (cells []string, width int) {
	if at := strings.Index(text, " # "); at > 0 && !strings.Contains(text, `"`) && text[0] < 'A' { // a comment after numbers
		text = text[:at]
	}
	if delimiter != ' ' && text != "" && text[len(text)-1] == delimiter {
		width++
	}
	for text != "" {
		var cell string
		cell, text = cut(text, delimiter)
		if n := len(dst); delimiter == ' ' && (cell == "+" || cell == "-") && n > 0 {
			if next, rest := cut(text, delimiter); strings.ContainsAny(next, "ijIJ") {
				dst[n-1], text = dst[n-1]+cell+next, rest
				continue
			}
		}
		dst = append(dst, cell)
	}
	width += len(dst)
	for len(dst) > 0 && dst[len(dst)-1] == "" {
		dst = dst[:len(dst)-1]
	}
	if delimiter == ' ' {
		width = len(dst)
	}
	return dst, width
}

// cut returns the first cell and what follows its delimiter.
func cut(text string, delimiter byte) (cell, rest string) {
	if text = strings.TrimLeft(text, " "); delimiter == ' ' {
		text = strings.TrimSpace(text)
	}
	from := 0 // where a delimiter may first stand
	if strings.HasPrefix(text, `"`) {
		from = closingQuote(text, 0)
	} else if (delimiter == ' ' || delimiter == ',') && strings.HasPrefix(text, "(") {
		from = max(strings.IndexByte(text[:min(len(text), 120)], ')'), 0)
		if strings.Contains(text[1:max(from, 1)], "(") {
			from = 0
		}
	}
	end := strings.IndexByte(text[from:], delimiter)
	if delimiter == ' ' {
		end = strings.IndexAny(text[from:], " \t")
	}
	if cell = text; end >= 0 {
		cell, rest = text[:from+end], text[from+end+1:]
	}
	if cell = strings.TrimSpace(cell); len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		cell = strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
	}
	return cell, rest
}

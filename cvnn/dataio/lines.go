package dataio

import "strings"

// delimiters are the candidates, in the order that settles a tie. A space is any whitespace.
const delimiters = "\t;|, "

// line is a row of a text file, and the number of its first line.
type line struct {
	text   string
	number int
}

// scanner yields the rows that are neither empty nor comments.
type scanner struct {
	rest    string
	number  int
	comment string // the last one passed
}

func (s *scanner) next() (line, bool) {
	for s.rest != "" {
		l := s.raw()
		switch text := strings.TrimLeft(l.text, " \t\""); {
		case strings.Trim(text, delimiters+"\"\u00a0") == "":
		case isComment(text):
			s.comment = strings.TrimLeft(text, "#%!/")
		default:
			return l, true
		}
	}
	return line{}, false
}

// isComment does not count a spreadsheet's error values, such as #N/A, which stand for data.
func isComment(text string) bool {
	if text[0] == '#' {
		for _, value := range [...]string{"#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NULL!"} {
			if strings.HasPrefix(text, value) {
				return false
			}
		}
		return true
	}
	return text[0] == '%' || text[0] == '!' || strings.HasPrefix(text, "//")
}

// raw returns the next line, with the one after it if a quoted cell runs over into that.
func (s *scanner) raw() line {
	text, rest, _ := strings.Cut(s.rest, "\n")
	s.number++
	l := line{text, s.number}
	if at := strings.LastIndexByte(text, '"'); at >= 0 && strings.Count(text, `"`)%2 == 1 && (at == 0 || strings.IndexByte(",;\t|", text[at-1]) >= 0) {
		if more, after, _ := strings.Cut(rest, "\n"); strings.Count(more, `"`)%2 == 1 {
			l.text, rest = text+" "+more, after
			s.number++
		}
	}
	s.rest = rest
	return l
}

// split appends a row's cells to dst, trimmed and unquoted, without empty ones at the end.
// encoding/csv would not do: it has no whitespace tables, nor "1 + 2im" within them.
func split(dst []string, text string, delimiter byte) []string {
	if at := strings.Index(text, " # "); at > 0 && !strings.Contains(text, `"`) && text[0] < 'A' { // a comment after numbers
		text = text[:at]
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
	for len(dst) > 0 && dst[len(dst)-1] == "" {
		dst = dst[:len(dst)-1]
	}
	return dst
}

// cut returns the first cell and what follows its delimiter.
func cut(text string, delimiter byte) (cell, rest string) {
	if text = strings.TrimLeft(text, " "); delimiter == ' ' {
		text = strings.TrimSpace(text)
	}
	from := 0 // where a delimiter may first stand
	if strings.HasPrefix(text, `"`) {
		for from = 1; from < len(text) && (text[from] != '"' || strings.HasPrefix(text[from:], `""`)); from++ {
			if text[from] == '"' {
				from++
			}
		}
	} else if delimiter == ' ' && strings.HasPrefix(text, "(") {
		from = max(strings.IndexByte(text[:min(len(text), 80)], ')'), 0)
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

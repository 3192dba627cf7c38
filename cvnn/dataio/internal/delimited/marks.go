package delimited

import (
	"fmt"
	"regexp"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// marks reads numbers with either decimal mark, and notes which a file uses.
type marks struct {
	decimal   byte // 0 if the file decides
	delimiter byte
	// A bare "i", and a cell such as "(1,234)", are numbers only in the company of others.
	unit, bracketed   string
	imaginary, paired bool
	// For '.' and ',': a cell that has it, and whether any cell rules out that it groups thousands.
	example [2]string
	certain [2]bool
}

var (
	groupedBy = [2]*regexp.Regexp{
		regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`),
		regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`),
	}
	// gapGrouped is a number whose thousands are parted by an apostrophe or a fixed space.
	gapGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(['’\x{a0}\x{202f}\x{2009}]\d{3})+([.,]\d+)?$`)
	gaps       = strings.NewReplacer("'", "", "’", "", "\u00a0", "", "\u202f", "", "\u2009", "")
)

// settled returns the decimal mark of which there is nothing left to note, or 0.
func (m *marks) settled() byte {
	switch {
	case m.certain[0] && m.decimal != ',':
		return '.'
	case m.certain[1]:
		return ','
	}
	return 0
}

// scanRow reads a line that is nothing but a plain number for each of the cells, and returns its
// length with its line end. For any other line it returns 0.
func (m *marks) scanRow(cells []complex128, text string) (length int) {
	mark := m.settled()
	if mark == m.delimiter {
		return 0
	}
	for c := range cells {
		x, n := source.ScanDecimal(text[length:], mark)
		end := m.delimiter
		if c == len(cells)-1 {
			end = '\n'
		}
		if length += n + 1; n == 0 || length > len(text) || text[length-1] != end {
			return 0
		}
		cells[c] = complex(x, 0)
	}
	return length
}

func (m *marks) parse(s string) (complex128, bool) {
	if x, ok := source.ParseDecimal(s, m.settled()); ok {
		return complex(x, 0), true
	}
	if z, ok := m.parseUngrouped(s); ok {
		m.imaginary = m.imaginary || imag(z) != 0
		return z, true
	}
	switch n := len(s) - 1; {
	case source.IsBareUnit(s):
		m.unit = s
		return source.ParseComplex(s[:n] + "1i")
	case gapGrouped.MatchString(s):
		return m.parseUngrouped(gaps.Replace(s))
	case m.decimal == ',':
	case n > 0 && s[0] == '(' && s[n] == ')':
		z, ok := source.ParsePair(s[1:n])
		if inner := s[1:n]; ok && (groupedBy[1].MatchString(inner) || m.delimiter == ';' && !strings.ContainsAny(inner, ".-")) {
			m.bracketed = s
		} else if ok {
			m.paired = true
		}
		if ok && m.example[0] == "" {
			m.example[0], m.certain[0] = s, true
		}
		return z, ok
	case m.delimiter == '\t' && source.ExponentPair.MatchString(s):
		return source.ParsePair(s)
	}
	return 0, false
}

func (m *marks) parseUngrouped(s string) (complex128, bool) {
	point, comma := strings.IndexByte(s, '.'), strings.IndexByte(s, ',')
	k := 0 // the cell's decimal mark
	switch {
	case m.decimal == ',' || m.decimal == 0 && comma > point:
		k = 1
	case point < 0 && comma < 0:
		return source.ParseComplex(s)
	}
	text := s
	if [2]int{point, comma}[1-k] >= 0 {
		if !groupedBy[1-k].MatchString(s) {
			return 0, false
		}
		text = strings.ReplaceAll(s, ".,"[1-k:2-k], "")
	}
	if k == 1 {
		if strings.HasSuffix(strings.TrimRight(text, "ijIJ"), ",") || strings.HasPrefix(text, ",") {
			return 0, false
		}
		text = strings.ReplaceAll(text, ",", ".")
	}
	z, ok := source.ParseComplex(text)
	if ok && !m.certain[k] {
		m.example[k], m.certain[k] = s, !groupedBy[k].MatchString(s)
	}
	return z, ok
}

// mixed returns an error once both marks have been seen.
func (m *marks) mixed() error {
	if m.decimal == 0 && m.example[0] != "" && m.example[1] != "" {
		return fmt.Errorf("%.40q and %.40q have different decimal marks; if one groups thousands, name the other with Decimal", m.example[0], m.example[1])
	}
	return nil
}

// doubt returns an error if no cell has settled what some of them mean, such as whether the mark
// that is unusual for the delimiter groups thousands.
func (m *marks) doubt() error {
	if m.unit != "" && !m.imaginary {
		return fmt.Errorf("%q may be a label or the imaginary unit; Columns leaves out a column of labels, and the number can be written as 1%s", m.unit, strings.TrimPrefix(m.unit, "-"))
	}
	if m.bracketed != "" && !m.paired {
		return fmt.Errorf("%q may be a complex number or a spreadsheet's negative one; save it with a decimal point in each part, or with a minus sign", m.bracketed)
	}
	k := 1
	if m.delimiter == ';' {
		k = 0
	}
	if m.decimal == 0 && m.example[k] != "" && !m.certain[k] {
		return fmt.Errorf("the mark in %q may be a decimal mark or group thousands; say which with Decimal('.') or Decimal(',')", m.example[k])
	}
	return nil
}

package dataio

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/delimited"
	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// Option settles something that a file leaves open.
type Option func(*options)

// options gathers options, and the mistakes in them.
type options struct {
	source.Settings
	err error
}

// given is an option's argument. Options are its methods, as closures would not last between cells.
type given struct {
	text    string
	names   []string
	unit    PhaseUnit
	mark    rune
	present bool
	count   int
}

// DefaultMaxValues is the most values read from one file: 2 GiB of complex numbers.
const DefaultMaxValues = 1 << 27

func gather(opts []Option) (*source.Settings, error) {
	o := &options{Settings: source.Settings{Limit: DefaultMaxValues}}
	for _, opt := range opts {
		if o.require(opt != nil, "an option is nil"); opt != nil {
			opt(o)
		}
	}
	o.require(!o.Real || !o.Pairs && o.Phase == 0, "RealColumns contradicts Pairs and Polar")
	o.require(o.Decibels == nil || o.Phase != 0, "Decibels needs Polar")
	return &o.Settings, o.err
}

func (o *options) require(ok bool, format string, args ...any) {
	if !ok {
		o.err = errors.Join(o.err, fmt.Errorf(format, args...))
	}
}

// Array picks an array by name: one of a .npz or HDF5 file, a recording of a SigMF archive, the "noise" of a
// Touchstone file, one of several tables, CITI packages or SPICE plots by its number, as in "2",
// or a MATLAB array in MATLAB's notation, such as "x", "capture.x" or "runs(2).c{3}".
func Array(name string) Option { return given{text: name}.array }

func (g given) array(o *options) { o.Array = g.text }

// Sheet picks a sheet of a workbook by name. "Sheet1:2" is the second of several tables on it.
func Sheet(name string) Option { return Array(name) }

// Columns picks columns by name, in this order. The pair x_re and x_im is named "x", or by
// both halves. Numbers, as in "1", "2", …, pick the file's own columns by their places.
func Columns(names ...string) Option { return given{names: names}.columns }

func (g given) columns(o *options) {
	o.Columns = g.names
	o.require(len(g.names) > 0, "Columns needs a name")
}

// TextColumns has ReadTable keep these columns as text, whatever they hold, such as serial numbers.
func TextColumns(names ...string) Option { return given{names: names}.texts }

func (g given) texts(o *options) { o.Texts = g.names }

// Pairs joins neighbouring real columns as real and imaginary part, where no header says so.
func Pairs() Option { return setPairs }

func setPairs(o *options) { o.Pairs = true }

// RealColumns joins no columns, whatever their headers.
func RealColumns() Option { return setRealColumns }

func setRealColumns(o *options) { o.Real = true }

// PhaseUnit is a unit of angle, in radians.
type PhaseUnit float64

// The units for Polar.
const (
	Radians PhaseUnit = 1
	Degrees PhaseUnit = math.Pi / 180
)

// Polar joins columns as magnitude and phase: by headers such as mag/phase and x_abs/x_angle if
// there are any, and otherwise neighbour with neighbour. A magnitude is linear unless its header
// or [Decibels] says dB, and a header that gives another unit of phase is an error.
func Polar(unit PhaseUnit) Option { return given{unit: unit}.polar }

func (g given) polar(o *options) {
	o.Phase = float64(g.unit)
	o.require(g.unit > 0, "Polar needs Radians or Degrees")
}

// Decibels says whether the magnitudes that Polar joins are in dB, as 20·log₁₀, where no header does.
func Decibels(are bool) Option { return given{present: are}.decibels }

func (g given) decibels(o *options) { o.Decibels = &g.present }

// Delimiter sets what parts the cells of a text file: ',', ';', '\t', '|', or ' ' for any whitespace.
func Delimiter(r rune) Option { return given{mark: r}.delimiter }

func (g given) delimiter(o *options) {
	o.Delimiter = byte(g.mark)
	o.require(strings.ContainsRune(delimited.Delimiters, g.mark), "Delimiter must be one of %q, not %q", delimited.Delimiters, g.mark)
}

// Decimal sets the decimal mark, '.' or ','. The other may then group thousands.
func Decimal(r rune) Option { return given{mark: r}.decimal }

func (g given) decimal(o *options) {
	o.Decimal = byte(g.mark)
	o.require(g.mark == '.' || g.mark == ',', "Decimal must be '.' or ',', not %q", g.mark)
}

// Header says whether the first row that is not empty, a comment or skipped names the columns.
func Header(present bool) Option { return given{present: present}.header }

func (g given) header(o *options) { o.Header = &g.present }

// SkipRows ignores the first n lines of a text file.
func SkipRows(n int) Option { return given{count: n}.skipRows }

func (g given) skipRows(o *options) {
	o.Skip = g.count
	o.require(g.count >= 0, "SkipRows must be 0 or more, not %d", g.count)
}

// Encoding names the code page of a text file that is not Unicode, such as "windows-1251".
// It matters only for names and labels.
func Encoding(name string) Option { return given{text: name}.encoding }

func (g given) encoding(o *options) { o.Encoding = g.text }

// Raw reads bare samples of a SigMF datatype, such as "cf32_le", "ci16_be" or "cu8".
func Raw(datatype string) Option { return given{text: datatype}.raw }

func (g given) raw(o *options) { o.Raw = g.text }

// AllowNaN lets NaN and infinite values through, and reads empty cells as NaN.
func AllowNaN() Option { return setAllowNaN }

func setAllowNaN(o *options) { o.NaN = true }

// MaxValues replaces DefaultMaxValues.
func MaxValues(n int) Option { return given{count: n}.maxValues }

func (g given) maxValues(o *options) {
	o.Limit, o.LimitGiven = min(g.count, math.MaxInt>>8), true
	o.require(g.count > 0, "MaxValues must be positive, not %d", g.count)
}

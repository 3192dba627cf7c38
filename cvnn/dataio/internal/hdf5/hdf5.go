// Package hdf5 reads HDF5 files, and MATLAB's v7.3 files, which are HDF5 after a header.
//
// The library scigolib/hdf5 finds the groups, datasets and attributes. It trusts its input, so
// check.go goes before it. A dataset's values are decoded here, by the HDF5 File Format Specification 3.0:
// version 0.14.0 of the library ignores fill values, filter masks and checksums, takes unsigned members for
// signed, puts no bound on a chunk, and makes a map for each complex number.
package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	lib "github.com/scigolib/hdf5"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

const resave = "save the arrays that you need with numpy.savez or, in MATLAB, with save -v7"

// Format is that of HDF5 files.
type Format struct{}

func (Format) Name() string { return "HDF5" }

func (Format) Match(f *source.File) bool { return start(f) >= 0 }

// start returns the place of the superblock, which may follow a block of the user's, or -1.
func start(f *source.File) int {
	for at := 0; at < len(f.Content); at = max(2*at, 512) {
		if f.Has(at, "\x89HDF\r\n\x1a\n") {
			return at
		}
	}
	return -1
}

func (Format) Open(f *source.File, o *source.Settings) (*source.Contents, error) {
	at := start(f)
	if at < 0 {
		return nil, errors.New("it is damaged, or not an HDF5 file")
	}
	l := lister{file: file{content: f.Content[at:]}, o: o, matlab: f.Has(0, "MATLAB")}
	if err := l.list(); err != nil {
		return nil, fmt.Errorf("it is an HDF5 file that cannot be read, as %w; %s", err, resave)
	}
	if l.matlab {
		return &source.Contents{Format: "MATLAB v7.3", Arrays: l.arrays}, nil
	}
	return &source.Contents{Format: "HDF5", Arrays: l.arrays}, nil
}

type lister struct {
	file
	o      *source.Settings
	matlab bool
	arrays []source.Array
}

func (l *lister) list() (err error) {
	defer contain(&err)
	if err := l.check(); err != nil {
		return err
	}
	// The library opens only a path, at which the superblock must come first.
	copied, err := os.CreateTemp("", "cvnnlab-*.h5")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(copied.Name()) }()
	_, err = copied.Write(l.content)
	if err = cmp.Or(err, copied.Close()); err != nil {
		return err
	}
	opened, err := lib.Open(copied.Name())
	if err != nil {
		return err
	}
	defer func() { _ = opened.Close() }()
	l.group(opened.Root(), "", l.matlab)
	if l.links > 0 {
		l.o.Note("its soft and external links are not followed")
		l.arrays = append(l.arrays, source.Array{Name: "(links)", Holds: "links, which are not followed", Hides: true})
	}
	return nil
}

// contain turns a panic, the library's or that of a cursor that overruns, into an error.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("its structure is damaged (%v)", cause)
	}
}

// group lists what g holds. MATLAB and Octave store an array's axes in reverse.
func (l *lister) group(g *lib.Group, prefix string, reversed bool) {
	for _, child := range g.Children() {
		name := prefix + child.Name()
		switch child := child.(type) {
		case *lib.Dataset:
			l.arrays = append(l.arrays, l.array(child, name, reversed))
		case *lib.Group:
			has := map[string]bool{}
			attributes, _ := child.Attributes() // if they cannot be read, it is a plain group
			for _, a := range attributes {
				has[a.Name] = true
			}
			switch {
			case !l.matlab:
				l.group(child, name+"/", reversed || has["OCTAVE_NEW_FORMAT"])
			case strings.HasPrefix(name, "#"): // MATLAB's own bookkeeping
			case has["MATLAB_sparse"] || has["MATLAB_object_decode"]:
				l.arrays = append(l.arrays, source.Array{Name: name, Holds: "a sparse array or an object; " + resave, Hides: true})
			default:
				l.group(child, name+".", reversed)
			}
		}
	}
}

var matlabNumbers = regexp.MustCompile(`^(|double|single|logical|u?int\d+)$`)

func (l *lister) array(found *lib.Dataset, name string, reversed bool) source.Array {
	a := source.Array{Name: name, Aside: l.matlab && strings.Contains(name, ".")}
	attributes := map[string]string{}
	all, _ := found.Attributes() // a header that cannot be read fails below
	for _, attribute := range all {
		attributes[attribute.Name] = strings.TrimRight(string(attribute.Data), "\x00")
	}
	d, err := l.dataset(found.Address())
	if a.Shape = d.shape; reversed {
		a.Shape = slices.Clone(d.shape)
		slices.Reverse(a.Shape)
	}
	switch class := attributes["MATLAB_class"]; {
	case errors.Is(err, errText) || l.matlab && class == "char":
		a.Holds = "text"
	case attributes["MATLAB_empty"] != "" || a.Size() == 0:
		a.Holds, a.Shape = "empty", nil
	case l.matlab && !matlabNumbers.MatchString(class):
		a.Holds, a.Hides = fmt.Sprintf("of class %.40q; %s", class, resave), true
	case err != nil:
		a.Holds, a.Hides = fmt.Sprintf("a dataset that cannot be read, as %v; %s", err, resave), true
	default:
		a.Complex = d.element.Fields[0].Parts == 2
		a.Read = func() (source.Grid, error) {
			if _, packed := attributes["scale_factor"]; packed {
				l.o.Warn("its attribute scale_factor was not applied")
			}
			return l.read(d, a.Shape, reversed)
		}
	}
	return a
}

func (l *lister) read(d dataset, shape []int, reversed bool) (source.Grid, error) {
	o := l.o
	if reversed {
		shape = o.Squeeze(shape)
	}
	m, err := o.MatrixShape(shape, reversed)
	if err == nil {
		err = o.Admit(m.Rows*m.Cols, len(d.element.Fields))
	}
	if err != nil {
		return source.Grid{}, err
	}
	if int64(m.Rows*m.Cols) > o.MostUnpacked()/int64(d.element.Size) {
		return source.Grid{}, o.TooLarge("")
	}
	data, err := l.values(d, m, o)
	if err != nil {
		return source.Grid{}, err
	}
	return d.element.Arrange(data, m, o)
}

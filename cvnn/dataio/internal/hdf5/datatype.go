package hdf5

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn/dataio/internal/source"
)

// The classes of datatypes.
const (
	integerClass, floatClass, stringClass, compoundClass = 0, 1, 3, 6
	enumClass, variableClass, complexClass               = 8, 9, 11
)

var (
	errText = errors.New("it is text")
	errType = errors.New("it holds no plain numbers or flat records of them")
)

// datatype reads the type of a dataset's elements. The members of a record may be text, too.
func datatype(c *cursor, depth int) (e source.Element, err error) {
	first, bits, size := c.int(1), c.int(3), c.int(4)
	class, version := first&15, first>>4
	f := source.Field{Scalar: source.Scalar{Kind: 'u', Size: size, Order: binary.LittleEndian}, Parts: 1}
	if bits&1 != 0 {
		f.Order = binary.BigEndian
	}
	if size < 1 || depth > 4 {
		return e, errType
	}
	switch class {
	case integerClass, floatClass:
		offset, precision := c.int(2), c.int(2)
		if class == floatClass {
			f.Kind = 'f'
			if mantissa := c.take(8)[3]; mantissa != map[int]byte{4: 23, 8: 52}[size] || bits&0x40 != 0 {
				return e, errors.New("its numbers are not of single or double precision")
			}
		} else if bits&8 != 0 {
			f.Kind = 'i'
		}
		if !f.Valid() || offset != 0 || precision != 8*size {
			return e, fmt.Errorf("its numbers have %d bits", precision)
		}
	case stringClass, variableClass:
		if class == variableClass && bits&15 != 1 {
			return e, errType
		}
		if depth == 0 {
			return e, errText
		}
		if f.Parts = 0; class == variableClass {
			_, err = datatype(c, depth+1)
		}
	case enumClass: // as h5py stores Booleans
		e, err = datatype(c, depth+1)
		for i := 0; i < bits&0xffff && err == nil; i++ {
			memberName(c, version)
		}
		if err == nil {
			c.take(bits & 0xffff * size)
		}
		return e, err
	case complexClass:
		if e, err = datatype(c, depth+1); err != nil || bits&6 != 0 || 2*e.Size != size || e.Fields[0].Parts != 1 {
			return e, cmp.Or(err, errType)
		}
		f = e.Fields[0]
		f.Parts = 2
	case compoundClass:
		return compound(c, version, bits&0xffff, size, depth)
	default:
		return e, errType
	}
	return source.Element{Fields: []source.Field{f}, Size: size}, err
}

func memberName(c *cursor, version int) string {
	name := c.take(bytes.IndexByte(*c, 0))
	if c.take(1); version < 3 {
		c.take(-(len(name) + 1) & 7)
	}
	return string(name)
}

// compound reads a record. One of a real and an imaginary part alone is a complex number.
func compound(c *cursor, version, members, size, depth int) (source.Element, error) {
	e, offsetSize := source.Element{Size: size}, 4
	if version >= 3 {
		offsetSize = (bits.Len(uint(size)) + 7) / 8
	}
	for range members {
		name, offset := memberName(c, version), c.int(offsetSize)
		if version == 1 && c.take(28)[0] != 0 { // its dimensions
			return e, errType
		}
		member, err := datatype(c, depth+1)
		if err != nil || name == "" || member.Fields[0].Name != "" || offset+member.Size > size {
			return e, cmp.Or(err, errType)
		}
		f := member.Fields[0]
		f.Name, f.Offset = name, offset
		e.Fields = append(e.Fields, f)
	}
	if members == 0 {
		return e, errType
	}
	re, im := e.Fields[0], e.Fields[members-1]
	named := slices.Contains([]string{"r i", "re im", "real imag"}, strings.ToLower(re.Name+" "+im.Name))
	if named && re.Parts == 1 && im.Parts == 1 && re.Scalar == im.Scalar && re.Offset == 0 && im.Offset == re.Size && size == 2*re.Size {
		e.Fields = []source.Field{{Scalar: re.Scalar, Parts: 2}}
	}
	return e, nil
}

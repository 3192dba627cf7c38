package newton

import "slices"

// The most values and entries that Result.Path holds: some 16 and 60 MB.
const mostPathValues, mostPathEntries = 1 << 20, 1 << 20

// path records iterates within those bounds.
type path struct {
	iterates []Iterate
	stride   int // between the iterates that keep their Z
}

func (p *path) add(it Iterate) {
	last := len(p.iterates) - 1
	switch {
	case last < 0:
		p.stride = 1
	case last == mostPathEntries-1:
		p.iterates = p.iterates[:last]
	case last%p.stride != 0:
		p.iterates[last].Z = nil
	case last > 0 && (last/p.stride+2)*len(it.Z) > mostPathValues:
		p.stride *= 2
		for i := range p.iterates {
			if i%p.stride != 0 {
				p.iterates[i].Z = nil
			}
		}
	}
	it.Z = slices.Clone(it.Z)
	p.iterates = append(p.iterates, it)
}

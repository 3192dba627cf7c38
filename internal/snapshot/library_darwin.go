package snapshot

import (
	"cmp"
	"debug/macho"
	"slices"
	"strings"
)

func readGlobals(path string) (all []global) {
	file, err := macho.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	if file.Symtab == nil {
		return nil
	}
	symbols := file.Symtab.Syms
	slices.SortStableFunc(symbols, func(a, b macho.Symbol) int { return cmp.Compare(a.Value, b.Value) })
	for i, s := range symbols {
		if s.Sect == 0 || int(s.Sect) > len(file.Sections) {
			continue
		}
		section := file.Sections[s.Sect-1]
		// Mach-O gives no sizes, so a variable ends where the next one starts.
		end := section.Addr + section.Size
		if next := slices.IndexFunc(symbols[i:], func(t macho.Symbol) bool { return t.Value > s.Value }); next >= 0 {
			end = min(end, symbols[i+next].Value)
		}
		if pointers, isData := dataSections[strings.TrimPrefix(section.Name, "__")]; isData && end > s.Value {
			all = append(all, global{s.Name, uintptr(s.Value), uintptr(end - s.Value), pointers})
		}
	}
	return all
}

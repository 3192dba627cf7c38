//go:build !darwin

package snapshot

import (
	"debug/elf"
	"strings"
)

func readGlobals(path string) (all []global) {
	file, err := elf.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	symbols, _ := file.Symbols() // there may be none
	for _, s := range symbols {
		if int(s.Section) >= len(file.Sections) {
			continue
		}
		if pointers, isData := dataSections[strings.TrimPrefix(file.Sections[s.Section].Name, ".")]; isData && s.Size > 0 {
			all = append(all, global{s.Name, uintptr(s.Value), uintptr(s.Size), pointers})
		}
	}
	return all
}

package glyphs

import (
	"testing"

	"gonum.org/v1/plot/font"
)

func TestSymbolsComeFromTheSecondFont(t *testing.T) {
	usual := font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, 9)
	for _, r := range "∠⁻¹ℝℂ∈∇₂‖" {
		if !has(faceFor(usual, r).Face, r) {
			t.Errorf("no glyph for %q", r)
		}
	}
}

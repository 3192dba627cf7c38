package plots

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"example.com/cvnnlab/internal/atomicfile"
)

// Dots per inch on screen and in saved PNG files.
const screenDPI, printDPI = 108, 300

// Save writes the figure as .png (300 dots per inch), .svg or .pdf, by the path's extension.
func (f *Figure) Save(path string) error {
	content, err := f.render(strings.ToLower(filepath.Ext(path)), printDPI)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, content)
}

func (f *Figure) render(extension string, dpi int) ([]byte, error) {
	if f == nil || f.Plot == nil || f.width == 0 {
		return nil, errors.New("plots: the figure is nil or empty; start from New")
	}
	if err := f.problem(); err != nil {
		return nil, err
	}
	return paint(extension, dpi, f.width, f.fullHeight(), func(c draw.Canvas) { f.draw(c, f.legendHeight(f.width)) })
}

// paint returns a file with a drawing on white.
func paint(extension string, dpi int, width, height vg.Length, drawing func(draw.Canvas)) (_ []byte, err error) {
	defer func() { // gonum/plot reports by panicking, as on a plotter added through Plot
		if cause := recover(); cause != nil {
			err = fmt.Errorf("plots: the figure cannot be drawn: %v", cause)
		}
	}()
	var target vg.CanvasWriterTo
	switch extension {
	case ".png":
		target = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	case ".svg":
		target = outlined{vgsvg.New(width, height)}
	case ".pdf":
		target = outlined{vgpdf.New(width, height)}
	default:
		return nil, fmt.Errorf("plots: the extension must be .png, .svg or .pdf, not %q", extension)
	}
	c := draw.New(legible{target, dpi})
	c.SetColor(white)
	c.Fill(c.Path())
	drawing(c)
	var out bytes.Buffer
	_, err = target.WriteTo(&out)
	return out.Bytes(), err
}

// outlined draws text as outlines. gonum's PDF fonts hold no Greek, and its SVG names fonts
// that the reader may lack.
type outlined struct{ vg.CanvasWriterTo }

func (o outlined) FillString(face font.Face, at vg.Point, text string) {
	const em = 1024
	var buf sfnt.Buffer
	var path vg.Path
	for i, r := range text {
		index, _ := face.Face.GlyphIndex(&buf, r) // 0 is the glyph for what is missing
		segments, _ := face.Face.LoadGlyph(&buf, index, fixed.I(em), nil)
		end := i + utf8.RuneLen(r)
		origin, scale := at.X+face.Width(text[:min(end, len(text))])-face.Width(string(r)), face.Font.Size/em/64
		point := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: origin + scale*vg.Length(p.X), Y: at.Y - scale*vg.Length(p.Y)}
		}
		var last vg.Point
		for _, s := range segments { // TrueType has no cubic segments
			switch to := point(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to)
				last = to
			case sfnt.SegmentOpLineTo:
				path.Line(to)
				last = to
			default: // as a cubic, since PDF has no other curve
				next := point(s.Args[1])
				path.CubeTo(last.Add(to.Scale(2)).Scale(1.0/3), next.Add(to.Scale(2)).Scale(1.0/3), next)
				last = next
			}
		}
	}
	if len(path) > 0 {
		o.Fill(path)
	}
}

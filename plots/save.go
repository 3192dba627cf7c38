package plots

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"example.com/cvnnlab/internal/atomicfile"
	"example.com/cvnnlab/plots/internal/glyphs"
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
		target = glyphs.Outlined{CanvasWriterTo: vgsvg.New(width, height)}
	case ".pdf":
		target = glyphs.Outlined{CanvasWriterTo: vgpdf.New(width, height)}
	default:
		return nil, fmt.Errorf("plots: the extension must be .png, .svg or .pdf, not %q", extension)
	}
	c := draw.New(glyphs.Legible{CanvasWriterTo: target, Resolution: dpi})
	c.SetColor(white)
	c.Fill(c.Path())
	drawing(c)
	var out bytes.Buffer
	_, err = target.WriteTo(&out)
	return out.Bytes(), err
}

package plots

import (
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
)

// Explorer is a figure with a slider. Its frames are drawn beforehand, so it does not hold up
// the cell and works with no kernel. An untrusted notebook shows the first frame alone.
type Explorer struct {
	name   string
	values []float64
	frames []*Figure
}

// Slider draws a frame for each value of a named parameter.
func Slider(name string, values []float64, frame func(value float64) *Figure) *Explorer {
	e := &Explorer{name: name, values: values}
	for i := 0; i < len(values) && frame != nil; i++ {
		e.frames = append(e.frames, frame(values[i]))
	}
	return e
}

func (e *Explorer) show() error {
	if e == nil || len(e.frames) == 0 {
		return errors.New("plots: a slider needs values and a function")
	}
	// The frames wait in data attributes, which an untrusted notebook strips with the script.
	const slide = `const d=this.closest('div'),f=d.querySelectorAll('i')[this.value].dataset;` +
		`d.querySelector('img').src=f.src;d.querySelector('b').textContent=f.label`
	var hidden strings.Builder
	var first, firstLabel string
	for i, f := range e.frames {
		png, err := f.render(".png", screenDPI)
		if err != nil {
			return err
		}
		source, label := "data:image/png;base64,"+base64.StdEncoding.EncodeToString(png), html.EscapeString(fmt.Sprintf("%s = %g", e.name, e.values[i]))
		if i == 0 {
			first, firstLabel = source, label
		}
		fmt.Fprintf(&hidden, `<i data-src="%s" data-label="%s"></i>`, source, label)
	}
	page := fmt.Sprintf(`<div class="cvnnlab-slider"><p><input type="range" data-lm-suppress-shortcuts min="0" max="%d" value="0" aria-label="%s" oninput="%s"> <b>%s</b></p><img src="%s" alt="figure">%s</div>`,
		len(e.frames)-1, html.EscapeString(e.name), slide, firstLabel, first, hidden.String())
	if !gonbui.IsNotebook {
		return saveToShow("slider-*.html", []byte("<!DOCTYPE html>\n<meta charset=\"utf-8\">\n"+page))
	}
	showHTML(page, "a figure with a slider for "+e.name, "")
	return nil
}

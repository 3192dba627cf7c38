package plots

import (
	"image/color"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// series is a group of marks that Name, Color and Dash change together. They find its marks by
// the hue that it was dealt, so a white halo or a black median stays as it is.
type series struct {
	hue, colour color.NRGBA
	name        string
	keyed       bool // it has an entry in the legend, which is hidden while it has no name
	dashed      bool // Dash has set dashes
	dashes      []vg.Length
}

// next starts a series, and returns the number of its hue.
func (f *Figure) next() int {
	f.start(hue(f.hues))
	f.hues++
	return f.hues - 1
}

func (f *Figure) start(c color.NRGBA) *series {
	f.current = &series{hue: c, colour: c}
	f.series = append(f.series, f.current)
	return f.current
}

func (s *series) owns(c color.Color) bool {
	own, ok := c.(color.NRGBA)
	return s != nil && ok && faded(own, 1) == s.hue
}

func (s *series) tint(c color.Color) color.Color {
	if !s.owns(c) {
		return c
	}
	tinted := s.colour
	tinted.A = c.(color.NRGBA).A
	return tinted
}

func (s *series) pen(style draw.LineStyle) draw.LineStyle {
	if s.owns(style.Color) && s.dashed {
		style.Dashes = s.dashes
	}
	style.Color = s.tint(style.Color)
	return style
}

// Name names the last series in the legend. Several names are for as many series, ending with the
// last, as in Bode(f, s11, s21).Name("S11", "S21"). An empty name takes a series out of the legend.
// On a grid, this method, Color and Dash change each of its figures.
func (f *Figure) Name(names ...string) *Figure {
	return f.restyle("Name", names, func(f *Figure, s *series, name string) {
		for i, e := range f.legend {
			if e.series == s {
				f.legend[i].name = name + strings.TrimPrefix(e.name, s.name)
			}
		}
		s.name = name
	})
}

// Color colours series, as Name names them. A colour is one of CSS's names, such as "crimson", or
// is written as "#0072b2".
func (f *Figure) Color(colors ...string) *Figure {
	return f.restyle("Color", colors, func(f *Figure, s *series, name string) {
		hex, err := strconv.ParseUint(strings.TrimPrefix(name, "#"), 16, 32)
		if named, ok := colornames.Map[strings.ToLower(name)]; ok {
			s.colour = color.NRGBA(named)
		} else if err == nil && len(name) == 7 && name[0] == '#' {
			s.colour = rgb(uint32(hex))
		} else {
			f.fail(`%q is no colour; use a name of CSS, such as "red", or the form "#0072b2"`, name)
		}
	})
}

// Dash sets the lines of series, as Name names them: "-" is solid, "--" dashed, ":" dotted, and
// "-." has dashes and dots.
func (f *Figure) Dash(patterns ...string) *Figure {
	return f.restyle("Dash", patterns, func(f *Figure, s *series, pattern string) {
		known := map[string][]vg.Length{"-": nil, "--": dashed, ":": {1.2, 2.4}, "-.": {6, 2.5, 1.2, 2.5}}
		if s.dashes, s.dashed = known[pattern]; !s.dashed {
			f.fail(`%q is no dash; use "-", "--", ":" or "-."`, pattern)
		}
	})
}

func (f *Figure) restyle(method string, values []string, change func(f *Figure, s *series, value string)) *Figure {
	for _, p := range f.panels {
		p.restyle(method, values, change)
	}
	if f.panels != nil {
		return f
	}
	if len(values) > len(f.series) {
		return f.fail("%s got %d values for %d series; call it after the series are added", method, len(values), len(f.series))
	}
	for i, s := range f.series[len(f.series)-len(values):] {
		change(f, s, values[i])
	}
	return f
}

// entry is a line of the legend, with whichever sample is set.
type entry struct {
	name   string
	line   draw.LineStyle
	glyph  draw.GlyphStyle
	fill   color.Color
	series *series
}

// enter adds an entry if it has a name, or if it is the first that could stand for its series.
func (f *Figure) enter(e entry) {
	s := f.current
	if s != nil && !s.keyed && (s.owns(e.line.Color) || s.owns(e.glyph.Color) || s.owns(e.fill)) {
		s.keyed, s.name = true, e.name
	} else if e.name == "" {
		return
	}
	if s != nil && strings.HasPrefix(e.name, s.name) && s.keyed {
		e.series = s
	}
	f.legend = append(f.legend, e)
}

// entries returns those that are shown.
func (f *Figure) entries() []entry {
	return slices.DeleteFunc(slices.Clone(f.legend), func(e entry) bool { return e.name == "" || e.series != nil && e.series.name == "" })
}

package axis

import (
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

func TestTickLabelsStandApart(t *testing.T) {
	for _, length := range []vg.Length{120, 250, 400} {
		axis := plot.New().X
		axis.Tick.Marker = LinearTicks{}
		axis.Min, axis.Max = 5e9, 5.001e9
		var last *plot.Tick
		labels := 0
		for _, tick := range Spaced(axis, length) {
			if tick.IsMinor() {
				continue
			}
			width := axis.Tick.Label.Width
			if last != nil && length*vg.Length(axis.Norm(tick.Value)-axis.Norm(last.Value)) < 1.4*(width(last.Label)+width(tick.Label))/2 {
				t.Errorf("%s meets %s on an axis of %v", last.Label, tick.Label, length)
			}
			last, labels = &tick, labels+1
		}
		if labels < 2 {
			t.Errorf("an axis of %v has %d labels", length, labels)
		}
	}
}

package plots

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"os"
	"reflect"

	"github.com/janpfeifer/gonb/gonbui"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/cvnn/table"
	"example.com/cvnnlab/internal/display"
	"example.com/cvnnlab/plots/internal/axis"
)

// Show displays figures, sliders, gonum's plots, images, tables, experiments' results, datasets,
// networks, derivatives, slices of structs, and real or complex matrices and vectors. It prints
// anything else. What is long shows its head and tail; fmt.Print shows a table whole.
//
// An item that cannot be shown fails the running cell, once the others are shown. Where there is no
// cell to fail, Show prints the error and returns it.
//
// Outside a notebook a figure goes to a new PNG file, and a slider to an HTML file, in
// $CVNNLAB_FIGURES or else the temporary folder; the path is printed.
func Show(items ...any) error {
	var errs []error
	for _, item := range items {
		errs = append(errs, show(item))
	}
	return report(errors.Join(errs...))
}

// report makes sure that an error in showing something is seen, since few callers read it.
func report(err error) error {
	if err != nil && display.Fail != nil {
		display.Fail(err)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	return err
}

func show(item any) (err error) {
	defer func() { // gonum's types, and the user's, report by panicking
		if cause := recover(); cause != nil {
			err = fmt.Errorf("plots: the %T cannot be shown: %v", item, cause)
		}
	}()
	if v := reflect.ValueOf(item); v.Kind() == reflect.Pointer && v.IsNil() && drawable(item) {
		return fmt.Errorf("plots: the %T is nil", item)
	}
	switch v := item.(type) {
	case *Figure:
		return showFigure(v, "")
	case *plot.Plot:
		return showPlot(v)
	case *Explorer:
		return v.show()
	case image.Image:
		return showImage(v)
	case *table.Table:
		v = shortened(v)
		showHTML(v.HTML(), v.String(), "")
	case *experiment.Results:
		return errors.Join(show(v.Table()), show(v.Failures()))
	case *cvnn.Dataset:
		return show(datasetTable(v))
	case *cvnn.Derivatives:
		showText(fmt.Sprintf("loss %.4g, and its derivatives over %d weights", v.Loss, len(v.Gradient)))
		return errors.Join(show(matrixTable("Gradient, ", cvnn.Column(v.Gradient))), show(matrixTable("Hww, ", v.Hww)), show(matrixTable("Hwbarw, ", v.Hwbarw)))
	case []complex128:
		return show(matrixTable("", cvnn.Column(v)))
	case mat.CMatrix:
		return show(matrixTable("", v))
	case mat.Matrix:
		return show(realTable(v))
	case mat.Dense:
		return show(&v)
	case mat.VecDense:
		return show(&v)
	case mat.CDense:
		return show(&v)
	case []*Figure:
		return show(Grid(2, v...))
	default:
		if records, ok := display.AsRecords(item); ok {
			return show(recordTable(records))
		}
		showText(display.Text(item))
	}
	return nil
}

func drawable(item any) bool {
	switch item.(type) {
	case *Figure, *plot.Plot, image.Image, *table.Table, *cvnn.Dataset, *cvnn.Derivatives, mat.CMatrix, mat.Matrix:
		return true
	}
	return false
}

func showText(text string) {
	if display.Capture != nil {
		display.Capture(display.Bundle{"text/plain": text})
	} else {
		fmt.Println(text)
	}
}

func showHTML(html, text, id string) {
	if gonbui.IsNotebook {
		send(id, display.Bundle{"text/html": html, "text/plain": text})
	} else {
		showText(text)
	}
}

func showFigure(f *Figure, id string) error {
	content, err := f.render(".png", screenDPI)
	if err != nil {
		return err
	}
	return showPNG(content, id)
}

func showPlot(p *plot.Plot) error {
	content, err := paint(".png", screenDPI, 6.4*vg.Inch, 4*vg.Inch, func(c draw.Canvas) {
		own := *p // drawing repairs the axes
		area := draw.Crop(c, margin, -margin, margin, -margin)
		width := own.DataCanvas(area).Size().X
		own.X.Tick.Marker = axis.Spaced(own.X, width)
		own.Draw(area)
	})
	if err != nil {
		return err
	}
	return showPNG(content, "")
}

func showImage(img image.Image) error {
	const most = 1 << 26
	if size := img.Bounds().Size(); size.X > 0 && size.Y > most/size.X {
		return fmt.Errorf("plots: an image of %d × %d pixels is too large to show", size.X, size.Y)
	}
	var content bytes.Buffer
	if err := png.Encode(&content, img); err != nil {
		return fmt.Errorf("plots: %w", err)
	}
	return showPNG(content.Bytes(), "")
}

func showPNG(content []byte, id string) error {
	if !gonbui.IsNotebook {
		return saveToShow("figure-*.png", content)
	}
	send(id, display.Bundle{"image/png": content, "text/plain": "figure"})
	return nil
}

func saveToShow(pattern string, content []byte) error {
	file, err := os.CreateTemp(os.Getenv("CVNNLAB_FIGURES"), pattern)
	if err == nil {
		_, err = file.Write(content)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return fmt.Errorf("plots: %w", err)
	}
	fmt.Println("saved", file.Name())
	return nil
}

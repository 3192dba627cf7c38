package plots

import (
	"errors"
	"fmt"
	"os"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/cvnn/table"
)

// Show displays figures, sliders, tables, experiments' results, and complex matrices and vectors.
// It prints anything else. It also prints its error, so a cell may ignore that.
//
// Outside a notebook a figure goes to a new PNG file, and a slider to an HTML file, in
// $CVNNLAB_FIGURES or else the temporary folder; the path is printed.
func Show(items ...any) error {
	var errs []error
	for _, item := range items {
		errs = append(errs, show(item))
	}
	err := errors.Join(errs...)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	return err
}

func show(item any) error {
	switch v := item.(type) {
	case *Figure:
		return showFigure(v, "")
	case *Explorer:
		return v.show()
	case *table.Table:
		if v == nil {
			return errors.New("plots: the table is nil")
		}
		showHTML(v.HTML(), v.String(), "")
	case *experiment.Results:
		return errors.Join(show(v.Table()), show(v.Failures()))
	case []complex128:
		return show(cvnn.Column(v))
	case mat.CMatrix:
		return showMatrix(v)
	default:
		fmt.Println(item)
	}
	return nil
}

func showMatrix(m mat.CMatrix) error {
	if d, dense := m.(*mat.CDense); dense && d == nil {
		return errors.New("plots: the matrix is nil")
	}
	const mostRows, mostColumns = 20, 12
	rows, cols := m.Dims()
	part, title := corner{m, min(rows, mostRows), min(cols, mostColumns)}, fmt.Sprintf("%d × %d", rows, cols)
	if part.rows < rows || part.cols < cols {
		title += ", the upper left part"
	}
	t := table.FromMatrix(title, part)
	return show(t.Format("%.3g", t.Columns...))
}

// corner is the upper left part of a matrix.
type corner struct {
	mat.CMatrix
	rows, cols int
}

func (c corner) Dims() (rows, cols int) { return c.rows, c.cols }

// send displays content, in place of the last with the same id if that is not empty.
func send(id string, content map[protocol.MIMEType]any) {
	gonbui.SendData(&protocol.DisplayData{Data: content, DisplayID: id})
	gonbui.Sync() // keeps it in order with what the cell prints next
}

func showHTML(html, text, id string) {
	if !gonbui.IsNotebook {
		fmt.Println(text)
		return
	}
	send(id, map[protocol.MIMEType]any{protocol.MIMETextHTML: html, protocol.MIMETextPlain: text})
}

func showFigure(f *Figure, id string) error {
	png, err := f.render(".png", screenDPI)
	if err != nil {
		return err
	}
	if !gonbui.IsNotebook {
		return saveToShow("figure-*.png", png)
	}
	send(id, map[protocol.MIMEType]any{protocol.MIMEImagePNG: png, protocol.MIMETextPlain: "figure"})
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

package cvnn

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Classes gives each class label a point in the plane. A single output belongs to the nearest point.
// A network with an output for each class has them in the order of Labels.
type Classes struct {
	Labels []string
	Points []complex128
}

// NewClasses spaces the distinct labels, in sorted order, evenly on the unit circle.
func NewClasses(labels ...string) *Classes {
	c := &Classes{Labels: slices.Compact(slices.Sorted(slices.Values(labels)))}
	for k := range c.Labels {
		c.Points = append(c.Points, cmplx.Rect(1, 2*math.Pi*float64(k)/float64(len(c.Labels))))
	}
	return c
}

func (c *Classes) check() error {
	if c == nil || len(c.Points) < 2 || len(c.Points) != len(c.Labels) {
		return errors.New("cvnn: classes need two or more labels, and a point for each")
	}
	for k, z := range c.Points {
		if linalg.FirstNonFinite(c.Points[k:k+1]) >= 0 || slices.Index(c.Points, z) != k || slices.Index(c.Labels, c.Labels[k]) != k {
			return fmt.Errorf("cvnn: class %q at %v needs a label and a finite point of its own", c.Labels[k], z)
		}
	}
	return nil
}

func (c *Classes) clone() *Classes { return &Classes{slices.Clone(c.Labels), slices.Clone(c.Points)} }

// Targets returns the point of each label, as a column.
func (c *Classes) Targets(labels []string) (*mat.CDense, error) {
	indices, err := c.indices(labels)
	if err != nil {
		return nil, err
	}
	points := make([]complex128, len(labels))
	for i, k := range indices {
		points[i] = c.Points[k]
	}
	return Column(points), nil
}

// OneHot returns a row for each label, with 1 in its class's column and 0 in the others.
func (c *Classes) OneHot(labels []string) (*mat.CDense, error) {
	indices, err := c.indices(labels)
	if err != nil {
		return nil, err
	} else if len(labels) == 0 {
		return &mat.CDense{}, nil
	}
	targets := mat.NewCDense(len(labels), len(c.Labels), nil)
	for i, k := range indices {
		targets.Set(i, k, 1)
	}
	return targets, nil
}

func (c *Classes) indices(labels []string) ([]int, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	indices := make([]int, len(labels))
	for i, label := range labels {
		if indices[i] = slices.Index(c.Labels, label); indices[i] < 0 {
			return nil, fmt.Errorf("cvnn: label %d is %q, which is not among %q", i, label, c.Labels)
		}
	}
	return indices, nil
}

// Nearest returns the index of the point nearest to z, or -1 if z is not finite.
func (c *Classes) Nearest(z complex128) int {
	nearest, least := -1, math.Inf(1)
	if c == nil {
		return nearest
	}
	for k, p := range c.Points {
		if d := power(z - p); d < least {
			nearest, least = k, d
		}
	}
	return nearest
}

// Of returns the index of the class that a row of outputs or targets stands for: the nearest
// point to a single value, or else the largest real part. It is -1 if the row is not finite.
func (c *Classes) Of(row []complex128) int {
	if len(row) == 1 {
		return c.Nearest(row[0])
	} else if c == nil || len(row) != len(c.Labels) || linalg.FirstNonFinite(row) >= 0 {
		return -1
	}
	best := -1
	for k, z := range row {
		if best < 0 || real(z) > real(row[best]) {
			best = k
		}
	}
	return best
}

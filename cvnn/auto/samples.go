package auto

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/num"
)

// samples are row-major, and all of positive weight.
type samples struct {
	x, y    []complex128
	in, out int
	weights []float64 // nil if equal; those of the whole data have the mean 1
	noisy   bool      // the weights come from a noiseLaw, and not from the user
}

// fold is some samples to fit, and others to judge that fit by.
type fold struct{ train, held *samples }

func samplesOf(data *cvnn.Dataset) *samples {
	s := &samples{x: data.Inputs().RawCMatrix().Data, y: data.Targets().RawCMatrix().Data, weights: data.Weights()}
	if s.in, s.out = data.Dims(); s.weights == nil {
		return s
	}
	return s.pick(slices.DeleteFunc(span(0, s.len()), func(t int) bool { return s.weights[t] == 0 }))
}

func (s *samples) len() int { return len(s.x) / s.in }

func (s *samples) weight(t int) float64 {
	if s.weights == nil {
		return 1
	}
	return s.weights[t]
}

// importance returns the user's weight of a sample.
func (s *samples) importance(t int) float64 {
	if s.noisy {
		return 1
	}
	return s.weight(t)
}

// unevenlyWeighted tells whether the user's weights differ.
func (s *samples) unevenlyWeighted() bool {
	return s.weights != nil && !s.noisy && slices.Min(s.weights) < slices.Max(s.weights)
}

func (s *samples) meanWeight() float64 {
	if s.weights == nil {
		return 1
	}
	return num.Mean(s.weights)
}

func (s *samples) inputs() *mat.CDense  { return mat.NewCDense(s.len(), s.in, s.x) }
func (s *samples) targets() *mat.CDense { return mat.NewCDense(s.len(), s.out, s.y) }

func (s *samples) dataset() *cvnn.Dataset {
	data := must(cvnn.NewDataset(s.inputs(), s.targets()))
	if s.weights != nil {
		return must(data.Weighted(s.weights))
	}
	return data
}

// must is for errors that the checks in newSearch rule out. Run turns the panic into an error.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func span(from, to int) []int {
	rows := make([]int, to-from)
	for k := range rows {
		rows[k] = from + k
	}
	return rows
}

func (s *samples) pick(rows []int) *samples {
	part := &samples{in: s.in, out: s.out, noisy: s.noisy}
	for _, t := range rows {
		part.x, part.y = append(part.x, s.x[t*s.in:][:s.in]...), append(part.y, s.y[t*s.out:][:s.out]...)
		if s.weights != nil {
			part.weights = append(part.weights, s.weights[t])
		}
	}
	return part
}

// share returns at most so many of the samples in a range, drawn at random.
func (s *samples) share(from, to, most int, rng *rand.Rand) *samples {
	if to-from == s.len() && s.len() <= most {
		return s
	}
	rows := span(from, to)
	if len(rows) > most {
		rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		rows = rows[:most]
		slices.Sort(rows)
	}
	return s.pick(rows)
}

// folds cuts the samples into parts at random, and holds out each in turn until enough are. The two
// ends of a response are never held out, since it is judged within its band.
func (s *samples) folds(parts, enough int, rng *rand.Rand) (folds []fold) {
	ends := s.ends()
	order := slices.DeleteFunc(rng.Perm(s.len()), func(t int) bool { return slices.Contains(ends, t) })
	parts = min(parts, len(order))
	for k := 0; k < parts && k*len(order)/parts < enough; k++ {
		from, to := k*len(order)/parts, (k+1)*len(order)/parts
		folds = append(folds, fold{s.pick(slices.Concat(order[:from], order[to:], ends)), s.pick(order[from:to])})
	}
	return folds
}

// ends returns the two outermost samples of a response, or nil.
func (s *samples) ends() []int {
	if s.axis() == 0 {
		return nil
	}
	x := num.Real(num.Scale(s.axis(), s.x))
	return []int{floats.MinIdx(x), floats.MaxIdx(x)}
}

func isReal(values []complex128) bool {
	return !slices.ContainsFunc(values, func(z complex128) bool { return imag(z) != 0 })
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// axis returns the factor that makes the only input real: 1, or -i for one such as iω. It is 0 if there is none.
func (s *samples) axis() complex128 {
	for _, turn := range []complex128{1, -1i} {
		if s.in == 1 && isReal(num.Scale(turn, s.x)) {
			return turn
		}
	}
	return 0
}

// oneHotClasses returns classes named by their columns if the targets are plainly one-hot, or nil.
func (s *samples) oneHotClasses() *cvnn.Classes {
	for row := range slices.Chunk(s.y, s.out) {
		if s.out < 2 || num.Sum(row) != 1 || slices.ContainsFunc(row, func(z complex128) bool { return z != 0 && z != 1 }) {
			return nil
		}
	}
	labels := num.Map(span(0, s.out), strconv.Itoa)
	return &cvnn.Classes{Labels: labels, Points: cvnn.NewClasses(labels...).Points}
}

// encode makes the targets one-hot if they are the classes' points, and checks them.
func (s *samples) encode(c *cvnn.Classes) error {
	if _, err := c.OneHot(nil); err != nil {
		return err
	}
	if s.out == 1 {
		y := make([]complex128, s.len()*len(c.Labels))
		for t, z := range s.y {
			k := c.Nearest(z)
			if k < 0 || cmplx.Abs(z-c.Points[k]) > 1e-6 {
				return fmt.Errorf("auto: the target %v is no class's point; make the targets with Classes.OneHot", z)
			}
			y[t*len(c.Labels)+k] = 1
		}
		s.y, s.out = y, len(c.Labels)
	}
	if s.out != len(c.Labels) {
		return fmt.Errorf("auto: the data has %d target columns for %d classes; make the targets with Classes.OneHot", s.out, len(c.Labels))
	}
	_, err := must(cvnn.NewMLP(s.in).Dense(s.out, cvnn.Identity()).Classes(c).Build()).Loss(s.dataset())
	return err
}

// standardize brings the samples to standard units, in which the whole search works. It returns a
// builder with no layers, whose networks undo that.
func (s *samples) standardize(classes *cvnn.Classes) *cvnn.Builder {
	b := cvnn.NewMLP(s.in).Standardize(s.dataset())
	scales := func() (in, out []cvnn.Scale) { return must(b.Clone().Dense(s.out, cvnn.Identity()).Build()).Scales() }
	in, out := scales()
	if classes != nil {
		b.Classes(classes).Standardize(s.tamed(in))
		in, out = scales()
	}
	for i, z := range s.x {
		s.x[i] = standard(z, in[i%s.in])
	}
	for i, z := range s.y {
		s.y[i] = standard(z, out[i%s.out])
	}
	return b
}

func standard(z complex128, a cvnn.Scale) complex128 {
	return complex(real(z-a.Shift)/a.Factor, imag(z-a.Shift)/a.Factor)
}

// tamed returns two samples whose scales keep every input within 3 of its mean. A feature that is
// nearly always blank would otherwise outweigh all the others whenever it is not.
func (s *samples) tamed(scales []cvnn.Scale) *cvnn.Dataset {
	ends := &samples{x: make([]complex128, 2*s.in), y: make([]complex128, 2*s.out), in: s.in, out: s.out}
	for i, a := range scales {
		for t := range s.len() {
			a.Factor = max(a.Factor, cmplx.Abs(s.x[t*s.in+i]-a.Shift)/3)
		}
		ends.x[i], ends.x[s.in+i] = a.Shift-complex(a.Factor, 0), a.Shift+complex(a.Factor, 0)
	}
	return ends.dataset()
}

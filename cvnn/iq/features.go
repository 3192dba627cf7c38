package iq

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Features says how a signal x becomes a network's inputs at time n, in the order of its fields.
type Features struct {
	// Lead is the number of future samples, x[n+Lead] … x[n+1]: an equaliser's decision delay.
	Lead int
	// Taps is the number of delay taps, x[n], x[n-1], …; at least 1.
	Taps int
	// Envelopes adds |x| of the newest taps. An amplifier responds to it, and no holomorphic
	// function of x can express it.
	Envelopes int
	// Conjugates adds the conjugates of the newest taps. With Normalize it starts at x[n-1],
	// since the newest tap is then real.
	Conjugates int
	// Normalize rotates taps and target so that x[n] has phase zero, for systems that treat
	// every phase alike.
	Normalize bool
	// Skip leaves at least this many samples out of a Dataset, to compare models on the same ones.
	Skip int
	// These add inputs at any lags, each list after the others of its kind. With one, Taps may be 0.
	TapLags, EnvelopeLags, ConjugateLags LagList `json:",omitempty"`
	// Peak, unless it is 0, is the largest magnitude that Predict returns.
	Peak float64 `json:",omitempty"`
}

// Inputs returns the number of inputs that the network needs.
func (f Features) Inputs() int {
	count := f.Lead + f.Taps + f.Envelopes + f.Conjugates
	for _, list := range f.lists() {
		lags, _ := list.Values()
		count += len(lags)
	}
	return count
}

// Warmup returns how many samples Dataset leaves out at the start: those without a full history.
func (f Features) Warmup() int {
	back, _ := f.reach()
	return max(f.Skip, back)
}

func (f Features) check(samples int) error {
	for _, list := range f.lists() {
		if _, err := list.Values(); err != nil {
			return err
		}
	}
	listed := f.Inputs() - f.Lead - f.Taps - f.Envelopes - f.Conjugates
	if f.Taps+listed < 1 || min(f.Taps, f.Lead, f.Envelopes, f.Conjugates, f.Skip) < 0 || !(f.Peak >= 0 && linalg.Finite(f.Peak)) {
		return fmt.Errorf("iq: features need Taps of 1 or more, or a list of lags, and nothing negative, not %+v", f)
	}
	if max(f.Lead, f.Taps, f.Envelopes, f.Conjugates) > maxValues || f.Inputs() > maxValues/max(samples, 1) {
		return fmt.Errorf("iq: %+v on %d samples is over the limit of %d values", f, samples, maxValues)
	}
	return nil
}

// rotation returns the factor that Normalize applies at a sample.
func (f Features) rotation(z complex128) complex128 {
	if size := cmplx.Abs(z); f.Normalize && size > 0 {
		return complex(real(z)/size, -imag(z)/size)
	}
	return 1
}

// matrix returns the inputs for times first to end-1, with zeros outside x.
func (f Features) matrix(x []complex128, first, end int) *mat.CDense {
	inputs := f.inputs()
	values := make([]complex128, 0, (end-first)*len(inputs))
	for n := first; n < end; n++ {
		turn := f.rotation(x[n])
		for _, in := range inputs {
			switch z := at(x, n-in.lag); in.kind {
			case tap:
				values = append(values, z*turn)
			case envelope:
				values = append(values, complex(cmplx.Abs(z), 0))
			default:
				values = append(values, cmplx.Conj(z*turn))
			}
		}
	}
	return mat.NewCDense(end-first, len(inputs), values)
}

// Dataset returns a sample for each time that has all its taps: it leaves out the first
// Warmup samples and the last ones that a lead looks past.
func (f Features) Dataset(c Capture) (*cvnn.Dataset, error) {
	if err := errors.Join(c.check(), f.check(len(c.Input))); err != nil {
		return nil, err
	}
	_, lead := f.reach()
	first, end := f.Warmup(), len(c.Input)-lead
	if first >= end {
		return nil, fmt.Errorf("iq: %d samples leave none after a warm-up of %d and a lead of %d", len(c.Input), first, lead)
	}
	targets := make([]complex128, end-first)
	for n := first; n < end; n++ {
		targets[n-first] = c.Output[n] * f.rotation(c.Input[n])
	}
	return cvnn.NewDataset(f.matrix(c.Input, first, end), cvnn.Column(targets))
}

const featuresNote = "iq.features"

// Attach notes the features in the network, so that they are saved with it and Predict finds them.
func (f Features) Attach(net *cvnn.Network) {
	text, _ := json.Marshal(f) // only a Peak that is not finite fails, and Predict then says so
	net.SetNote(featuresNote, string(text))
}

// FeaturesOf returns the features that are attached to a network.
func FeaturesOf(net *cvnn.Network) (f Features, err error) {
	if json.Unmarshal([]byte(net.Note(featuresNote)), &f) != nil {
		return f, errors.New("iq: the network has no features attached; call Features.Attach before Predict or Save")
	}
	return f, nil
}

// limit shortens z to a peak, unless that is 0. What is not finite then becomes 0.
func limit(z complex128, peak float64) complex128 {
	switch size := cmplx.Abs(z); {
	case peak == 0 || size <= peak:
		return z
	case !linalg.Finite(size):
		return 0
	default:
		return z * complex(peak/size*(1-1e-15), 0)
	}
}

// Predict runs a network with attached features over a signal and undoes any rotation. The result
// is aligned with x and as long. It takes x to be zero outside, so the first Warmup samples
// and the last Lead are less accurate.
func Predict(net *cvnn.Network, x []complex128) ([]complex128, error) {
	f, err := FeaturesOf(net)
	if err != nil {
		return nil, err
	}
	const chunk = 1 << 14
	if err := errors.Join(checkSignal("input", x), f.check(min(len(x), chunk))); err != nil {
		return nil, err
	}
	y := make([]complex128, 0, len(x))
	for first := 0; first < len(x); first += chunk {
		outputs, err := net.Predict(f.matrix(x, first, min(first+chunk, len(x))))
		if err != nil {
			return nil, err
		}
		if _, cols := outputs.Dims(); cols != 1 {
			return nil, fmt.Errorf("iq: a signal needs a network of 1 output, not %d", cols)
		}
		for i, z := range outputs.RawCMatrix().Data {
			y = append(y, limit(z*cmplx.Conj(f.rotation(x[first+i])), f.Peak))
		}
	}
	return y, nil
}

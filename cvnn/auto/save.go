package auto

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/internal/atomicfile"
)

// Save writes the whole model, error bars included, exact to the bit. For the network alone, which
// cvnn.Load reads, use Network.Save.
func (m *Model) Save(path string) error {
	text, err := m.MarshalBinary()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, text)
}

// Load reads a model that Save wrote.
func Load(path string) (*Model, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("auto: %w", err)
	}
	m, err := decode(text)
	if err != nil {
		return nil, fmt.Errorf("auto: loading %s: %w", path, err)
	}
	return m, nil
}

// MarshalBinary returns what Save writes. It lets encoding/gob and gonb/cache hold models.
func (m *Model) MarshalBinary() ([]byte, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	network, err := m.Network.MarshalBinary()
	if err != nil {
		return nil, err
	}
	saved := func(c Candidate) store.Candidate {
		return store.Candidate{Kind: c.Kind, Units: c.Units, Weights: c.Weights, Holomorphic: c.Holomorphic, Score: store.Number(c.Score)}
	}
	e := m.Expected
	s := store.Model{
		Network: network, Chosen: saved(m.Chosen), Candidates: num.Map(m.Candidates, saved), Criterion: m.Criterion, Advice: m.Advice,
		Expected: store.Estimate{MSE: store.Number(e.MSE), NMSE: store.Number(e.NMSE), Accuracy: store.Number(e.Accuracy), Method: e.Method},
	}
	if b := m.bars; b != nil {
		s.Bars = &store.Bars{Stretch: b.stretch, MeanWeight: b.meanWeight}
		if b.law != nil {
			s.Bars.Relative = &store.RelativeNoise{Floor: b.law.floor, Reference: b.law.reference}
		}
		for _, o := range b.outputs {
			s.Bars.Outputs = append(s.Bars.Outputs, store.OutputBars{Noise: o.noise, Freedom: o.freedom, Real: o.real})
		}
		for i := range b.root.Rows {
			for _, v := range b.root.Row(i)[i:] {
				s.Bars.Root = binary.LittleEndian.AppendUint64(s.Bars.Root, math.Float64bits(v))
			}
		}
	}
	return s.Encode()
}

// UnmarshalBinary is the inverse of MarshalBinary.
func (m *Model) UnmarshalBinary(text []byte) error {
	decoded, err := decode(text)
	if err != nil {
		return fmt.Errorf("auto: %w", err)
	}
	*m = *decoded
	return nil
}

func decode(text []byte) (*Model, error) {
	s, err := store.DecodeModel(text)
	if err != nil {
		if new(cvnn.Network).UnmarshalBinary(text) == nil {
			return nil, errors.New("this is a network without error bars; read it with cvnn.Load")
		}
		return nil, err
	}
	loaded := func(c store.Candidate) Candidate {
		return Candidate{c.Kind, c.Units, c.Weights, c.Holomorphic, float64(c.Score)}
	}
	e := s.Expected
	m := &Model{
		Network: &cvnn.Network{}, Chosen: loaded(s.Chosen), Candidates: num.Map(s.Candidates, loaded), Criterion: s.Criterion, Advice: s.Advice,
		Expected: Estimate{float64(e.MSE), float64(e.NMSE), float64(e.Accuracy), e.Method},
	}
	if err := m.Network.UnmarshalBinary(s.Network); err != nil {
		return nil, err
	}
	if s.Bars == nil && m.Network.Classes() != nil {
		return m, nil
	}
	damaged := errors.New("the file is damaged: its error bars do not fit its network")
	layers, n := m.Network.Layers(), 2*len(m.Network.Weights())
	if _, scales := m.Network.Scales(); scales == nil || s.Bars == nil || len(s.Bars.Root) != 4*n*(n+1) || len(s.Bars.Outputs) != layers[len(layers)-1].Units || !(s.Bars.Stretch >= 1 && s.Bars.MeanWeight >= 0) {
		return nil, damaged
	}
	m.bars = &bars{root: linalg.NewMatrix(n, n), stretch: s.Bars.Stretch, meanWeight: s.Bars.MeanWeight, weights: m.Network.Weights()}
	if law := s.Bars.Relative; law != nil {
		if m.bars.law = (&noiseLaw{law.Floor, law.Reference}); !(law.Floor > 0 && law.Reference > 0) {
			return nil, damaged
		}
	}
	for _, o := range s.Bars.Outputs {
		if !(o.Noise >= 0 && o.Freedom >= 1) {
			return nil, damaged
		}
		m.Noise, m.bars.outputs = append(m.Noise, o.Noise), append(m.bars.outputs, outputBars{o.Noise, o.Freedom, o.Real})
	}
	for i, rest := 0, s.Bars.Root; i < n; i++ {
		for j := i; j < n; j, rest = j+1, rest[8:] {
			if m.bars.root.Row(i)[j] = math.Float64frombits(binary.LittleEndian.Uint64(rest)); !linalg.Finite(m.bars.root.Row(i)[j]) {
				return nil, damaged
			}
		}
	}
	return m, nil
}

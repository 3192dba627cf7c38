package store

import "encoding/json"

// The parts of a saved model of package auto.
type (
	Model struct {
		Network    json.RawMessage `json:"network"`
		Chosen     Candidate       `json:"chosen"`
		Candidates []Candidate     `json:"candidates"`
		Criterion  string          `json:"criterion"`
		Expected   Estimate        `json:"expected"`
		Advice     string          `json:"advice,omitempty"`
		Bars       *Bars           `json:"error_bars,omitempty"`
	}
	Candidate struct {
		Kind        string `json:"kind"`
		Units       int    `json:"units"`
		Weights     int    `json:"weights"`
		Holomorphic bool   `json:"holomorphic"`
		Score       Number `json:"score"`
	}
	Estimate struct {
		MSE      Number `json:"mse"`
		NMSE     Number `json:"nmse"`
		Accuracy Number `json:"accuracy"`
		Method   string `json:"method"`
	}
	Bars struct {
		Outputs  []OutputBars   `json:"outputs"`
		Stretch  float64        `json:"stretch"`
		Relative *RelativeNoise `json:"relative_noise,omitempty"`
		// MeanWeight is that of the samples, if they had weights.
		MeanWeight float64 `json:"mean_weight,omitempty"`
		// Root holds an upper triangle row by row, as little-endian float64.
		Root []byte `json:"root"`
	}
	RelativeNoise struct {
		Floor     float64 `json:"floor"`
		Reference float64 `json:"reference"`
	}
	OutputBars struct {
		Noise   float64 `json:"noise"`
		Freedom float64 `json:"degrees_of_freedom"`
		Real    bool    `json:"real"`
	}
)

// Encode returns the model's file.
func (s *Model) Encode() ([]byte, error) { return seal(modelFormat, 1, s) }

// DecodeModel is the inverse of Encode.
func DecodeModel(text []byte) (s Model, err error) {
	err = unseal(text, modelFormat, &s)
	return s, err
}

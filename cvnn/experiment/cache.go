package experiment

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"example.com/cvnnlab/internal/atomicfile"
)

func (e *Experiment) runCached(ctx context.Context) (*Results, error) {
	key, err := e.fingerprint(ctx)
	if err != nil {
		return nil, err
	} else if key == "" {
		return e.run(ctx, new(plan))
	}
	path := filepath.Join(e.cache, key+".gob")
	if res := readResults(path); res != nil && len(res.Series) == len(e.configs) {
		for i, c := range e.configs {
			res.Series[i].Published = c.Published
		}
		return res, nil
	}
	if err := os.MkdirAll(e.cache, 0o777); err != nil {
		return nil, fmt.Errorf("experiment: cannot make the cache: %w", err)
	}
	var p plan
	res, err := e.run(ctx, &p)
	if err == nil && !p.resumed.Load() {
		err = atomicfile.Write(path, func(w io.Writer) error {
			sum := sha256.New()
			if err := gob.NewEncoder(io.MultiWriter(w, sum)).Encode(res); err != nil {
				return err
			}
			_, err := w.Write(sum.Sum(nil))
			return err
		})
	}
	return res, err
}

// fingerprint covers every trial's network, start, data and settings. It is empty if one has a rule
// of the user's own.
func (e *Experiment) fingerprint(ctx context.Context) (string, error) {
	sum := sha256.New()
	for _, c := range e.configs {
		for k := e.first; k < e.end && ctx.Err() == nil; k++ {
			trainer, err := e.trainer(c, k)
			key := ""
			if err == nil {
				key, err = trainer.Fingerprint()
			}
			if err != nil {
				if d, _ := trainer.Describe(); d.Custom {
					return "", nil
				}
				return "", fmt.Errorf("experiment: %s: %w", c.Name, err)
			}
			sum.Write(fmt.Appendf(nil, "%q %d %d %s\n", c.Name, e.seed, k, key))
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:16]), nil
}

// readResults returns nil unless path holds results followed by their checksum.
func readResults(path string) *Results {
	content, err := os.ReadFile(path)
	end := len(content) - sha256.Size
	if err != nil || end < 0 || sha256.Sum256(content[:end]) != [sha256.Size]byte(content[end:]) {
		return nil
	}
	var res Results
	if gob.NewDecoder(bytes.NewReader(content)).Decode(&res) != nil {
		return nil
	}
	return &res
}

package linalg

import "time"

// Peak measures the multiply-adds a second that one core does with no loads or stores.
func Peak() float64 {
	began := time.Now()
	return float64(burn(1<<21)) / time.Since(began).Seconds()
}

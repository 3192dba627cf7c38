// Package linalg holds the complex kernels and solves that gonum lacks or does too slowly.
//
// A block of samples is stored as [Rows]: one row for each quantity, real and imaginary
// parts apart, samples adjacent. Every operation then vectorises along the samples, and a
// sum over samples is a dot product of two rows.
//
// The functions here panic on mismatched shapes: their callers check users' input.
package linalg

//go:generate go run ./gen -out kernels_amd64.s -stubs kernels_amd64.go -pkg linalg

type kernelSet int

const (
	portable kernelSet = iota
	avx2
	avx512
	neon
)

// active is the kernel set in use. Only tests change it.
var active = detect()

// Kernels names the kernels chosen for this processor.
func Kernels() string {
	return [...]string{"portable", "AVX2", "AVX-512", "NEON"}[active]
}

// Closed reports whether done is closed. A nil channel never is.
func Closed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// RoundUp returns the least multiple of m that is at least n.
func RoundUp(n, m int) int { return (n + m - 1) / m * m }

// Package num is the small part of NumPy that an analysis needs every day: real and complex slices,
// Fourier transforms, and complex matrices with their products, solves and decompositions.
//
// Every function returns new values and leaves its arguments as they were. As in gonum, shapes that
// do not fit panic, with a message that gives both, and a numerical failure is an error. A matrix
// with no rows or no columns is the empty mat.CDense. docs/numpy.md sets these calls beside NumPy's.
package num

// Number is what a slice may hold.
type Number interface{ float64 | complex128 }

package linalg

import (
	"sync"
	"unsafe"
)

// interleaved views a row-major complex matrix as a real one with twice the columns.
func interleaved(z []complex128, rows, cols int) Matrix {
	return Matrix{unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z)), rows, 2 * cols, 2 * cols}
}

var expansionPool = sync.Pool{New: func() any { return new([]complex128) }}

// ComplexProduct returns a·b for row-major matrices of rows×inner and inner×cols, on all cores.
//
// A row of a, read as real numbers, times the rows b₀, i·b₀, b₁, i·b₁, … is a row of the product.
// So it is one real product, for which only b is copied, a block at a time.
func ComplexProduct(a, b []complex128, rows, inner, cols int) []complex128 {
	const depth, width, height = 128, 64, 1024
	c := make([]complex128, rows*cols)
	left, result := interleaved(a, rows, inner), interleaved(c, rows, cols)
	across := (cols + width - 1) / width
	part := func(_, index int) {
		i, j := index/across*height, index%across*width
		m, n := min(height, rows-i), min(width, cols-j)
		buffer := expansionPool.Get().(*[]complex128)
		defer expansionPool.Put(buffer)
		if *buffer == nil {
			*buffer = make([]complex128, 2*depth*width)
		}
		for t := 0; t < inner; t += depth {
			k := min(depth, inner-t)
			for r := range k {
				row, turned := b[(t+r)*cols+j:][:n], (*buffer)[(2*r+1)*n:][:n]
				copy((*buffer)[2*r*n:], row)
				for s, z := range row {
					turned[s] = complex(-imag(z), real(z))
				}
			}
			MatMul(result.View(i, 2*j, m, 2*n), left.View(i, 2*t, m, 2*k), interleaved(*buffer, 2*k, n))
		}
	}
	shareIf(rows*inner*cols >= worthSharing, across*((rows+height-1)/height), part)
	return c
}

// shareIf is Parallel for work that is worth it, and a loop for any other.
func shareIf(worth bool, parts int, do func(worker, part int)) {
	if worth {
		Parallel(parts, do)
		return
	}
	for part := range parts {
		do(0, part)
	}
}

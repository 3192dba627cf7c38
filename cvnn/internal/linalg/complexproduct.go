package linalg

import "unsafe"

// interleaved views a row-major complex matrix as a real one with twice the columns.
func interleaved(z []complex128, rows, cols int) Matrix {
	return Matrix{unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z)), rows, 2 * cols, 2 * cols}
}

// ComplexProduct returns a·b for row-major matrices of rows×inner and inner×cols, on all cores.
//
// A row of a, read as real numbers, times the rows b₀, i·b₀, b₁, i·b₁, … is a row of the product.
// So it is one real product, for which only b is packed, a block at a time.
func ComplexProduct(a, b []complex128, rows, inner, cols int) []complex128 {
	const depth, width, height = mostDepth / 2, mostPacked / 2, 96 * tileRows
	c := make([]complex128, rows*cols)
	left, right, result := interleaved(a, rows, inner), interleaved(b, inner, cols), interleaved(c, rows, cols)
	across := (cols + width - 1) / width
	part := func(_, index int) {
		i, j := index/across*height, index%across*width
		m, n := min(height, rows-i), min(width, cols-j)
		p := packedPool.Get().(*Packed)
		defer packedPool.Put(p)
		for t := 0; t < inner; t += depth {
			k := min(depth, inner-t)
			block := left.View(i, 2*t, m, 2*k)
			p.packTurned(right.View(t, 2*j, k, 2*n))
			p.multiply(result.Data[i*result.Stride+2*j:], result.Stride, &block, 2*n, false)
		}
	}
	shareIf(rows*inner*cols >= worthSharing, across*((rows+height-1)/height), part)
	return c
}

// packTurned is pack for an interleaved b, each of whose rows is followed by i times that row.
func (p *Packed) packTurned(b Matrix) {
	width := p.reserve(b.Cols, 2*b.Rows)
	for t := range b.Rows {
		for j, row := 0, b.Row(t); j < len(row); j += width {
			from, to := row[j:min(j+width, len(row))], p.panels[2*(j*b.Rows+t*width):][:2*width]
			for s := 0; s+1 < len(from); s += 2 {
				re, im := from[s], from[s+1]
				to[s], to[s+1], to[width+s], to[width+s+1] = re, im, -im, re
			}
		}
	}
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

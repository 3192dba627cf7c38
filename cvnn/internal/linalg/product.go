package linalg

import (
	"fmt"
	"sync"
)

// Real matrix products, after Goto and van de Geijn. The right operand is packed into narrow panels
// that stay in the level 2 cache. Six rows of the left one stay in level 1, unpacked, while a tile of
// the result gathers their outer products with a panel in registers. Each entry is one chain of
// multiply-adds, whatever tile it lies in, so the result does not depend on how the work is cut.
const (
	tileRows   = 6
	mostDepth  = 256 // samples in a panel
	mostPacked = 128 // columns that are packed at a time
	leastRows  = 72  // of the left operand, that repay packing the right one
)

// panelShape returns the columns of a panel, and the grain: a tile is a multiple of that wide.
func panelShape() (width, grain int) {
	switch active {
	case avx512:
		return 32, 8
	case portable:
		return 4, 4
	}
	return 8, 4
}

// Packed is a matrix b made ready for many products a·bᵀ. The zero value is empty, and Set keeps
// its memory.
type Packed struct {
	b      Matrix
	panels []float64 // empty if b is too small to repay packing
	edge   [tileRows * 32]float64
}

var packedPool = sync.Pool{New: func() any { return new(Packed) }}

// worthPacking tells whether outer products with so many rows of b beat dot products.
func worthPacking(b *Matrix) bool { return active != portable && b.Rows >= 12 && b.Cols >= 16 }

// Set takes b, whose rows' length must be a multiple of 4. It must not change while p is in use.
func (p *Packed) Set(b Matrix) {
	if p.b, p.panels = b, p.panels[:0]; worthPacking(&b) {
		p.packTransposed(&b)
	}
}

// reserve makes room for the panels of so many columns. The last one's spare columns may hold
// anything, since their sums are dropped.
func (p *Packed) reserve(cols, depth int) (width int) {
	width, _ = panelShape()
	size := RoundUp(cols, width) * depth
	if cap(p.panels) < size {
		p.panels = make([]float64, max(size, 4<<10)) // from 32 KiB up, memory starts on a cache line
	}
	p.panels = p.panels[:size]
	if cols%width != 0 { // but subnormal numbers would be slow
		clear(p.panels[size-width*depth:])
	}
	return width
}

// packTransposed makes the rows of b the columns of the panels.
func (p *Packed) packTransposed(b *Matrix) {
	width := p.reserve(b.Rows, b.Cols)
	for j := 0; j < b.Rows; j += 4 {
		dst, done := p.panels[j/width*width*b.Cols+j%width:], 0
		if j+4 <= b.Rows {
			done = packFour(dst, width, b, j)
		}
		for i := 0; i < min(4, b.Rows-j) && done < b.Cols; i++ {
			for t, v := range b.Row(j + i) {
				dst[t*width+i] = v
			}
		}
	}
}

// pack makes the columns of b those of the panels.
func (p *Packed) pack(b *Matrix) {
	width := p.reserve(b.Cols, b.Rows)
	for t := range b.Rows {
		for j, row := 0, b.Row(t); j < len(row); j += width {
			copy(p.panels[j*b.Rows+t*width:][:width], row[j:])
		}
	}
}

// AddProducts adds a·bᵀ to the matrix c of row stride ldc.
func (p *Packed) AddProducts(c []float64, ldc int, a Matrix) {
	if a.Cols != p.b.Cols || a.Cols%4 != 0 {
		panic("linalg: bad row length in a product")
	}
	if len(p.panels) == 0 {
		addDots(c, ldc, &a, &p.b, false)
		return
	}
	p.multiply(c, ldc, &a, p.b.Rows, false)
}

// multiply adds a times the first cols columns of the panels to c. If lower is set it leaves out
// most of the strict upper triangle.
func (p *Packed) multiply(c []float64, ldc int, a *Matrix, cols int, lower bool) {
	width, grain := panelShape()
	for i, rows := 0, tileRows; i < a.Rows; i += rows {
		if i+rows > a.Rows {
			rows = [...]int{1: 1, 2: 2, 3: 2, 4: 4, 5: 4}[a.Rows-i]
		}
		end := cols
		if lower {
			end = min(cols, RoundUp(i+rows, grain))
		}
		strip, out, whole := a.Data[i*a.Stride:], c[i*ldc:], end/width*width
		if whole > 0 {
			outer(rows, width, whole/width, a.Cols, strip, a.Stride, p.panels, out, ldc)
		}
		switch rest, panel := end-whole, p.panels[whole*a.Cols:]; {
		case rest%grain != 0: // the tile would pass the edge of c
			clear(p.edge[:rows*width])
			outer(rows, RoundUp(rest, grain), 1, a.Cols, strip, a.Stride, panel, p.edge[:], width)
			for r := range rows {
				Add(out[r*ldc+whole:], p.edge[r*width:][:rest])
			}
		case rest > 0:
			outer(rows, rest, 1, a.Cols, strip, a.Stride, panel, out[whole:], ldc)
		}
	}
}

// AddProducts adds a·bᵀ to the matrix c of row stride ldc: c[i,j] += Σ_t a[i,t] b[j,t].
// The rows' length must be a multiple of 4.
func AddProducts(c []float64, ldc int, a, b Matrix) { addProducts(c, ldc, &a, &b, false) }

// addProducts leaves out most of the strict upper triangle if lower is set.
func addProducts(c []float64, ldc int, a, b *Matrix, lower bool) {
	if a.Cols != b.Cols || a.Cols%4 != 0 {
		panic("linalg: bad row length in a product")
	}
	if a.Rows < leastRows || !worthPacking(b) {
		addDots(c, ldc, a, b, lower)
		return
	}
	addPacked(c, ldc, *a, *b, lower)
}

func addPacked(c []float64, ldc int, a, b Matrix, lower bool) {
	p := packedPool.Get().(*Packed)
	defer packedPool.Put(p)
	for t := 0; t < a.Cols; t += mostDepth {
		depth := min(mostDepth, a.Cols-t)
		for j, first := 0, 0; j < b.Rows; j += mostPacked {
			if lower {
				first = j
			}
			left, right := a.View(first, t, a.Rows-first, depth), b.View(j, t, min(mostPacked, b.Rows-j), depth)
			p.packTransposed(&right)
			p.multiply(c[first*ldc+j:], ldc, &left, right.Rows, lower)
		}
	}
}

// addDots is addProducts by dot products, which need no packing but end in sums across lanes.
func addDots(c []float64, ldc int, a, b *Matrix, lower bool) {
	for i, rows := 0, tileRows; i < a.Rows; i += rows {
		if i+rows > a.Rows {
			rows = [...]int{1: 1, 2: 1, 3: 3, 4: 4, 5: 4}[a.Rows-i]
		}
		cols := b.Rows
		if lower {
			cols = min(cols, RoundUp(i+rows, 4))
		}
		addStrip(rows, cols, a.Cols, a.Data[i*a.Stride:], a.Stride, b.Data, b.Stride, c[i*ldc:], ldc)
	}
}

// addStrip is dots for any number of rows of b.
func addStrip(rows, cols, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	for j, shift := 0, 2; j < cols; shift-- {
		if tiles := (cols - j) >> shift; tiles > 0 {
			dots(rows, 1<<shift, tiles, k, a, lda, b[j*ldb:], ldb, c[j:], ldc)
			j += tiles << shift
		}
	}
}

// MatMul adds a·b to c, on all cores. It takes any shapes and strides, and c must not overlap a or b.
// The result is the same to the bit on any number of cores.
func MatMul(c, a, b Matrix) {
	if a.Cols != b.Rows || c.Rows != a.Rows || c.Cols != b.Cols {
		panic(fmt.Sprintf("linalg: cannot add %d×%d times %d×%d to %d×%d", a.Rows, a.Cols, b.Rows, b.Cols, c.Rows, c.Cols))
	}
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	across, down := (c.Cols+mostPacked-1)/mostPacked, 1
	shared := c.Rows*c.Cols*a.Cols >= 8*worthSharing
	if shared { // a part packs its columns anew, which 96 rows repay
		down = max(min((4*Workers()+across-1)/across, c.Rows/96), 1)
	}
	height := RoundUp((c.Rows+down-1)/down, tileRows)
	part := func(_, index int) {
		i, j := index/across*height, index%across*mostPacked
		p := packedPool.Get().(*Packed)
		defer packedPool.Put(p)
		for t := 0; t < a.Cols; t += mostDepth {
			depth := min(mostDepth, a.Cols-t)
			left, right := a.View(i, t, min(height, c.Rows-i), depth), b.View(t, j, depth, min(mostPacked, c.Cols-j))
			p.pack(&right)
			p.multiply(c.Data[i*c.Stride+j:], c.Stride, &left, right.Cols, false)
		}
	}
	parts := across * ((c.Rows + height - 1) / height)
	if shared {
		Parallel(parts, part)
		return
	}
	for index := range parts {
		part(0, index)
	}
}

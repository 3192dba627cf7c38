package main

import "fmt"

// The NEON forms of the kernels in dots.go and rows.go, with the same arguments. R18 belongs to
// the platform, and R27 up to the assembler and the runtime.

func (t *arm64) dots(rows, cols int) {
	t.function(fmt.Sprintf("dots%dx%d", rows, cols), dotsSignature, "", dotsDoc)
	const ofA, ofB, left, right = 8, 19, 24, 30 // the first pointers, and vectors after the sums
	t.repeat("tile", 7, 7, func() {
		t.zero(0, rows*cols)
		t.line("MOVD R1, R%d", ofA)
		for i := 1; i < rows; i++ {
			t.line("ADD R2, R%d, R%d", ofA+i-1, ofA+i)
		}
		for j := range cols {
			t.line("MOVD R3, R%d", ofB+j)
			t.line("ADD R4, R3")
		}
		t.line("MOVD $0, R15")
		t.repeat("sample", 0, 14, func() {
			for i := range rows {
				t.loadAt(left+i, ofA+i, 15)
			}
			for j := range cols {
				t.loadAt(right+j%2, ofB+j, 15)
				for i := range rows {
					t.do("FMLA", i*cols+j, left+i, right+j%2)
				}
			}
			t.line("ADD $16, R15")
		})
		t.line("MOVD R5, R8")
		for i := range rows {
			for j := 0; j < cols; j += 2 {
				sum, move := i*cols+j, map[bool]string{true: "FMOVD", false: "FMOVQ"}[cols == 1]
				t.do("FADDP", sum, sum, i*cols+min(j+1, cols-1))
				t.line("%s %d(R8), F%d", move, 8*j, left)
				t.do("FADD", sum, sum, left)
				t.line("%s F%d, %d(R8)", move, sum, 8*j)
			}
			t.line("ADD R6, R8")
		}
		t.line("ADD $%d, R5", 8*cols)
	})
	t.line("RET")
}

// loadAt loads a vector from the sum of two registers, a form that Go's assembler lacks.
func (t *arm64) loadAt(dst, base, offset int) {
	t.line("WORD $%#x // FMOVQ (R%d)(R%d), F%d", 0x3ce06800|offset<<16|base<<5|dst, base, offset, dst)
}

// pairs loads or stores an even count of vectors, from number first on, at a pointer.
func (t *arm64) pairs(store bool, first, count, pointer int) {
	for v := 0; v < count; v += 2 {
		if store {
			t.line("FSTPQ (F%d, F%d), %d(R%d)", first+v, first+v+1, 16*v, pointer)
		} else {
			t.line("FLDPQ %d(R%d), (F%d, F%d)", 16*v, pointer, first+v, first+v+1)
		}
	}
}

// numbers is pairs for real parts at a pointer, and then imaginary parts R1 bytes further on.
func (t *arm64) numbers(store bool, re, im, count, pointer int) {
	t.line("ADD R1, R%d, R26", pointer)
	t.pairs(store, re, count, pointer)
	t.pairs(store, im, count, 26)
}

func (t *arm64) combine(width int) {
	t.function(fmt.Sprint("combine", width), combineSignature, "", combineDoc)
	const re, im, x, wr, wi, sign = 0, 8, 16, 28, 29, 31
	t.line("VDUP R11, V%d.D2", sign)
	t.repeat("chunk", 0, 0, func() {
		t.line("MOVD R2, R13")
		t.line("MOVD R8, R14")
		t.repeat("output", 4, 15, func() {
			t.zero(re, width)
			t.zero(im, width)
			t.line("CBZ R12, start")
			t.numbers(false, re, im, width, 13)
			t.label("start")
			t.line("MOVD R5, R19")
			t.line("MOVD R14, R20")
			t.repeat("input", 7, 21, func() {
				t.line("VLD2R (R20), [V%d.D2, V%d.D2]", wr, wi)
				t.do("EOR", wi, wi, sign)
				t.pairs(false, x, width, 19)
				for v := range width {
					t.do("FMLA", re+v, x+v, wr)
					t.do("FMLA", im+v, x+v, wi)
				}
				t.line("ADD R1, R19, R26")
				t.pairs(false, x, width, 26)
				for v := range width {
					t.do("FMLS", re+v, x+v, wi)
					t.do("FMLA", im+v, x+v, wr)
				}
				t.line("ADD R6, R19")
				t.line("ADD R10, R20")
			})
			t.numbers(true, re, im, width, 13)
			t.line("ADD R3, R13")
			t.line("ADD R9, R14")
		})
		t.line("ADD $%d, R2", 16*width)
		t.line("ADD $%d, R5", 16*width)
	})
	t.line("RET")
}

// elementwise loops over rows, and over groups of four samples. Each operand's pointer and step are
// in adjacent registers from first on, and body finds its group at R19, R20 and so on.
func (t *arm64) elementwise(rows, first, operands int, body func()) {
	t.repeat("row", rows, rows, func() {
		for i := range operands {
			t.line("MOVD R%d, R%d", first+2*i, 19+i)
			t.line("ADD R%d, R%d", first+2*i+1, first+2*i)
		}
		t.repeat("sample", 0, 15, func() {
			body()
			for i := range operands {
				t.line("ADD $32, R%d", 19+i)
			}
		})
	})
	t.line("RET")
}

func (t *arm64) multiply(name string, add bool) {
	t.function(name, multiplySignature, "", multiplyDoc)
	const re, im, ar, ai, br, bi, sign = 0, 2, 4, 6, 8, 10, 31
	t.line("VDUP R9, V%d.D2", sign)
	t.elementwise(2, 3, 3, func() {
		t.numbers(false, ar, ai, 2, 20)
		t.numbers(false, br, bi, 2, 21)
		first := "FMUL"
		if add {
			t.numbers(false, re, im, 2, 19)
			first = "FMLA"
		}
		for v := range 2 {
			t.do("EOR", ai+v, ai+v, sign)
			t.do(first, re+v, ar+v, br+v)
			t.do(first, im+v, ar+v, bi+v)
			t.do("FMLS", re+v, ai+v, bi+v)
			t.do("FMLA", im+v, ai+v, br+v)
		}
		t.numbers(true, re, im, 2, 19)
	})
}

func (t *arm64) horner() {
	t.function("horner", hornerSignature, "", hornerDoc)
	const re, im, zr, zi, next = 0, 2, 4, 6, 8
	t.elementwise(2, 3, 2, func() {
		t.numbers(false, zr, zi, 2, 20)
		t.line("MOVD R7, R9")
		t.line("VLD2R (R9), [V%d.D2, V%d.D2]", next, next+1)
		for v := range 2 {
			t.move(re+v, next)
			t.move(im+v, next+1)
		}
		t.repeat("term", 8, 10, func() {
			t.line("SUB $16, R9")
			for v := range 2 {
				t.line("VLD2R (R9), [V%d.D2, V%d.D2]", next, next+1)
				t.do("FMLA", next, re+v, zr+v)
				t.do("FMLA", next+1, re+v, zi+v)
				t.do("FMLS", next, im+v, zi+v)
				t.do("FMLA", next+1, im+v, zr+v)
				t.move(re+v, next)
				t.move(im+v, next+1)
			}
		})
		t.numbers(true, re, im, 2, 19)
	})
}

func (t *arm64) axpy() {
	t.function("axpy", axpySignature, "", axpyDoc)
	t.elementwise(1, 2, 3, func() {
		t.line("SUB R7, R6, R21") // alpha's step was taken at the start of the row
		t.line("VLD1R (R21), [V4.D2]")
		t.pairs(false, 0, 2, 19)
		t.pairs(false, 2, 2, 20)
		t.do("FMLA", 0, 2, 4)
		t.do("FMLA", 1, 3, 4)
		t.pairs(true, 0, 2, 19)
	})
}

func (t *arm64) burn() {
	t.function("burn", "rounds int", "", "does 24 independent multiply-adds of vectors in each round.")
	t.zero(0, 25)
	t.repeat("round", 0, 0, func() {
		for v := range 24 {
			t.do("FMLA", v, 24, 24)
		}
	})
	t.line("RET")
}

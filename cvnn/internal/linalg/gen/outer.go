package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// outerRows are the heights of the matrix kernel's tiles.
var outerRows = []int{1, 2, 4, 6}

// outer emits the matrix kernel: a tile of rows by vectors, summed as outer products. Each step
// loads a row of the packed panel b and broadcasts a column of a, so no sum crosses lanes.
func outer(s isa, rows, vectors, panel int) {
	function(named("outer", s, "%dx%d", rows, vectors), outerSignature, outerDoc)
	lda, ldc, b, c := arg("lda"), arg("ldc"), arg("b"), arg("c")
	repeat("tile", arg("tiles"), func() {
		ofC, _ := rowsAt(c, ldc, rows)
		for _, row := range ofC {
			for line := 0; line < vectors*s.bytes; line += 64 {
				build.PREFETCHT0(row.Offset(line))
			}
		}
		acc := s.zeros(rows * vectors)
		ofA, pointers := rowsAt(arg("a"), lda, rows)
		repeat("sample", arg("k"), func() {
			right := make([]reg.VecVirtual, vectors)
			for v := range right {
				right[v] = s.load(at(b, v*s.bytes))
			}
			for i := range rows {
				left := s.broadcast(ofA[i])
				for v := range right {
					build.VFMADD231PD(left, right[v], acc[i*vectors+v])
				}
			}
			for _, p := range pointers {
				build.ADDQ(operand.U8(8), p)
			}
			s.advance(panel, b)
		})
		for i, sum := range acc {
			entry := ofC[i/vectors].Offset(i % vectors * s.bytes)
			build.VADDPD(entry, sum, sum)
			build.VMOVUPD(sum, entry)
		}
		s.advance(vectors, c)
	})
	finish()
}

// pack emits the kernel that transposes four rows into a panel, four samples at a time.
func pack() {
	function("packAVX2", packSignature, packDoc)
	dst, dstStep, src, step := arg("dst"), arg("dstStep"), arg("src"), arg("srcStep")
	third := build.GP64()
	build.LEAQ(operand.Mem{Base: src, Index: step, Scale: 2}, third)
	repeat("group", arg("groups"), func() {
		for half := 0; half < 32; half += 16 {
			even, odd, t := build.YMM(), build.YMM(), build.YMM()
			build.VMOVUPD(at(src, half), even.AsX())
			build.VMOVUPD(indexed(src, step, half), odd.AsX())
			build.VINSERTF128(operand.U8(1), at(third, half), even, even)
			build.VINSERTF128(operand.U8(1), indexed(third, step, half), odd, odd)
			build.VUNPCKLPD(odd, even, t)
			build.VMOVUPD(t, at(dst, 0))
			build.VUNPCKHPD(odd, even, t)
			build.VMOVUPD(t, indexed(dst, dstStep, 0))
			build.LEAQ(operand.Mem{Base: dst, Index: dstStep, Scale: 2}, dst)
		}
		avx2.advance(1, src, third)
	})
	finish()
}

// outer is the NEON form, whose panels are four vectors wide.
func (t *arm64) outer(rows, vectors int) {
	t.function(fmt.Sprintf("outer%dx%d", rows, vectors), outerSignature, "", outerDoc)
	const ofA, right, left = 8, 24, 28 // the first pointer, and vectors after the sums
	t.repeat("tile", 6, 6, func() {
		t.zero(0, rows*vectors)
		t.line("MOVD R1, R%d", ofA)
		for i := 1; i < rows; i++ {
			t.line("ADD R2, R%d, R%d", ofA+i-1, ofA+i)
		}
		t.repeat("sample", 0, 14, func() {
			t.line("VLD1.P 64(R3), [V%d.D2, V%d.D2, V%d.D2, V%d.D2]", right, right+1, right+2, right+3)
			for i := range rows {
				t.line("VLD1R.P 8(R%d), [V%d.D2]", ofA+i, left+i%4)
				for v := range vectors {
					t.do("FMLA", i*vectors+v, left+i%4, right+v)
				}
			}
		})
		t.line("MOVD R4, R8")
		for i := range rows {
			t.pairs(false, right, vectors, 8)
			for v := range vectors {
				t.do("FADD", right+v, right+v, i*vectors+v)
			}
			t.pairs(true, right, vectors, 8)
			t.line("ADD R5, R8")
		}
		t.line("ADD $%d, R4", 16*vectors)
	})
	t.line("RET")
}

func (t *arm64) pack() {
	t.function("pack", packSignature, "", packDoc)
	t.repeat("group", 0, 0, func() {
		t.line("MOVD R3, R8")
		for i := range 4 {
			t.pairs(false, 2*i, 2, 8)
			t.line("ADD R4, R8")
		}
		for sample := range 4 {
			zip := fmt.Sprint("ZIP", 1+sample%2)
			t.do(zip, 8, sample/2, 2+sample/2)
			t.do(zip, 9, 4+sample/2, 6+sample/2)
			t.pairs(true, 8, 2, 1)
			t.line("ADD R2, R1")
		}
		t.line("ADD $32, R3")
	})
	t.line("RET")
}

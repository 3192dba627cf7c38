package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// dots emits the kernel for products too small to repay packing: a rows×cols tile of dot
// products, vectorised along the samples.
func dots(s isa, rows, cols int) {
	function(named("dots", s, "%dx%d", rows, cols), dotsSignature, dotsDoc)
	lda, ldb, ldc := arg("lda"), arg("ldb"), arg("ldc")
	b, c, tiles := arg("b"), arg("c"), arg("tiles")
	repeat("tile", tiles, func() {
		acc := s.zeros(rows * cols)
		ofA, pa := rowsAt(arg("a"), lda, rows)
		ofB, pb := rowsAt(b, ldb, cols)
		repeat("sample", arg("vectors"), func() {
			left := make([]reg.VecVirtual, rows)
			for i := range left {
				left[i] = s.load(ofA[i])
			}
			for j := range cols {
				right := s.load(ofB[j])
				for i := range left {
					build.VFMADD231PD(left[i], right, acc[i*cols+j])
				}
			}
			s.advance(1, append(pa, pb...)...)
		})
		ofC, _ := rowsAt(c, ldc, rows)
		for i := range rows {
			addSums(s, acc[i*cols:(i+1)*cols], ofC[i])
		}
		build.LEAQ(operand.Mem{Base: b, Index: ldb, Scale: uint8(cols)}, b)
		build.ADDQ(operand.U8(8*cols), c)
	})
	finish()
}

// addSums adds the sum of the lanes of each of 1, 2 or 4 accumulators to consecutive numbers at dst.
func addSums(s isa, acc []reg.VecVirtual, dst operand.Mem) {
	if s.bytes == avx512.bytes {
		addWideSums(acc, dst)
		return
	}
	y := make([]reg.Register, len(acc))
	for i, v := range acc {
		y[i] = v
	}
	t := build.YMM()
	if len(y) == 4 {
		build.VHADDPD(y[1], y[0], y[0])
		build.VHADDPD(y[3], y[2], y[2])
		build.VPERM2F128(operand.U8(0x21), y[2], y[0], t)
		build.VBLENDPD(operand.U8(0x0c), y[2], y[0], y[0])
		build.VADDPD(t, y[0], y[0])
		build.VADDPD(dst, y[0], y[0])
		build.VMOVUPD(y[0], dst)
		return
	}
	x := acc[0].AsX()
	build.VHADDPD(y[len(y)-1], y[0], y[0])
	build.VEXTRACTF128(operand.U8(1), y[0], t.AsX())
	build.VADDPD(t.AsX(), x, x)
	if len(y) == 2 {
		build.VADDPD(dst, x, x)
		build.VMOVUPD(x, dst)
		return
	}
	build.VADDSD(dst, x, x)
	build.VMOVSD(x, dst)
}

// addWideSums is addSums for four AVX-512 accumulators, in instructions that reach all 32 registers.
func addWideSums(acc []reg.VecVirtual, dst operand.Mem) {
	t := build.ZMM()
	for _, k := range []int{0, 2} { // each lane of acc[k] gets a sum of its own and one of acc[k+1]
		build.VUNPCKHPD(acc[k+1], acc[k], t)
		build.VUNPCKLPD(acc[k+1], acc[k], acc[k])
		build.VADDPD(t, acc[k], acc[k])
	}
	build.VSHUFF64X2(operand.U8(0xee), acc[2], acc[0], t)
	build.VSHUFF64X2(operand.U8(0x44), acc[2], acc[0], acc[0])
	build.VADDPD(t, acc[0], acc[0])
	build.VSHUFF64X2(operand.U8(0x0d), acc[0], acc[0], t)
	build.VSHUFF64X2(operand.U8(0x08), acc[0], acc[0], acc[0])
	y := acc[0].AsY()
	build.VADDPD(t.AsY(), y, y)
	build.VADDPD(dst, y, y)
	build.VMOVUPD(y, dst)
}

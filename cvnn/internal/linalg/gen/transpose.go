package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// transpose emits the kernel that turns samples into rows, a cache line of each at a time.
func transpose() {
	function("transposeAVX2", "rows int, dst *float64, im, dstStep int, src *complex128, srcStep, ahead int",
		"spreads 8 samples over the rows, and prefetches from ahead bytes further on.")
	dst, im, dstStep, step := arg("dst"), arg("im"), arg("dstStep"), arg("srcStep")
	first, step3, fifth, next := arg("src"), build.GP64(), build.GP64(), arg("ahead")
	build.LEAQ(operand.Mem{Base: step, Index: step, Scale: 2}, step3)
	build.LEAQ(operand.Mem{Base: first, Index: step, Scale: 4}, fifth)
	build.ADDQ(first, next)
	repeat("row", arg("rows"), func() {
		for half, base := range []reg.Register{first, fifth} {
			even, odd, t := build.YMM(), build.YMM(), build.YMM()
			build.VMOVUPD(at(base, 0), even.AsX())
			build.VMOVUPD(indexed(base, step, 0), odd.AsX())
			build.VINSERTF128(operand.U8(1), operand.Mem{Base: base, Index: step, Scale: 2}, even, even)
			build.VINSERTF128(operand.U8(1), indexed(base, step3, 0), odd, odd)
			build.VUNPCKLPD(odd, even, t)
			build.VMOVUPD(t, at(dst, 32*half))
			build.VUNPCKHPD(odd, even, t)
			build.VMOVUPD(t, indexed(dst, im, 32*half))
			build.ADDQ(operand.U8(16), base)
			build.PREFETCHT1(at(next, 64*half))
		}
		build.ADDQ(operand.U32(128), next)
		build.ADDQ(dstStep, dst)
	})
	finish()
}

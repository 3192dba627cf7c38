package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// dots emits the kernel under every Hessian: a rows×cols tile of dot products,
// vectorised along the samples so that neither operand needs packing.
func dots(s isa, rows, cols int) {
	function(named("dots", s, "%dx%d", rows, cols),
		"vectors int, a *float64, lda int, b *float64, ldb int, c *float64, ldc, tiles int",
		"adds a run of tiles of dot products of rows of a and b to c.")
	lda, ldb, ldc := arg("lda"), arg("ldb"), arg("ldc")
	b, c, tiles := arg("b"), arg("c"), arg("tiles")
	ldb3 := build.GP64()
	build.LEAQ(operand.Mem{Base: ldb, Index: ldb, Scale: 2}, ldb3)
	row := func(base, ld reg.Register, i int) operand.Mem {
		switch i {
		case 0:
			return at(base, 0)
		case 3:
			return indexed(base, ldb3, 0)
		}
		return operand.Mem{Base: base, Index: ld, Scale: uint8(i)}
	}
	repeat("tile", tiles, func() {
		acc := s.zeros(rows * cols)
		pa, pb := arg("a"), duplicate(b)
		repeat("sample", arg("vectors"), func() {
			left := make([]reg.VecVirtual, rows)
			for i := range left {
				left[i] = s.load(row(pa, lda, i))
			}
			for j := range cols {
				right := s.load(row(pb, ldb, j))
				for i := range left {
					build.VFMADD231PD(left[i], right, acc[i*cols+j])
				}
			}
			s.advance(1, pa, pb)
		})
		for i := range rows {
			addSums(s, acc[i*cols:(i+1)*cols], row(c, ldc, i))
		}
		build.LEAQ(operand.Mem{Base: b, Index: ldb, Scale: uint8(cols)}, b)
		build.ADDQ(operand.U8(8*cols), c)
	})
	finish()
}

// addSums adds the sum of the lanes of each of 1, 2 or 4 accumulators to consecutive numbers at dst.
func addSums(s isa, acc []reg.VecVirtual, dst operand.Mem) {
	y := make([]reg.Register, len(acc))
	for i, v := range acc {
		y[i] = v.AsY()
		if s.bytes == 64 {
			high := build.YMM()
			build.VEXTRACTF64X4(operand.U8(1), v, high)
			build.VADDPD(high, y[i], y[i])
		}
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

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// x86 is the target of formulas for AVX2 and AVX-512.
type x86 struct {
	isa
	constants *pool
	re, im    reg.Register   // offsets of the vector at hand
	bases     []reg.Register // z, then the results
}

func (t *x86) registers() int { return t.bytes / 2 }

func (t *x86) vector(number int) reg.Register {
	return reg.LookupPhysical(reg.KindVector, reg.Index(number), t.spec)
}

func (t *x86) constant(dst int, bits uint64) {
	build.VBROADCASTSD(operand.NewDataAddr(operand.NewStaticSymbol("constants"), 8*t.constants.index(bits)), t.vector(dst))
}

func (t *x86) move(dst, src int) { build.VMOVAPD(t.vector(src), t.vector(dst)) }

func (t *x86) leaveBelow(order int) {
	build.CMPQ(slot("order"), operand.U8(order))
	build.JLT(operand.LabelRef("next"))
}

func (t *x86) emit(op op, k uint64, dst int, args []int) {
	d, offset := t.vector(dst), [2]reg.Register{t.re, t.im}[k%2]
	var a [3]reg.Register
	for i, r := range args {
		a[i] = t.vector(r)
	}
	switch {
	case op == loadOp:
		build.VMOVUPD(indexed(t.bases[0], offset, 0), d)
	case op == storeOp:
		build.VMOVUPD(a[0], indexed(t.bases[1+k/2], offset, 0))
	case op == flagOp:
		build.VORPD(a[0], d, d)
	case op == shiftOp:
		build.VPSLLQ(operand.U8(k), a[0], d)
	case op == pickOp && t.bytes == avx2.bytes:
		build.VBLENDVPD(a[0], a[1], a[2], d)
	case op == pickOp:
		build.VPMOVQ2M(a[0], reg.K1)
		build.VBLENDMPD(a[1], a[2], reg.K1, d)
	default:
		x86Binary[op](a[1], a[0], d)
	}
}

var x86Binary = map[op]func(...operand.Op){
	addOp: build.VADDPD, subOp: build.VSUBPD, mulOp: build.VMULPD, divOp: build.VDIVPD, andOp: build.VANDPD, xorOp: build.VXORPD,
	addBitsOp: build.VPADDQ, subBitsOp: build.VPSUBQ, fmaOp: build.VFMADD231PD, fnmaOp: build.VFNMADD231PD,
}

// x86Elementary emits each elementary function for both widths, and their constants.
func x86Elementary() {
	var constants pool
	for _, s := range []isa{avx2, avx512} {
		for _, e := range elementary {
			declare(e.name+s.name, "func("+elementarySignature+") int", elementaryDoc)
			t := &x86{s, &constants, build.GP64(), build.GP64(), []reg.Register{arg("z"), arg("g0"), arg("g1"), arg("g2")}}
			flags, row := t.vector(0), build.GP64()
			build.VXORPD(flags, flags, flags)
			build.XORQ(row, row)
			repeat("row", arg("rows"), func() {
				build.MOVQ(row, t.re)
				build.MOVQ(row, t.im)
				build.ADDQ(slot("im"), t.im)
				repeat("sample", arg("vectors"), func() {
					lower(t, stages(e.at))
					build.Label("next")
					s.advance(1, t.re, t.im)
				})
				build.ADDQ(slot("step"), row)
			})
			signs := build.GP64()
			if s.bytes == avx2.bytes {
				build.VMOVMSKPD(flags, signs.As32())
			} else {
				build.VPMOVQ2M(flags, reg.K1)
				build.KMOVB(reg.K1, signs.As32())
			}
			build.Store(signs, build.ReturnIndex(0))
			finish()
		}
	}
	build.GLOBL("constants", build.RODATA|build.NOPTR)
	for i, bits := range constants {
		build.DATA(8*i, operand.U64(bits))
	}
}

// burn emits the loop that measures the processor's peak.
func burn(s isa) {
	function("burn"+s.name, "rounds int", "does 12 independent multiply-adds of vectors in each round.")
	v := s.zeros(13)
	repeat("round", arg("rounds"), func() {
		for _, sum := range v[1:] {
			build.VFMADD231PD(v[0], v[0], sum)
		}
	})
	finish()
}

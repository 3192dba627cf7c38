package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// combine emits dst_j (+)= Σ_i w_ji src_i on chunks of width vectors.
func combine(s isa, width int) {
	function(named("combine", s, "%d", width), combineSignature, combineDoc)
	im, dst, src := arg("im"), arg("dst"), arg("src")
	sign := s.broadcast(slot("sign"))
	repeat("chunk", arg("chunks"), func() {
		pd, wRow := duplicate(dst), arg("w")
		repeat("output", arg("dstRows"), func() {
			re, imag := s.zeros(width), s.zeros(width)
			build.CMPQ(slot("add"), operand.U8(0))
			build.JE(operand.LabelRef("start"))
			for v := range width {
				build.VMOVUPD(at(pd, v*s.bytes), re[v])
				build.VMOVUPD(indexed(pd, im, v*s.bytes), imag[v])
			}
			build.Label("start")
			ps, pw := duplicate(src), duplicate(wRow)
			repeat("input", arg("srcRows"), func() {
				wr, wi := s.broadcast(at(pw, 0)), s.broadcast(at(pw, 8))
				build.VXORPD(sign, wi, wi)
				for v := range width {
					x := s.load(at(ps, v*s.bytes))
					build.VFMADD231PD(x, wr, re[v])
					build.VFMADD231PD(x, wi, imag[v])
				}
				for v := range width {
					x := s.load(indexed(ps, im, v*s.bytes))
					build.VFNMADD231PD(x, wi, re[v])
					build.VFMADD231PD(x, wr, imag[v])
				}
				build.ADDQ(slot("srcStep"), ps)
				build.ADDQ(slot("wCol"), pw)
			})
			for v := range width {
				build.VMOVUPD(re[v], at(pd, v*s.bytes))
				build.VMOVUPD(imag[v], indexed(pd, im, v*s.bytes))
			}
			build.ADDQ(slot("dstStep"), pd)
			build.ADDQ(slot("wRow"), wRow)
		})
		s.advance(width, dst, src)
	})
	finish()
}

// elementwise emits the loops over the rows and samples of the named operands, width vectors at a time.
func elementwise(s isa, width int, names []string, body func(p []reg.Register)) {
	starts, p := make([]reg.Register, len(names)), make([]reg.Register, len(names))
	for i, name := range names {
		starts[i] = arg(name)
	}
	repeat("row", arg("rows"), func() {
		for i := range p {
			p[i] = duplicate(starts[i])
		}
		repeat("sample", arg("vectors"), func() {
			body(p)
			s.advance(width, p...)
		})
		for i, name := range names {
			build.ADDQ(slot(name+"Step"), starts[i])
		}
	})
	finish()
}

func multiply(s isa, stem string, add bool) {
	function(stem+s.name, multiplySignature, multiplyDoc)
	im, sign := arg("im"), s.broadcast(slot("sign"))
	elementwise(s, 1, []string{"dst", "a", "b"}, func(p []reg.Register) {
		ar, ai := s.load(at(p[1], 0)), s.vec()
		build.VXORPD(indexed(p[1], im, 0), sign, ai)
		br, bi := s.load(at(p[2], 0)), s.load(indexed(p[2], im, 0))
		re, imag := s.vec(), s.vec()
		if add {
			re, imag = s.load(at(p[0], 0)), s.load(indexed(p[0], im, 0))
			build.VFMADD231PD(ar, br, re)
			build.VFMADD231PD(ar, bi, imag)
		} else {
			build.VMULPD(ar, br, re)
			build.VMULPD(ar, bi, imag)
		}
		build.VFNMADD231PD(ai, bi, re)
		build.VFMADD231PD(ai, br, imag)
		build.VMOVUPD(re, at(p[0], 0))
		build.VMOVUPD(imag, indexed(p[0], im, 0))
	})
}

// horner emits the kernel for groups of width vectors, whose sums do not wait on each other.
func horner(s isa, width int) {
	function(named("horner", s, "%d", width), hornerSignature, hornerDoc)
	im := arg("im")
	elementwise(s, width, []string{"dst", "z"}, func(p []reg.Register) {
		c := arg("leading")
		var zr, zi, re, imag []reg.VecVirtual
		for v := range width {
			zr, zi = append(zr, s.load(at(p[1], v*s.bytes))), append(zi, s.load(indexed(p[1], im, v*s.bytes)))
			re, imag = append(re, s.broadcast(at(c, 0))), append(imag, s.broadcast(at(c, 8)))
		}
		repeat("term", arg("degree"), func() {
			build.SUBQ(operand.U8(16), c)
			cr, ci := s.broadcast(at(c, 0)), s.broadcast(at(c, 8))
			for v := range width {
				old := s.vec()
				build.VMOVAPD(re[v], old)
				build.VFMADD213PD(cr, zr[v], re[v])
				build.VFNMADD231PD(imag[v], zi[v], re[v])
				build.VFMADD213PD(ci, zr[v], imag[v])
				build.VFMADD231PD(old, zi[v], imag[v])
			}
		})
		for v := range width {
			build.VMOVUPD(re[v], at(p[0], v*s.bytes))
			build.VMOVUPD(imag[v], indexed(p[0], im, v*s.bytes))
		}
	})
}

func axpy() {
	s := avx2
	function("axpy"+s.name, axpySignature, axpyDoc)
	dst, x, alpha := arg("dst"), arg("x"), arg("alpha")
	repeat("row", arg("rows"), func() {
		a, pd, px := s.broadcast(at(alpha, 0)), duplicate(dst), duplicate(x)
		repeat("sample", arg("vectors"), func() {
			v := s.load(at(pd, 0))
			build.VFMADD231PD(at(px, 0), a, v)
			build.VMOVUPD(v, at(pd, 0))
			s.advance(1, pd, px)
		})
		build.ADDQ(slot("dstStep"), dst)
		build.ADDQ(slot("xStep"), x)
		build.ADDQ(slot("alphaStep"), alpha)
	})
	finish()
}

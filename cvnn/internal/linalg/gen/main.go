// Command gen writes the AVX2/FMA and AVX-512 kernels of package linalg.
// Every stride a kernel takes is in bytes.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is a vector width.
type isa struct {
	name  string
	bytes int
	vec   func() reg.VecVirtual
}

var (
	avx2   = isa{"AVX2", 32, build.YMM}
	avx512 = isa{"AVX512", 64, build.ZMM}
)

func main() {
	build.ConstraintExpr("!purego")
	for _, rows := range []int{3, 1} {
		for _, cols := range []int{4, 2, 1} {
			dots(avx2, rows, cols)
		}
	}
	for _, rows := range []int{6, 4, 3, 1} {
		dots(avx512, rows, 4)
	}
	transpose()
	combine(avx2, 4)
	combine(avx2, 1)
	combine(avx512, 4)
	multiply(avx2, "mul", false)
	multiply(avx512, "mul", false)
	multiply(avx2, "addMul", true)
	horner()
	axpy()
	build.Generate()
}

func function(name, signature, doc string) {
	build.TEXT(name, build.NOSPLIT, "func("+signature+")")
	build.Pragma("noescape")
	build.Doc(name + " " + doc)
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func arg(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// slot is an argument read straight from the frame, to spare a register.
func slot(name string) operand.Mem {
	b, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

func duplicate(r operand.Op) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func at(base reg.Register, disp int) operand.Mem { return operand.Mem{Base: base, Disp: disp} }

func indexed(base, index reg.Register, disp int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1, Disp: disp}
}

// repeat emits body as a loop that runs count times, at least once, and consumes count.
func repeat(label string, count reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}

func (s isa) zeros(n int) []reg.VecVirtual {
	v := make([]reg.VecVirtual, n)
	for i := range v {
		v[i] = s.vec()
		build.VXORPD(v[i], v[i], v[i])
	}
	return v
}

func (s isa) load(m operand.Mem) reg.VecVirtual {
	v := s.vec()
	build.VMOVUPD(m, v)
	return v
}

func (s isa) broadcast(m operand.Mem) reg.VecVirtual {
	v := s.vec()
	build.VBROADCASTSD(m, v)
	return v
}

func (s isa) advance(vectors int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(vectors*s.bytes), p)
	}
}

func named(stem string, s isa, format string, args ...any) string {
	return stem + fmt.Sprintf(format, args...) + s.name
}

// Command gen writes the AVX2/FMA, AVX-512 and NEON kernels of package linalg.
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
	spec  reg.Spec
	vec   func() reg.VecVirtual
}

var (
	avx2   = isa{"AVX2", 32, reg.S256, build.YMM}
	avx512 = isa{"AVX512", 64, reg.S512, build.ZMM}
)

// What the kernels take and do, on either architecture.
const (
	dotsSignature     = "vectors int, a *float64, lda int, b *float64, ldb int, c *float64, ldc, tiles int"
	dotsDoc           = "adds a run of tiles of dot products of rows of a and b to c."
	outerSignature    = "k int, a *float64, lda int, b, c *float64, ldc, tiles int"
	outerDoc          = "adds the products of some rows of a and a run of packed panels b to c."
	packSignature     = "groups int, dst *float64, dstStep int, src *float64, srcStep int"
	packDoc           = "transposes groups of four samples of four rows."
	combineSignature  = "chunks, im int, dst *float64, dstStep, dstRows int, src *float64, srcStep, srcRows int, w *complex128, wRow, wCol int, sign float64, add int"
	combineDoc        = "forms linear combinations of complex rows; sign is -0 to conjugate w."
	multiplySignature = "vectors, im, rows int, dst *float64, dstStep int, a *float64, aStep int, b *float64, bStep int, sign float64"
	multiplyDoc       = "multiplies complex rows; sign is -0 to conjugate a."
	hornerSignature   = "vectors, im, rows int, dst *float64, dstStep int, z *float64, zStep int, leading *complex128, degree int"
	hornerDoc         = "evaluates a polynomial of degree 1 or more whose last coefficient is at leading."
	axpySignature     = "vectors, rows int, dst *float64, dstStep int, x *float64, xStep int, alpha *float64, alphaStep int"
	axpyDoc           = "adds alpha[i] times row i of x to row i of dst."
)

func main() {
	writeARM64()
	build.ConstraintExpr("!purego")
	for _, rows := range []int{3, 1} {
		for _, cols := range []int{4, 2, 1} {
			dots(avx2, rows, cols)
		}
	}
	for _, rows := range []int{6, 4, 3, 1} {
		dots(avx512, rows, 4)
	}
	for _, rows := range outerRows {
		for vectors := 1; vectors <= 4; vectors++ {
			if outer(avx512, rows, vectors, 4); vectors <= 2 {
				outer(avx2, rows, vectors, 2)
			}
		}
	}
	pack()
	transpose()
	combine(avx2, 4)
	combine(avx2, 2)
	combine(avx2, 1)
	combine(avx512, 4)
	multiply(avx2, "mul", false)
	multiply(avx512, "mul", false)
	multiply(avx2, "addMul", true)
	horner(avx2, 1)
	horner(avx2, 2)
	horner(avx512, 4)
	axpy()
	burn(avx2)
	burn(avx512)
	x86Elementary()
	build.Generate()
}

func function(name, parameters, doc string) { declare(name, "func("+parameters+")", doc) }

func declare(name, signature, doc string) {
	build.TEXT(name, build.NOSPLIT, signature)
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

// rowsAt returns the addresses of count rows, and the pointers behind them: one for every three.
func rowsAt(base, ld reg.Register, count int) (at []operand.Mem, pointers []reg.Register) {
	for i := range count {
		if i == 0 {
			base = duplicate(base)
		} else if i%3 == 0 {
			next := build.GP64()
			build.LEAQ(at[i-1], next)
			build.ADDQ(ld, next)
			base = next
		}
		if at = append(at, operand.Mem{Base: base, Index: ld, Scale: uint8(i % 3)}); i%3 == 0 {
			at[i], pointers = operand.Mem{Base: base}, append(pointers, base)
		}
	}
	return at, pointers
}

package main

import (
	"cmp"
	"math"
	"slices"
)

// A formula is straight-line arithmetic on vectors. It is written once, and lowered to each
// instruction set through a target.

type op int

const (
	constantOp op = iota
	loadOp        // part k of the argument
	storeOp       // part k%2 of result k/2
	flagOp        // gathers sign bits for the caller
	addOp
	subOp
	mulOp
	divOp
	andOp
	xorOp
	addBitsOp // as integers
	subBitsOp
	shiftOp // left, by k
	fmaOp   // a·b + c
	fnmaOp  // c - a·b
	pickOp  // b where a has its sign bit, and elsewhere c
)

type value struct {
	op   op
	args []*value
	k    uint64
}

func apply(op op, k uint64, args ...*value) *value { return &value{op, args, k} }

func constant(x float64) *value          { return apply(constantOp, math.Float64bits(x)) }
func add(a, b *value) *value             { return apply(addOp, 0, a, b) }
func sub(a, b *value) *value             { return apply(subOp, 0, a, b) }
func mul(a, b *value) *value             { return apply(mulOp, 0, a, b) }
func fma(a, b, c *value) *value          { return apply(fmaOp, 0, a, b, c) }
func fnma(a, b, c *value) *value         { return apply(fnmaOp, 0, a, b, c) }
func pick(sign, a, b *value) *value      { return apply(pickOp, 0, sign, a, b) }
func times(k float64, a *value) *value   { return mul(constant(k), a) }
func inverse(a *value) *value            { return apply(divOp, 0, constant(1), a) }
func shift(a *value, bits uint64) *value { return apply(shiftOp, bits, a) }
func abs(a *value) *value                { return apply(andOp, 0, a, apply(constantOp, 1<<63-1)) }
func neg(a *value) *value                { return apply(xorOp, 0, a, apply(constantOp, 1<<63)) }

// flip negates a where sign has its sign bit.
func flip(a, sign *value) *value {
	return apply(xorOp, 0, a, apply(andOp, 0, sign, apply(constantOp, 1<<63)))
}

// target emits single instructions on numbered vector registers. Register 0 gathers the flags.
type target interface {
	registers() int
	constant(dst int, bits uint64)
	move(dst, src int)
	// emit finds the addend of fmaOp and fnmaOp in dst. For pickOp, dst is no argument.
	emit(op op, k uint64, dst int, args []int)
	// leaveBelow skips the rest of the formula if the caller wants a lower derivative than this.
	leaveBelow(order int)
}

// schedule orders the values behind each stage's roots. Each comes as late as it can, and independent
// chains are interleaved.
func schedule(stages [][]*value) (ordered [][]*value, uses map[*value]int) {
	uses = map[*value]int{}
	for _, roots := range stages {
		var stage []*value
		var visit func(v *value)
		visit = func(v *value) {
			if uses[v]++; uses[v] == 1 && v.op != constantOp {
				for _, a := range v.args {
					visit(a)
				}
				stage = append(stage, v)
			}
		}
		for _, v := range roots {
			visit(v)
		}
		height := map[*value]int{}
		for _, v := range slices.Backward(stage) {
			if v.op == flagOp { // first of all, to free its argument
				height[v] = len(stage)
			}
			for _, a := range v.args {
				height[a] = max(height[a], height[v]+1)
			}
		}
		slices.SortStableFunc(stage, func(a, b *value) int { return cmp.Compare(height[b], height[a]) })
		ordered = append(ordered, stage)
	}
	return ordered, uses
}

// lower emits the stages. Constants are loaded where they are used, to spare registers.
func lower(t target, stages [][]*value) {
	ordered, uses := schedule(stages)
	taken, where := make([]bool, t.registers()), map[*value]int{}
	take := func() int {
		r := 1 + slices.Index(taken[1:], false)
		if r == 0 {
			panic("a formula needs too many registers")
		}
		taken[r] = true
		return r
	}
	for order, stage := range ordered {
		if order > 0 {
			t.leaveBelow(order)
		}
		for _, v := range stage {
			var args, dead []int
			for _, a := range v.args {
				if a.op == constantOp {
					where[a] = take()
					t.constant(where[a], a.k)
				}
				if uses[a]--; uses[a] == 0 || a.op == constantOp {
					dead = append(dead, where[a])
				}
				args = append(args, where[a])
			}
			switch fused := v.op == fmaOp || v.op == fnmaOp; {
			case v.op == storeOp || v.op == flagOp:
			case fused && slices.Contains(dead, args[2]):
				where[v] = args[2]
			case !fused && v.op != pickOp && len(dead) > 0:
				where[v] = dead[0]
			default:
				if where[v] = take(); fused {
					t.move(where[v], args[2])
				}
			}
			t.emit(v.op, v.k, where[v], args)
			for _, r := range dead {
				taken[r] = r == where[v]
			}
		}
	}
}

// pool numbers the constants that a target loads.
type pool []uint64

func (p *pool) index(bits uint64) int {
	if !slices.Contains(*p, bits) {
		*p = append(*p, bits)
	}
	return slices.Index(*p, bits)
}

package onnx

// This file writes arithmetic with the operators that runtimes have long had in double precision.
// Sinh, Cosh and Cos are not among those.

// tensor is a real value in a graph.
type tensor struct {
	graph *graph
	name  string
}

func (x tensor) op(operator string, others ...tensor) tensor {
	return x.graph.node(operator, append([]tensor{x}, others...))
}

func (x tensor) add(y tensor) tensor { return x.op("Add", y) }
func (x tensor) sub(y tensor) tensor { return x.op("Sub", y) }
func (x tensor) mul(y tensor) tensor { return x.op("Mul", y) }
func (x tensor) div(y tensor) tensor { return x.op("Div", y) }
func (x tensor) max(y tensor) tensor { return x.op("Max", y) }
func (x tensor) neg() tensor         { return x.op("Neg") }
func (x tensor) abs() tensor         { return x.op("Abs") }
func (x tensor) exp() tensor         { return x.op("Exp") }
func (x tensor) sin() tensor         { return x.op("Sin") }
func (x tensor) tanh() tensor        { return x.op("Tanh") }
func (x tensor) relu() tensor        { return x.max(x.graph.number(0)) }

func (x tensor) cos() tensor {
	s := x.mul(x.graph.number(0.5)).sin()
	return x.graph.number(1).sub(s.mul(s.add(s)))
}

// cosh squares exp(|x|/2), and so overflows no sooner than its result.
func (x tensor) cosh() tensor {
	half := x.graph.number(0.5)
	root := x.abs().mul(half).exp()
	return root.mul(half).mul(root).add(half.div(root).div(root))
}

func (x tensor) sech() tensor {
	e := x.abs().neg().exp()
	return e.add(e).div(e.mul(e).add(x.graph.number(1)))
}

// pair is a complex value.
type pair struct{ re, im tensor }

func (z pair) add(w pair) pair     { return pair{z.re.add(w.re), z.im.add(w.im)} }
func (z pair) scale(x tensor) pair { return pair{z.re.mul(x), z.im.mul(x)} }
func (z pair) over(x tensor) pair  { return pair{z.re.div(x), z.im.div(x)} }

func (z pair) mul(w pair) pair {
	return pair{z.re.mul(w.re).sub(z.im.mul(w.im)), z.re.mul(w.im).add(z.im.mul(w.re))}
}

// polar returns |z| and z/|z|, which is 0 at 0. No square overflows or underflows.
func (z pair) polar() (r tensor, turn pair) {
	const leastNormal = 0x1p-1022
	g := z.re.graph
	size := z.re.abs().max(z.im.abs())
	u := z.over(size.max(g.number(leastNormal)))
	length := u.re.mul(u.re).add(u.im.mul(u.im)).op("Sqrt").max(g.number(1))
	return size.mul(length), u.over(length)
}

func (z pair) reciprocal() pair {
	r, turn := z.polar()
	return pair{turn.re, turn.im.neg()}.over(r)
}

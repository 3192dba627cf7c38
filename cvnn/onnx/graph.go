package onnx

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
)

// This file writes a graph as the protocol buffer that onnx.proto defines. The few messages that a
// model needs are not worth a library that every cell would have to link.

const (
	irVersion, opset      = 7, 13 // those of ONNX 1.8
	int64Type, doubleType = 7, 11
	intAttribute          = 2
)

// message is an encoded protocol buffer. Its methods append a field of the given number.
type message []byte

func (m message) int(field, value int) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3)), uint64(value))
}

func (m message) bytes(field int, value []byte) message {
	return append(binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3|2)), uint64(len(value))), value...)
}

func (m message) text(field int, value string) message { return m.bytes(field, []byte(value)) }

// graph is a GraphProto in the making. What is computed twice is written once.
type graph struct {
	body  message
	names map[string]string // by the encoding of what they name
}

// add appends a node or an initializer, given as its field in the graph and the field for its name.
func (g *graph) add(field int, m message, nameField int, stem string) tensor {
	if g.names == nil {
		g.names = map[string]string{}
	}
	name, known := g.names[string(m)]
	if !known {
		name = fmt.Sprint(stem, "_", len(g.names))
		g.names[string(m)] = name
		g.body = g.body.bytes(field, m.text(nameField, name))
	}
	return tensor{g, name}
}

// nodeProto encodes a NodeProto, but for its output.
func nodeProto(operator string, inputs []tensor) message {
	m := message{}.text(4, operator)
	for _, in := range inputs {
		m = m.text(1, in.name)
	}
	return m
}

// alongParts gives a node the axis of the real and imaginary parts.
func alongParts(node message) message {
	return node.bytes(5, message{}.text(1, "axis").int(3, 2).int(20, intAttribute))
}

func (g *graph) node(operator string, inputs []tensor) tensor {
	return g.add(1, nodeProto(operator, inputs), 2, operator)
}

// initializer adds a TensorProto.
func (g *graph) initializer(dataType int, values any, shape []int) tensor {
	m := message{}.int(2, dataType)
	for _, n := range shape {
		m = m.int(1, n)
	}
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // they have a fixed size
	return g.add(5, m.bytes(9, raw), 8, "constant")
}

func (g *graph) constant(values []float64, shape ...int) tensor {
	return g.initializer(doubleType, values, shape)
}

func (g *graph) number(x float64) tensor { return g.constant([]float64{x}) }

// input returns the parts of "x".
func (g *graph) input() pair {
	part := func(index int64) tensor {
		return g.add(1, alongParts(nodeProto("Gather", []tensor{{g, "x"}, g.initializer(int64Type, index, nil)})), 2, "part")
	}
	return pair{part(0), part(1)}
}

// output makes z the parts of "y".
func (g *graph) output(z pair) {
	axis := g.initializer(int64Type, int64(2), []int{1})
	parts := []tensor{z.re.op("Unsqueeze", axis), z.im.op("Unsqueeze", axis)}
	g.body = g.body.bytes(1, alongParts(nodeProto("Concat", parts)).text(2, "y"))
}

// valueInfo encodes the ValueInfoProto of doubles of shape [samples, width, 2].
func valueInfo(name string, width int) message {
	shape := message{}.bytes(1, message{}.text(2, "samples")).bytes(1, message{}.int(1, width)).bytes(1, message{}.int(1, 2))
	tensorType := message{}.int(1, doubleType).bytes(2, shape)
	return message{}.text(1, name).bytes(2, message{}.bytes(1, tensorType))
}

// model encodes the ModelProto.
func (g *graph) model(inputs, outputs int, metadata map[string]string) message {
	body := g.body.text(2, "network").bytes(11, valueInfo("x", inputs)).bytes(12, valueInfo("y", outputs))
	m := message{}.int(1, irVersion).text(2, "cvnnlab").bytes(7, body).bytes(8, message{}.text(1, "").int(2, opset))
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		m = m.bytes(14, message{}.text(1, key).text(2, metadata[key]))
	}
	return m
}

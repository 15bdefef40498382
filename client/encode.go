package client

import (
	"encoding/binary"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/wire"
)

// An encodedRequest is a request in protobuf's wire format, in pieces that gRPC sends without joining them.
type encodedRequest mem.BufferSlice

const pieceBytes = 256 << 10

// A networkEncoder writes a network in one pass, where proto.Marshal needs two slower ones while the solver
// waits. It leaves it to the daemon to refuse text that is not UTF-8.
type networkEncoder struct {
	pieces mem.BufferSlice
	piece  []byte
}

func encodeRequest(request proto.Message) (encodedRequest, error) {
	var network *balflowv1.Network
	others := request.ProtoReflect().New()
	request.ProtoReflect().Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		if field.Name() == "network" {
			network = value.Message().Interface().(*balflowv1.Network)
		} else {
			others.Set(field, value)
		}
		return true
	})
	head, err := proto.Marshal(others.Interface())
	if err != nil {
		return nil, &Error{Code: codes.InvalidArgument, Reason: "MALFORMED_REQUEST", Message: "the request cannot be encoded: " + err.Error()}
	}
	var body mem.BufferSlice
	if network != nil {
		body = encodeNetwork(network)
		head = binary.AppendUvarint(append(head, byte(wire.RequestNetwork)), uint64(body.Len()))
	}
	return append(encodedRequest{mem.SliceBuffer(head)}, body...), nil
}

func encodeNetwork(network *balflowv1.Network) mem.BufferSlice {
	e := networkEncoder{piece: make([]byte, 0, min(32*(len(network.Nodes)+len(network.Arcs)), pieceBytes))}
	e.add(wire.AppendText(e.piece, wire.NetworkName, network.Name))
	for _, node := range network.Nodes {
		e.add(appendNode(e.piece, node))
	}
	for _, arc := range network.Arcs {
		e.add(appendArc(e.piece, arc))
	}
	return append(e.pieces, mem.SliceBuffer(e.piece))
}

func (e *networkEncoder) add(longer []byte) {
	if e.piece = longer; len(longer) > pieceBytes-4096 {
		e.pieces, e.piece = append(e.pieces, mem.SliceBuffer(longer)), make([]byte, 0, pieceBytes)
	}
}

func appendNode(b []byte, node *balflowv1.Node) []byte {
	b, start := wire.BeginMessage(b, wire.NetworkNodes)
	b = wire.AppendText(b, wire.NodeID, node.GetId())
	b = wire.AppendDouble(b, wire.NodeSupply, node.GetSupply())
	b = wire.AppendText(b, wire.NodeExactSupply, node.GetExactSupply())
	if position := node.GetPosition(); position != nil {
		inner, start := wire.BeginMessage(b, wire.NodePosition)
		b = wire.EndMessage(wire.AppendDouble(wire.AppendDouble(inner, wire.PositionX, position.X), wire.PositionY, position.Y), start)
	}
	return wire.EndMessage(b, start)
}

func appendArc(b []byte, arc *balflowv1.Arc) []byte {
	b, start := wire.BeginMessage(b, wire.NetworkArcs)
	b = wire.AppendText(b, wire.ArcTail, arc.GetTail())
	b = wire.AppendText(b, wire.ArcHead, arc.GetHead())
	if arc != nil && arc.Capacity != nil {
		b = wire.AppendPresentDouble(b, wire.ArcCapacity, *arc.Capacity)
	}
	b = wire.AppendText(b, wire.ArcExactCapacity, arc.GetExactCapacity())
	if arc.GetUndirected() {
		b = wire.AppendInt(b, wire.ArcUndirected, 1)
	}
	b = wire.AppendText(b, wire.ArcID, arc.GetId())
	return wire.EndMessage(b, start)
}

package client

import (
	"strings"
	"testing"

	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/fixtures"
)

func TestEncodedRequestIsTheRequest(t *testing.T) {
	position := &balflowv1.Position{X: 1, Y: -2}
	node := &balflowv1.Node{Id: strings.Repeat("ä", 9000), Supply: 0.5, ExactSupply: "1/2", Position: position}
	arc := &balflowv1.Arc{Tail: "t", Head: "h", Capacity: new(0.0), ExactCapacity: "0", Undirected: true, Id: strings.Repeat("i", 2*pieceBytes)}
	large := fixtures.Grid(100, 1)
	network := large.Network
	network.Name, network.Nodes, network.Arcs = "name", append(network.Nodes, node, nil), append(network.Arcs, arc, nil)
	large.Options = &balflowv1.SolveOptions{Exact: true}
	for _, full := range []proto.Message{position, node, arc, network} {
		for message, i := full.ProtoReflect(), 0; i < message.Descriptor().Fields().Len(); i++ {
			if field := message.Descriptor().Fields().Get(i); !message.Has(field) {
				t.Errorf("%s is new: teach it to the encoder and to this test", field.FullName())
			}
		}
	}
	for _, request := range []proto.Message{
		large, &balflowv1.SolveRequest{}, &balflowv1.SolveRequest{Network: &balflowv1.Network{}},
		&balflowv1.CheckRequest{Network: fixtures.TwoRoutes().Network, Exact: true}, &balflowv1.GetInfoRequest{},
	} {
		encoded, err := encodeRequest(request)
		must(t, err)
		decoded := request.ProtoReflect().New().Interface()
		if must(t, proto.Unmarshal(mem.BufferSlice(encoded).Materialize(), decoded)); !proto.Equal(decoded, request) {
			t.Errorf("got %.300v, want %.300v", decoded, request)
		}
	}
}

func BenchmarkEncodeMillionArcs(b *testing.B) {
	request := fixtures.Grid(500, 1)
	b.ReportAllocs()
	for b.Loop() {
		_, err := encodeRequest(request)
		must(b, err)
	}
}

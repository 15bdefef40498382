package server

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/balflow/balflow/client"
	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/fixtures"
	"github.com/balflow/balflow/solver"
)

func TestBadInputNamesItsField(t *testing.T) {
	type request = balflowv1.SolveRequest
	d, long := start(t, Config{}), strings.Repeat("界\x1b", 256)
	for _, c := range []struct {
		reason, field, words string
		spoil                func(*request)
	}{
		{"MISSING_NETWORK", "network", "no network", func(r *request) { r.Network = nil }},
		{"INVALID_ID", "network.nodes[1].id", "empty", func(r *request) { r.Network.Nodes[1].Id = "" }},
		{"INVALID_ID", "network.nodes[1].id", "1025 bytes", func(r *request) { r.Network.Nodes[1].Id = long + "x" }},
		{"INVALID_ID", "network.arcs[2].tail", "empty", func(r *request) { r.Network.Arcs[2].Tail = "" }},
		{"INVALID_ID", "network.arcs[2].head", "1024", func(r *request) { r.Network.Arcs[2] = fixtures.Arc(long, long+long, 1) }},
		{"INVALID_ID", "network.arcs[2].id", "1024", func(r *request) { r.Network.Arcs[2].Id = long + "x" }},
		{"DUPLICATE_NODE", "network.nodes[2].id", "well", func(r *request) { r.Network.Nodes[2].Id = "well" }},
		{"INVALID_SUPPLY", "network.nodes[0].supply", "well", func(r *request) { r.Network.Nodes[0].Supply = math.NaN() }},
		{"INVALID_SUPPLY", "network.nodes[0].exact_supply", "give one", func(r *request) { r.Network.Nodes[0].ExactSupply = "4" }},
		{"INVALID_SUPPLY", "network.nodes[0].exact_supply", "1024", func(r *request) { r.Network.Nodes[0].ExactSupply = "3." + strings.Repeat("0", 1023) }},
		{"INVALID_CAPACITY", "network.arcs[0].capacity", "missing", func(r *request) { r.Network.Arcs[0].Capacity = nil }},
		{"INVALID_CAPACITY", "network.arcs[0].capacity", "-1", func(r *request) { r.Network.Arcs[0] = fixtures.Arc(long, long, -1) }},
		{"INVALID_CAPACITY", "network.arcs[0].exact_capacity", "zero", func(r *request) { r.Network.Arcs[0].ExactCapacity = "1/0" }},
		{"INVALID_CAPACITY", "network.arcs[0].exact_capacity", "range", func(r *request) { r.Network.Arcs[0].ExactCapacity = "1e999999999" }},
		{"UNBALANCED", "network.nodes", "--balance", func(r *request) { r.Network.Nodes[0].Supply = 57 }},
		{"INVALID_OPTION", "options.balance", "9", func(r *request) { r.Options.Balance = 9 }},
		{"INVALID_OPTION", "options.max_iterations", "-1", func(r *request) { r.Options.MaxIterations = new(int32(-1)) }},
		{"INVALID_OPTION", "options.min_ratio", "NaN", func(r *request) { r.Options.MinRatio = new(math.NaN()) }},
		{"INVALID_OPTION", "options.time_limit", "negative", func(r *request) { r.Options.TimeLimit = durationpb.New(-time.Second) }},
	} {
		r := fixtures.TwoRoutes()
		r.Options = &balflowv1.SolveOptions{}
		c.spoil(r)
		err := statusOf(d.call(solveMethod, r))
		wantFailure(t, err, codes.InvalidArgument, c.reason)
		s := status.Convert(err)
		if field := detail[*errdetails.BadRequest](err).GetFieldViolations()[0].GetField(); field != c.field ||
			!strings.Contains(s.Message(), c.words) || strings.Contains(s.Message(), "\x1b") {
			t.Errorf("got %s: %q; want %s: ...%s...", field, s.Message(), c.field, c.words)
		}
		if onWire := 3*len(s.Message()) + proto.Size(s.Proto())*4/3; onWire > 4000 {
			t.Errorf("%s: the status may take %d bytes", c.field, onWire)
		}
	}
}

func TestTextThatIsNotUTF8IsBadInput(t *testing.T) {
	request := fixtures.TwoRoutes()
	request.Network.Arcs[1].Head = "caf\xe9"
	_, err := start(t, Config{}).client().Solve(t.Context(), request)
	if e, ok := errors.AsType[*client.Error](err); !ok || e.Code != codes.InvalidArgument || e.Field != "network.arcs[1]" {
		t.Errorf("got %#v", err)
	}
}

// FuzzDecode holds the decoder to proto.Unmarshal.
func FuzzDecode(f *testing.F) {
	rich := fixtures.TwoRoutes()
	rich.Options = &balflowv1.SolveOptions{Exact: true, MinRatio: new(0.5)}
	rich.Network.Name = "näme"
	rich.Network.Nodes = append(rich.Network.Nodes,
		&balflowv1.Node{Id: "7", ExactSupply: "1/3", Position: &balflowv1.Position{X: 1}}, &balflowv1.Node{Id: "07", Supply: 0.1, ExactSupply: "0.1"})
	rich.Network.Arcs = append(rich.Network.Arcs,
		&balflowv1.Arc{Tail: "7", Head: "8", ExactCapacity: "inf", Undirected: true, Id: "x"}, fixtures.Arc("07", strings.Repeat("9", 200), 0))
	whole := []byte(encode(f, rich))
	f.Add(slices.Concat[[]byte](whole, []byte{0x78, 1, 0x7b, 0x7c}, encode(f, fixtures.Grid(2, 1)))) // unknown fields, and a second piece
	for i := range whole {
		f.Add(whole[:i+1])
		f.Add(slices.Concat(whole[:i], []byte{whole[i] ^ 0x82}, whole[i+1:]))
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		raw := &rawRequest{limits: DefaultLimits(), bytes: encoded}
		for arrived := 0; arrived < len(encoded); arrived += 1 + arrived/8 {
			must(t, raw.count(encoded[:arrived]))
		}
		var rest, want balflowv1.SolveRequest
		network, err := decodeRequest(t.Context(), raw, &rest)
		if (proto.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(encoded, &want) != nil {
			if err == nil {
				t.Fatal("a malformed request was accepted")
			}
			return
		}
		if reasonOf(err) == errMalformed.reason || raw.nodes != len(want.Network.GetNodes()) || raw.arcs != len(want.Network.GetArcs()) {
			t.Fatalf("got %v with %d nodes and %d arcs for %v", err, raw.nodes, raw.arcs, &want)
		}
		if err == nil {
			wantNetwork(t, network, want.Network)
			if !proto.Equal(rest.Options, want.Options) {
				t.Fatalf("got %v, want %v", rest.Options, want.Options)
			}
		}
	})
}

func wantNetwork(t *testing.T, got *solver.Network, want *balflowv1.Network) {
	same := func(n solver.Number, double float64, twin string) bool {
		wanted := solver.Float(double)
		if twin != "" {
			wanted, _ = solver.ParseNumber(twin)
		}
		return n.String() == wanted.String()
	}
	ids := map[string]bool{}
	for v, node := range want.Nodes {
		ids[node.Id] = true
		if got.Nodes[v].ID != node.Id || !same(got.Nodes[v].Supply, node.Supply, node.ExactSupply) {
			t.Fatalf("node %d is %v, want %v", v, got.Nodes[v], node)
		}
	}
	for i, arc := range want.Arcs {
		ids[arc.Tail], ids[arc.Head] = true, true
		if a := got.Arcs[i]; got.Nodes[a.Tail].ID != arc.Tail || got.Nodes[a.Head].ID != arc.Head ||
			a.Undirected != arc.Undirected || !same(a.Capacity, arc.GetCapacity(), arc.ExactCapacity) {
			t.Fatalf("arc %d is %v, want %v", i, a, arc)
		}
	}
	if len(got.Nodes) != len(ids) || len(got.Arcs) != len(want.Arcs) {
		t.Fatalf("got %d nodes and %d arcs, want %d and %d", len(got.Nodes), len(got.Arcs), len(ids), len(want.Arcs))
	}
}

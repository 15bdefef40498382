package server

import (
	"context"
	"io"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/fixtures"
	"github.com/balflow/balflow/solver"
)

func BenchmarkDecodeMillionArcs(b *testing.B) {
	encoded := encode(b, fixtures.Grid(500, 1))
	b.SetBytes(int64(len(encoded)))
	b.ReportAllocs()
	for b.Loop() {
		_, err := decodeRequest(b.Context(), &rawRequest{limits: DefaultLimits(), bytes: encoded}, new(balflowv1.SolveRequest))
		must(b, err)
	}
}

// BenchmarkMillionArcsWithoutSolving times all that the client, the transport and the server add to a solve of
// 250,000 iterations.
func BenchmarkMillionArcsWithoutSolving(b *testing.B) {
	request, third := fixtures.Grid(500, 1), solver.Float(1.0/3)
	c := start(b, Config{}, playing(func(_ context.Context, yield func(*solver.Iteration) bool) solver.Result {
		iteration := &solver.Iteration{
			Ratio: third, FixedArcs: make([]solver.FixedArc, 4),
			Cut: &solver.Cut{Nodes: make([]int, 4), Side: solver.SideSink, Deficiency: third, Capacity: third},
		}
		for ; 4*iteration.Index < len(request.Network.Arcs); iteration.Index++ {
			for i := range 4 {
				iteration.FixedArcs[i], iteration.Cut.Nodes[i] = solver.FixedArc{Arc: 4*iteration.Index + i, Flow: third}, iteration.Index+i
			}
			if !yield(iteration) {
				break
			}
		}
		return balanced
	})).client()
	b.ReportAllocs()
	for b.Loop() {
		_, err := c.Solve(b.Context(), request)
		must(b, err)
	}
}

// BenchmarkHundredNodes has the log and the metrics on, as a daemon in service would.
func BenchmarkHundredNodes(b *testing.B) {
	request := fixtures.Grid(10, 1)
	c := start(b, Config{Logger: jsonLogger(io.Discard), Metrics: prometheus.NewRegistry()}).client()
	b.ReportAllocs()
	b.SetParallelism(2)
	b.RunParallel(func(calls *testing.PB) {
		for calls.Next() {
			if _, err := c.Solve(b.Context(), request); err != nil {
				b.Error(err)
			}
		}
	})
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "solves/s")
}

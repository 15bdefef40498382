// Package maxflow finds a maximum flow and a minimum cut, in integers of any size.
//
// Any node may supply or demand. For the textbook problem, give the source a supply and the sink a demand that
// no flow can reach.
package maxflow

import (
	"context"
	"fmt"
	"math"
	"math/big"
)

// A Network is a flow problem. Solve changes none of its numbers, so they may be shared.
type Network struct {
	// Supplies has an entry a node: the most that it may send or, if negative, receive. Nil is 0.
	Supplies []*big.Int
	Arcs     []Arc
}

// An Arc carries flow from its tail to its head, which are positions in Network.Supplies.
type Arc struct {
	Tail, Head int
	Capacity   *big.Int // nil is unlimited
	Undirected bool     // flow may also go from head to tail, and is then negative
}

// A Result is a maximum flow with the cut that proves it.
type Result struct {
	Flows []*big.Int // by arc
	// Shortfall is the supply that the flow leaves unsent.
	Shortfall *big.Int
	// SourceSide marks the smallest node set whose total supply exceeds the capacity of the arcs leaving it by
	// the shortfall. No set exceeds it by more. It marks no node when the shortfall is 0.
	SourceSide []bool
}

// Solve sends as much supply to the demands as the capacities allow.
//
// Start, if not nil, is a warm start with a flow for each arc. It need not fit the capacities or balance the
// nodes, so the answer to a similar problem will do.
func Solve(ctx context.Context, network Network, start []*big.Int) (*Result, error) {
	if err := validate(network, start); err != nil {
		return nil, err
	}
	g := newResidual(network, start)
	if err := g.drain(ctx); err != nil {
		return nil, err
	}
	result := &Result{Shortfall: new(big.Int), SourceSide: g.reachedByExcess()}
	for v := range g.excess {
		if g.excess[v].Sign() > 0 {
			result.Shortfall.Add(result.Shortfall, &g.excess[v])
		}
	}
	// What is stranded goes back to the supplies and then, in the mirror image, to the demands.
	for _, sign := range []int{1, -1} {
		if err := g.giveBack(ctx, network.Supplies, sign); err != nil {
			return nil, err
		}
		g.mirror()
	}
	result.Flows = g.flows(network)
	return result, nil
}

func validate(network Network, start []*big.Int) error {
	n := len(network.Supplies)
	if n >= math.MaxInt32 || len(network.Arcs) >= math.MaxInt32/2 {
		return fmt.Errorf("maxflow: %d nodes and %d arcs are too many", n, len(network.Arcs))
	}
	if start != nil && len(start) != len(network.Arcs) {
		return fmt.Errorf("maxflow: the start has %d flows for %d arcs", len(start), len(network.Arcs))
	}
	for i, arc := range network.Arcs {
		if arc.Tail < 0 || arc.Tail >= n || arc.Head < 0 || arc.Head >= n {
			return fmt.Errorf("maxflow: arc %d joins nodes %d and %d, but there are %d", i, arc.Tail, arc.Head, n)
		}
		if arc.Capacity != nil && arc.Capacity.Sign() < 0 {
			return fmt.Errorf("maxflow: arc %d has the negative capacity %v", i, arc.Capacity)
		}
	}
	return nil
}

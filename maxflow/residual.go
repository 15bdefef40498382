package maxflow

import (
	"context"
	"math/big"
)

// residual is a pseudoflow: it respects the capacities, but a node may hold an excess or a deficit.
// Each arc is two halves, one listed at either end.
type residual struct {
	first   []int32 // node v lists the halves first[v]:first[v+1]
	halves  []half
	room    []big.Int // by half: how much more it can carry
	excess  []big.Int // by node: supply + inflow − outflow
	forward []int32   // by arc: the half at its tail
	ceiling *big.Int  // stands in for any larger capacity; no minimum cut can afford it
}

type half struct{ to, twin int32 }

func newResidual(network Network, start []*big.Int) *residual {
	n, m := len(network.Supplies), len(network.Arcs)
	g := &residual{first: make([]int32, n+2), halves: make([]half, 2*m), forward: make([]int32, m), ceiling: big.NewInt(1)}
	for _, supply := range network.Supplies {
		if supply != nil && supply.Sign() > 0 {
			g.ceiling.Add(g.ceiling, supply)
		}
	}
	words := len(g.ceiling.Bits()) + 1
	g.room, g.excess = preallocate(2*m, words), preallocate(n, words)
	for v, supply := range network.Supplies {
		if supply != nil {
			g.excess[v].Set(supply)
		}
	}
	for _, arc := range network.Arcs {
		g.first[arc.Tail+2]++
		g.first[arc.Head+2]++
	}
	for v := range n {
		g.first[v+2] += g.first[v+1]
	}
	var amount big.Int
	for i, arc := range network.Arcs {
		out := g.first[arc.Tail+1]
		g.first[arc.Tail+1]++
		back := g.first[arc.Head+1]
		g.first[arc.Head+1]++
		g.forward[i], g.halves[out], g.halves[back] = out, half{int32(arc.Head), back}, half{int32(arc.Tail), out}
		g.room[out].Set(g.capacity(arc))
		if arc.Undirected {
			g.room[back].Set(&g.room[out])
		}
		if start != nil && start[i] != nil {
			if start[i].Sign() < 0 {
				out = back
			}
			g.push(out, amount.Abs(start[i]))
		}
	}
	return g
}

// preallocate returns zeros that share one block of memory until they outgrow their words.
func preallocate(count, words int) []big.Int {
	numbers, block := make([]big.Int, count), make([]big.Word, count*words)
	for i := range numbers {
		numbers[i].SetBits(block[i*words : i*words : (i+1)*words])
	}
	return numbers
}

func (g *residual) capacity(arc Arc) *big.Int {
	if arc.Capacity == nil || arc.Capacity.Cmp(g.ceiling) > 0 {
		return g.ceiling
	}
	return arc.Capacity
}

// push lowers amount to the room on h, and sends it.
func (g *residual) push(h int32, amount *big.Int) {
	if amount.Cmp(&g.room[h]) > 0 {
		amount.Set(&g.room[h])
	}
	to, twin := g.halves[h].to, g.halves[h].twin
	from := g.halves[twin].to
	g.room[h].Sub(&g.room[h], amount)
	g.room[twin].Add(&g.room[twin], amount)
	g.excess[from].Sub(&g.excess[from], amount)
	g.excess[to].Add(&g.excess[to], amount)
}

func (g *residual) reachedByExcess() []bool {
	reached := make([]bool, len(g.excess))
	var queue []int32
	for v := range g.excess {
		if g.excess[v].Sign() > 0 {
			reached[v], queue = true, append(queue, int32(v))
		}
	}
	for i := 0; i < len(queue); i++ {
		for h := g.first[queue[i]]; h < g.first[queue[i]+1]; h++ {
			if to := g.halves[h].to; !reached[to] && g.room[h].Sign() > 0 {
				reached[to], queue = true, append(queue, to)
			}
		}
	}
	return reached
}

// giveBack moves stranded excess to the nodes whose supply has the given sign, each up to that supply.
func (g *residual) giveBack(ctx context.Context, supplies []*big.Int, sign int) error {
	var size big.Int
	for v, reached := range g.reachedByExcess() {
		if reached && supplies[v] != nil && supplies[v].Sign() == sign {
			g.excess[v].Sub(&g.excess[v], size.Abs(supplies[v]))
			// Whatever this node now lacks is supply that it did send, and no deficit in the mirror image.
			defer g.excess[v].SetInt64(0)
		}
	}
	return g.drain(ctx)
}

// mirror reverses every arc and swaps excesses with deficits.
func (g *residual) mirror() {
	for _, h := range g.forward {
		twin := g.halves[h].twin
		g.room[h], g.room[twin] = g.room[twin], g.room[h]
	}
	for v := range g.excess {
		g.excess[v].Neg(&g.excess[v])
	}
}

// flows turns the rooms into flows in place, which ends the residual's use.
func (g *residual) flows(network Network) []*big.Int {
	flows := make([]*big.Int, len(g.forward))
	for i, h := range g.forward {
		flows[i] = g.room[h].Sub(g.capacity(network.Arcs[i]), &g.room[h])
	}
	return flows
}

package maxflow

import (
	"context"
	"math/big"
	"slices"
)

// This is Goldberg and Tarjan's push-relabel method, highest label first.
//
// A node's label never exceeds its distance to a deficit over halves with room, and n means that there is no
// path. Excess moves one label down at a time; a node that cannot pass it on raises its label. Labels only rise,
// so the method ends, after O(n²√m) steps. A breadth-first search makes the labels exact whenever relabelling
// has cost as much as one search; it also ends the climb of excess that is cut off.

type pushRelabel struct {
	*residual
	label   []int32
	current []int32 // by node: its halves before this one lead to no lower label
	active  []int32 // by label: a stack of nodes with excess, linked through next
	next    []int32
	queue   []int32
	highest int32 // no active node has a higher label
	amount  big.Int
}

const (
	none = -1
	// Discharges between two looks at the context: some microseconds to milliseconds, by the numbers' size.
	pollInterval = 1024
)

// drain moves excess to deficits until no path joins the two.
func (g *residual) drain(ctx context.Context) error {
	if !slices.ContainsFunc(g.excess, func(x big.Int) bool { return x.Sign() > 0 }) {
		return ctx.Err()
	}
	n := len(g.excess)
	p := &pushRelabel{residual: g, label: make([]int32, n), current: make([]int32, n), active: make([]int32, n), next: make([]int32, n)}
	p.relabelAll()
	for steps, work := 0, 0; p.highest >= 0; steps++ {
		if steps%pollInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if v := p.active[p.highest]; v == none {
			p.highest--
		} else {
			p.active[p.highest] = p.next[v]
			work += p.discharge(v)
		}
		if work > len(g.halves)+n {
			p.relabelAll()
			work = 0
		}
	}
	return nil
}

func (p *pushRelabel) relabelAll() {
	n := int32(len(p.label))
	p.queue, p.highest = p.queue[:0], none
	for v := range n {
		p.label[v], p.current[v], p.active[v] = n, p.first[v], none
		if p.excess[v].Sign() < 0 {
			p.label[v], p.queue = 0, append(p.queue, v)
		}
	}
	for i := 0; i < len(p.queue); i++ {
		v := p.queue[i]
		if p.excess[v].Sign() > 0 {
			p.activate(v)
		}
		for _, h := range p.halves[p.first[v]:p.first[v+1]] {
			if p.label[h.to] == n && p.room[h.twin].Sign() > 0 {
				p.label[h.to], p.queue = p.label[v]+1, append(p.queue, h.to)
			}
		}
	}
}

func (p *pushRelabel) activate(v int32) {
	label := p.label[v]
	p.next[v], p.active[label] = p.active[label], v
	p.highest = max(p.highest, label)
}

// discharge pushes v's excess down or, if some is left, relabels v. It returns the cost of relabelling.
func (p *pushRelabel) discharge(v int32) int {
	begin, end := p.first[v], p.first[v+1]
	for h := p.current[v]; h < end; h++ {
		to := p.halves[h].to
		if p.label[to] >= p.label[v] || p.room[h].Sign() == 0 {
			continue
		}
		idle := p.excess[to].Sign() <= 0
		p.push(h, p.amount.Set(&p.excess[v]))
		if idle && p.excess[to].Sign() > 0 {
			p.activate(to)
		}
		if p.excess[v].Sign() == 0 {
			p.current[v] = h
			return 0
		}
	}
	n := int32(len(p.label))
	lowest := n - 1
	for h := begin; h < end; h++ {
		if to := p.halves[h].to; to != v && p.room[h].Sign() > 0 {
			lowest = min(lowest, p.label[to])
		}
	}
	p.label[v], p.current[v] = lowest+1, begin
	if p.label[v] < n {
		p.activate(v)
	}
	return int(end-begin) + 8
}

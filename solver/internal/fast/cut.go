package fast

import (
	"github.com/balflow/balflow/solver/internal/model"
	"github.com/balflow/balflow/solver/internal/wide"
)

type provedCut struct {
	model.Cut
	level float64 // the ratio in the sweep's units
}

// fixCut fixes the edges between the two sides of the edge above v, and splits the tree there.
func (s *sweeper) fixCut(v, filled int32, level fraction) {
	if level.den.IsZero() {
		// The problem has no fatal cut, so this is made of amounts that were each too small to count.
		s.dust = level.num
		s.hang(v, s.links[v].parent, s.links[v].up)
		return
	}
	smaller, other := &s.below, &s.above
	if !smaller.exhausted() {
		smaller, other = other, smaller
	}
	s.edges = s.crossing(smaller, s.edges[:0])
	size := &s.treeSizes[s.treeOf[v]]
	if 2*len(smaller.nodes) > int(*size) {
		s.finish(other)
		smaller = other
	}
	*size -= int32(len(smaller.nodes))
	for _, arrival := range smaller.nodes {
		s.treeOf[arrival.to] = int32(len(s.treeSizes))
	}
	s.treeSizes, s.splitOff = append(s.treeSizes, int32(len(smaller.nodes))), s.splitOff+len(smaller.nodes)

	s.describe(level, smaller)
	s.share(level, filled)
	s.links[v].parent = none
}

// share divides the deficiency among the cut's edges so that the shares add up exactly, and moves them into the
// supplies.
func (s *sweeper) share(level fraction, filled int32) {
	deficiency, capacity := level.num, level.den
	for _, direction := range s.edges {
		s.status[direction], s.status[direction^1] = fixed, fixed
		slope := s.capacity[direction]
		if slope.IsZero() {
			continue
		}
		flow, tail, head := wide.Share(deficiency, slope, capacity), s.tail(direction), s.head(direction)
		deficiency, capacity = deficiency.Sub(flow), capacity.Sub(slope)
		s.supply[tail], s.supply[head] = s.supply[tail].Sub(flow), s.supply[head].Add(flow)
		if direction == filled {
			slope = wide.Int{} // as a tree edge, it was in no slope
		}
		s.transfer(tail, head, flow, slope, 0)
	}
}

// describe records the cut in the problem's own terms.
func (s *sweeper) describe(level fraction, smaller *side) {
	s.cuts = append(s.cuts, provedCut{level: level.float()})
	cut := &s.cuts[len(s.cuts)-1]
	cut.Nodes, cut.SourceSide = s.nodeSlab.Take(len(smaller.nodes)), smaller.flip == 0
	for i, arrival := range smaller.nodes {
		cut.Nodes[i] = arrival.to
	}
	deficiency, capacity := level.num.Precise(), level.den.Precise()
	ratio := deficiency.Div(capacity)
	cut.Unlimited, cut.Ratio.Float = s.unlimited, s.ratioUnit.Times(ratio)
	cut.Deficiency.Float, cut.Capacity.Float = s.flowUnit.Times(deficiency), s.capacityUnit.Times(capacity)
	arcCount := 0
	for _, direction := range s.edges {
		arcCount += len(s.arcsOf(direction >> 1))
	}
	cut.Arcs = s.arcSlab.Take(arcCount)[:0]
	for _, direction := range s.edges {
		for _, i := range s.arcsOf(direction >> 1) {
			arc, flow := &s.problem.Arcs[i], 0.0
			if _, sign := arc.Load(arc.Tail == s.tail(direction), s.unlimited); sign != 0 {
				units, _ := s.arcCapacity(i)
				flow = float64(sign) * s.flowUnit.Times(ratio.Mul(units.Precise()))
			}
			cut.Arcs = append(cut.Arcs, model.Fixed{Arc: i, Flow: model.Value{Float: flow}})
		}
	}
}

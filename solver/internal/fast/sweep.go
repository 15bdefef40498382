package fast

import (
	"context"
	"slices"

	"github.com/balflow/balflow/solver/internal/model"
)

// A sweeper works on one block at a time, and keeps its memory from one to the next.
type sweeper struct {
	ctx context.Context
	*forest
	block

	below, above side
	weightBelow  int32
	path, edges  []int32
	sample       []float64
	residual     residual
	spareBorders []border
	work         int // steps taken in this turn

	cuts     []provedCut
	trials   []rawCut // in place of cuts, on a contracted network
	nodeSlab model.Slab[int32]
	arcSlab  model.Slab[model.Fixed]
}

const (
	// A turn with cuts to show ends after this many steps, a few milliseconds.
	turnSteps = 1 << 18
	// The context is looked at after this many.
	pollSteps = 1 << 14
	// A band begins with about one edge in this many above its floor.
	bandShare = 16
)

// turn sweeps a block for a while, and returns the cuts found and the blocks that remain.
func (s *sweeper) turn(b block) (*outcome, error) {
	s.block, s.work, s.cuts = b, 0, nil
	if s.width > 0 {
		return s.contractedBand()
	}
	if !s.planted {
		s.plant(&s.block)
	}
	if s.small {
		s.cuts = make([]provedCut, 0, len(s.nodes)-len(s.treeSizes))
	}
	if s.heap == nil {
		s.beginBand()
	}
	for poll := 0; ; {
		if s.work >= poll {
			if poll = s.work + pollSteps; s.ctx.Err() != nil {
				return nil, s.ctx.Err()
			}
		}
		v := s.nextEvent()
		if v == none {
			return &outcome{cuts: s.cuts, blocks: s.endBand(s.floor)}, nil
		}
		// The first cut is handed over at once: it may be all that the caller wants.
		if len(s.cuts) > 0 && !s.small && (s.work > turnSteps || b.ceiling > infiniteLevel) {
			s.ceiling = s.cuts[len(s.cuts)-1].level.float()
			if s.scattered() {
				return &outcome{cuts: s.cuts, blocks: s.endBand(s.ceiling)}, nil
			}
			rest := s.block
			return &outcome{cuts: s.cuts, blocks: []*block{&rest}}, nil
		}
		before := s.work
		s.step(v)
		if s.debt += s.work - before; s.tooSlow() {
			if len(s.cuts) > 0 {
				s.ceiling = s.cuts[len(s.cuts)-1].level.float()
			}
			return s.contract(contraction{firstWidth, true}), nil
		}
	}
}

// beginBand chooses a floor that leaves about a set share of the edges above it, and puts those in the heap.
func (s *sweeper) beginBand() {
	const sampleSize = 256
	s.floor, s.sample = 0, s.sample[:0]
	for i := 0; i < len(s.nodes) && !s.small; i += len(s.nodes)/sampleSize + 1 {
		if level := s.fillLevel(s.nodes[i]); !level.num.IsZero() && !level.den.IsZero() {
			s.sample = append(s.sample, level.float())
		}
	}
	if slices.Sort(s.sample); len(s.sample) > 0 {
		s.floor = min(s.sample[len(s.sample)-1-len(s.sample)/bandShare], s.ceiling) * (1 - 0x1p-10)
	}
	s.fillHeap()
}

func (s *sweeper) fillHeap() {
	s.heap = make([]event, 0, len(s.nodes)/bandShare)
	for _, v := range s.nodes {
		t := &s.subtrees[v]
		if s.place[v], t.key = none, s.floor; !t.surelyFits() {
			s.schedule(v)
		}
	}
}

func (s *sweeper) endBand(ceiling float64) []*block {
	if s.ceiling = min(s.ceiling, ceiling); s.ceiling == 0 {
		return nil
	}
	return s.split(&s.block)
}

// step pivots on the edge above v, which has filled up, or else fixes the cut.
func (s *sweeper) step(v int32) {
	level := s.levels[v]
	if s.stalled++; level.less(s.level) {
		s.stalled = 0
	}
	s.level = level
	// Ordinary stalls are far shorter, even on a network of nothing but ties.
	bland := s.options.Bland || s.stalled > 16*len(s.status)
	if bland {
		v = s.leastFullEdge(v)
		level = s.fillLevel(v)
	}
	direction := s.links[v].up
	if s.subtrees[v].supply.Negative() {
		direction ^= 1
	}
	s.fill(direction)
	s.beginSearch(v, direction)
	entering := s.findRoom()
	if entering == none {
		s.fixCut(v, direction, level)
		return
	}
	if bland {
		entering = s.leastEdgeWithRoom()
	}
	s.pivot(v, entering)
}

// leastFullEdge is the first half of Bland's rule: of the edges that fill up together with the one above v, the least.
func (s *sweeper) leastFullEdge(v int32) int32 {
	for _, e := range s.heap {
		level := s.fillLevel(e.node)
		if !level.num.IsZero() && !level.less(s.level) && s.links[e.node].up < s.links[v].up {
			v = e.node
		}
	}
	s.work += len(s.heap)
	return v
}

// leastEdgeWithRoom is the second half.
func (s *sweeper) leastEdgeWithRoom() int32 {
	s.finish(&s.below)
	s.edges = slices.DeleteFunc(s.crossing(&s.below, s.edges[:0]), func(direction int32) bool { return s.status[direction] != hasRoom })
	s.work += len(s.below.nodes)
	return slices.Min(s.edges) ^ s.below.flip
}

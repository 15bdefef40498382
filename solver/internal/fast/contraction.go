package fast

import (
	"math"
	"slices"
)

// On a well-connected block the sweep's paths grow long, and it pivots many times for each cut. Such a block goes
// down by contraction instead. A band then has a floor z, and classes of nodes, at first just one. Each round
//
//  1. runs a maximum flow within z × capacity, starting from the last,
//  2. splits the classes by where excess and deficit are left,
//  3. sweeps the small network that has a node for each class, down to z, and
//  4. fixes the edges of its cuts on trial.
//
// Once the flow balances every node, the rest fits below z, which proves the cuts on trial. Until then some class
// splits in every round, since the network of the classes does fit. A band takes about five rounds.

// A contraction is what one band hands to the next. It is zero in a block that is swept.
type contraction struct {
	width float64 // a band's floor is 1 − width times its top
	blind bool    // the top may lie far below the block's ceiling
}

// Widths are not round, so that a floor is unlikely to be a level.
const (
	firstWidth = math.Pi / 200
	leastWidth = math.Pi / 4000
	mostWidth  = 1 / math.Pi
)

// These were chosen on the generated families and on public networks. Half or twice a value matters little.
const (
	leastContracted = 2000 // nodes
	fixedEdgeSteps  = 200  // what the sweep may spend on each edge that it fixes
	leastDebt       = 15
	classSteps      = 40 // what a class costs in a trial, beside its pivots
	// A band aims at trials of one step for each edge of the block, and starts again, narrower, at this many.
	mostTrialSteps = 8
	mostGrowth     = 3 // of the width, from band to band
	mostRounds     = 30
)

// tooSlow reports whether the sweep has fallen so far behind that contraction would pay: for each of the block's edges,
// by a step for each unit of its depth, and leastDebt more.
func (s *sweeper) tooSlow() bool {
	return s.large(&s.block) && !s.sweepOnly && (s.options.Contract || s.debt*len(s.links) > (leastDebt+s.depth)*len(s.nodes)*len(s.ends))
}

func (f *forest) large(b *block) bool {
	return !b.small && (len(b.nodes) > leastContracted || f.options.TinyBlocks)
}

// contract splits the block, and leaves what is large to contraction.
func (s *sweeper) contract(c contraction) *outcome {
	blocks := s.split(&s.block)
	for _, b := range blocks {
		if b.debt = 0; s.large(b) && !b.sweepOnly {
			b.contraction, b.planted = c, false
		}
	}
	return &outcome{cuts: s.cuts, blocks: blocks}
}

// sweepInstead gives up contraction for good.
func (s *sweeper) sweepInstead() *outcome {
	rest := s.block
	rest.contraction, rest.sweepOnly = contraction{}, true
	return &outcome{blocks: []*block{&rest}}
}

// contractedBand is a turn on a block that goes down by contraction.
func (s *sweeper) contractedBand() (*outcome, error) {
	if !slices.ContainsFunc(s.nodes, func(v int32) bool { return s.dust.Less(s.supply[v].Abs()) }) {
		return &outcome{}, nil
	}
	top := s.ceiling
	if s.blind {
		top = min(top, s.highestNodeLevel())
	}
	c := s.newClasses(top * (1 - s.width))
	for round := 0; ; round++ {
		if err := c.flow.drain(s.ctx); err != nil {
			return nil, err
		}
		if c.flow.balanced() {
			break
		}
		// Refinement can crawl, a few classes a round. It stands still only if rounding has hidden a cut.
		if round == mostRounds || !c.refine() {
			return s.sweepInstead(), nil
		}
		if c.trialSteps() > mostTrialSteps*len(c.flow.ends) && s.width > leastWidth && !s.options.Contract {
			c.keepFlows()
			return s.contract(contraction{s.width / 3, s.blind}), nil
		}
		if err := c.sweep(); err != nil {
			return nil, err
		}
		c.fixOnTrial()
	}
	c.keepFlows()
	if c.commit(); len(s.cuts) == 0 && s.blind {
		return s.sweepInstead(), nil
	}
	s.ceiling = min(s.ceiling, c.z)
	growth := min(max(math.Sqrt(float64(len(c.flow.ends))/float64(c.trialSteps())), 0.5), mostGrowth)
	// Where trials are dear in a narrow band too, the block is made of ties or dead ends, which suit the sweep.
	s.sweepOnly = growth < 1 && s.width < firstWidth/4 && !s.options.Contract
	return s.contract(contraction{min(max(s.width*growth, leastWidth), mostWidth), len(s.cuts) == 0}), nil
}

// trialSteps is the cost of the last trial or, before a trial, about the least that it will cost.
func (c *classes) trialSteps() int {
	steps := classSteps * c.count
	if c.trial != nil {
		steps += c.trial.work
	}
	return steps
}

// highestNodeLevel returns the level of the best cut around one node, which the block's top level is not below.
func (s *sweeper) highestNodeLevel() (highest float64) {
	for _, v := range s.nodes {
		level, flip := fraction{num: s.supply[v].Abs()}, int32(0)
		if s.supply[v].Negative() {
			flip = 1
		}
		for _, x := range s.exitsOf(v) {
			if s.status[x.direction] != fixed {
				level.den = addCapacity(level.den, s.capacity[x.direction^flip])
			}
		}
		if s.dust.Less(level.num) && !level.den.IsZero() {
			highest = max(highest, level.float())
		}
	}
	return highest
}

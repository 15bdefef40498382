// Package model has what the engines take and what they give.
package model

import (
	"cmp"
	"math"
	"math/big"
)

// A Problem is a valid network whose supplies are balanced.
type Problem struct {
	Supplies []Value
	Arcs     []Arc
	// MaxBits bounds the denominators of exact arithmetic.
	MaxBits int
}

// An Arc of capacity 0 or from a node to itself is never part of a cut.
type Arc struct {
	Tail, Head int32
	Undirected bool
	Capacity   Value
}

// Open reports whether the arc can carry flow between two nodes.
func (a *Arc) Open() bool { return a.Capacity.Float > 0 && a.Tail != a.Head }

// Unlimited reports whether the arc's capacity is infinite.
func (a *Arc) Unlimited() bool { return a.Capacity.Float > math.MaxFloat64 }

// A Level orders cuts. An engine first balances the limited arcs, with the unlimited ones free of charge. It
// then balances the unlimited arcs as if each had capacity 1, with the limited ones still free carrying nothing.
type Level struct {
	Unlimited bool
	Ratio     Value // positive
}

// Compare returns 1 if l comes before m in a stream.
func (l Level) Compare(m Level) int {
	if l.Unlimited != m.Unlimited {
		if l.Unlimited {
			return -1
		}
		return 1
	}
	if l.Ratio.Float != m.Ratio.Float || l.Ratio.Rat == nil || m.Ratio.Rat == nil {
		return cmp.Compare(l.Ratio.Float, m.Ratio.Float)
	}
	return compareFractions(l.Ratio.Rat, m.Ratio.Rat)
}

// A Cut is a critical cut of a connected part.
type Cut struct {
	Level
	Nodes                []int32 // the part's smaller side
	SourceSide           bool    // whether Nodes is the side with the surplus
	Deficiency, Capacity Value
	Arcs                 []Fixed // every free open arc between the sides
}

// Weigh sets the cut's exact capacity, and gives its arcs their flows at ratio 1.
func (c *Cut) Weigh(problem *Problem, onSourceSide func(node int32) bool) {
	var capacity Sum
	for i := range c.Arcs {
		arc := &problem.Arcs[c.Arcs[i].Arc]
		load, sign := arc.Load(onSourceSide(arc.Tail), c.Unlimited)
		if capacity.Add(load, 1); sign < 0 {
			load = load.Neg()
		}
		c.Arcs[i].Flow = load
	}
	c.Capacity = FromRat(capacity.Fraction())
}

// Saturate gives a weighed cut the exact ratio, and the flows, that take its deficiency across.
func (c *Cut) Saturate() {
	c.Ratio = FromRat(Product(c.Deficiency.Rat, new(big.Rat).Inv(c.Capacity.Rat)))
	for i := range c.Arcs {
		if flow := &c.Arcs[i].Flow; flow.Sign() != 0 {
			*flow = FromRat(Product(c.Ratio.Rat, flow.Fraction()))
		}
	}
}

// Fixed is an arc with its final flow, which is 0 unless the arc loads the cut.
type Fixed struct {
	Arc  int32
	Flow Value
}

// Load returns the capacity that the arc adds to a cut at the given kind of level, and the sign of its flow:
// 0 if it carries nothing. Outward says that its tail is on the source side.
func (a *Arc) Load(outward, unlimited bool) (capacity Value, sign int) {
	if !outward && !a.Undirected || unlimited && !a.Unlimited() {
		return Value{}, 0
	}
	capacity = a.Capacity
	if unlimited {
		capacity = Value{Float: 1}
	}
	if outward {
		return capacity, 1
	}
	return capacity, -1
}

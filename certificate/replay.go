package certificate

import (
	"errors"
	"fmt"
	"math"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// A replay fixes arcs along the stream's cuts, in its own numbers.
//
// A cut's level is its deficiency over its capacity: its ratio, or in an iteration on unlimited arcs, each of
// which counts as 1, their flow.
type replay struct {
	precision
	network *network

	residual  []fraction // each node's supply, less what the fixed arcs take away
	state     []arcState
	flows     []float64 // of the fixed arcs
	freeCount int
	listed    []bool // by node, for the cut in hand

	steps      []step
	fixedOrder []int32
	first      *balflowv1.Iteration
	topRatio   fraction // the first iteration's
	overloaded bool     // the first cut's deficiency is above its capacity beyond doubt

	onUnlimited bool
	ceiling     ceiling
	// The number of fixed arcs with a ratio above 1 lies between these, which differ only on doubles.
	surelyOverloaded, possiblyOverloaded int
}

// A step is what is kept of an iteration that has a cut.
type step struct {
	nodes []int32
	end   int // where its arcs end in fixedOrder
}

type arcState uint8

const (
	free     arcState = iota
	crossing          // free, and across the cut in hand
	fixed
)

func newReplay(n *network, exact bool) (*replay, error) {
	if n.stranded >= 0 {
		return nil, fmt.Errorf("no flow exists: supply and demand differ in the part that has node %.40q", n.ids[n.stranded])
	}
	r := &replay{
		precision: newPrecision(n, exact),
		network:   n,
		residual:  make([]fraction, len(n.ids)),
		state:     make([]arcState, len(n.arcs)),
		flows:     make([]float64, len(n.arcs)),
		freeCount: len(n.arcs),
		listed:    make([]bool, len(n.ids)),
		topRatio:  zero,
	}
	for v, supply := range n.supply {
		r.residual[v] = r.amount(supply)
	}
	return r, nil
}

// iterationCount includes a last iteration with no cut.
func (r *replay) iterationCount() int { return len(r.steps) }

func (r *replay) iterate(it *balflowv1.Iteration) error {
	if r.freeCount == 0 {
		return errors.New("every arc is fixed already")
	}
	if int(it.GetIndex()) != r.iterationCount() {
		return fmt.Errorf("iteration %d should come here", r.iterationCount())
	}
	if it.UnlimitedFlow == nil && it.GetExactUnlimitedFlow() != "" {
		return errors.New("it has exact_unlimited_flow but no unlimited_flow")
	}
	if r.first == nil {
		r.first = it
	}
	replayIteration := r.fixCut
	if it.GetCut() == nil {
		replayIteration = r.fixRest
	}
	nodes, err := replayIteration(it)
	if err != nil {
		return err
	}
	r.steps = append(r.steps, step{nodes, len(r.fixedOrder)})
	if int(it.GetFreeArcCount()) != r.freeCount {
		return fmt.Errorf("free_arc_count is %d but should be %d", it.GetFreeArcCount(), r.freeCount)
	}
	return nil
}

// fixRest replays the last iteration, which has no cut and leaves the remaining arcs idle.
func (r *replay) fixRest(it *balflowv1.Iteration) ([]int32, error) {
	if err := r.checkZero(claim{it.GetRatio(), it.GetExactRatio()}); err != nil {
		return nil, fmt.Errorf("it has no cut, and its ratio %w", err)
	}
	if it.UnlimitedFlow != nil {
		return nil, errors.New("it has unlimited_flow but no cut")
	}
	for _, claimed := range it.GetFixedArcs() {
		if err := r.take(claimed.GetArc(), free); err != nil {
			return nil, err
		}
		if err := r.checkIdle(claimed); err != nil {
			return nil, err
		}
	}
	if r.freeCount > 0 {
		return nil, fmt.Errorf("it has no cut, so it must be the last, but it leaves %d arcs free", r.freeCount)
	}
	return nil, nil
}

func (r *replay) fixCut(it *balflowv1.Iteration) ([]int32, error) {
	c, err := r.measure(it.GetCut(), it.UnlimitedFlow != nil)
	if err != nil {
		return nil, err
	}
	if r.iterationCount() == 0 && !c.onUnlimited {
		r.setBottleneck(c)
	}
	if err := r.checkCutNumbers(it.GetCut(), c); err != nil {
		return nil, err
	}
	if err := r.checkLevel(it, c); err != nil {
		return nil, err
	}
	for _, claimed := range it.GetFixedArcs() {
		if err := r.take(claimed.GetArc(), crossing); err != nil {
			return nil, err
		}
		if err := r.send(claimed, c); err != nil {
			return nil, err
		}
	}
	for _, i := range c.arcs {
		if r.state[i] != fixed {
			return nil, fmt.Errorf("%s crosses the cut but is not fixed", r.network.arcName(i))
		}
	}
	for _, v := range c.nodes {
		r.listed[v] = false
	}
	return c.nodes, nil
}

func (r *replay) setBottleneck(c *cut) {
	r.topRatio, r.maxRatio = c.level, c.nearestLevel
	r.overloaded = r.sign(c.deficiency.minus(c.capacity)) > 0
}

// take fixes an arc that must be in the given state.
func (r *replay) take(i int32, want arcState) error {
	switch {
	case i < 0 || int(i) >= len(r.state):
		return fmt.Errorf("it fixes arc %d, but the network has %d arcs", i, len(r.state))
	case r.state[i] == fixed:
		return fmt.Errorf("%s is fixed a second time", r.network.arcName(i))
	case r.state[i] != want:
		return fmt.Errorf("%s is fixed, but is not an open arc across the cut", r.network.arcName(i))
	}
	r.state[i] = fixed
	r.freeCount--
	r.fixedOrder = append(r.fixedOrder, i)
	return nil
}

func (r *replay) checkIdle(claimed *balflowv1.FixedArc) error {
	return r.aboutFlow(claimed, r.checkZero(claim{claimed.GetFlow(), claimed.GetExactFlow()}))
}

func (r *replay) aboutFlow(claimed *balflowv1.FixedArc, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the flow on %s %w", r.network.arcName(claimed.GetArc()), err)
}

// send gives an arc across the cut its share, and moves that into the supplies.
func (r *replay) send(claimed *balflowv1.FixedArc, c *cut) error {
	i := claimed.GetArc()
	a := r.network.arcs[i]
	direction := c.direction(a, r.listed)
	if direction == 0 || a.unlimited() != c.onUnlimited {
		return r.checkIdle(claimed)
	}
	if claimed.GetFlow()*float64(direction) < 0 {
		return fmt.Errorf("the flow on %s is %v, which enters the source side", r.network.arcName(i), claimed.GetFlow())
	}
	flow := r.flow(c.level, r.weight(i))
	if direction < 0 {
		flow = flow.neg()
	}
	r.residual[a.tail] = r.residual[a.tail].minus(flow)
	r.residual[a.head] = r.residual[a.head].plus(flow)
	r.flows[i] = flow.float()
	return r.aboutFlow(claimed, r.check(claim{claimed.GetFlow(), claimed.GetExactFlow()}, flow, r.flows[i], r.flowError(r.flows[i], 1)))
}

// weight is what an arc adds to the capacity of a cut that it carries.
func (r *replay) weight(i int32) fraction {
	if r.network.arcs[i].unlimited() {
		return r.amount(one)
	}
	return r.amount(r.network.capacity(i))
}

// A cut is one of the stream's cuts, with the numbers that the replay finds for it.
type cut struct {
	side
	onUnlimited                 bool
	arcs                        []int32 // the free open arcs across it
	carriers                    int     // how many of those get a flow
	widest                      float64 // the largest weight of a carrier
	deficiency, capacity, level fraction
	nearestLevel                float64
}

// measure flags the cut's nodes as listed and its arcs as crossing.
func (r *replay) measure(claimed *balflowv1.Cut, onUnlimited bool) (*cut, error) {
	s, err := r.network.readWholeSide(claimed, r.listed)
	if err != nil {
		return nil, err
	}
	c := &cut{side: s, onUnlimited: onUnlimited, capacity: zero}
	for _, v := range s.nodes {
		for _, i := range r.network.arcsAt(v) {
			if r.state[i] == free && !r.listed[r.network.arcs[i].other(v)] {
				r.state[i] = crossing
				c.arcs = append(c.arcs, i)
			}
		}
	}
	for _, i := range c.arcs {
		switch a := r.network.arcs[i]; {
		case s.direction(a, r.listed) == 0 || onUnlimited && !a.unlimited():
		case a.unlimited() && !onUnlimited:
			return nil, fmt.Errorf("the cut is not critical: the unlimited %s leaves it", r.network.arcName(i))
		default:
			c.carriers++
			c.capacity = c.capacity.plus(r.weight(i))
			c.widest = math.Max(c.widest, a.capacity)
		}
	}
	if c.carriers == 0 {
		return nil, errors.New("no free arc can carry flow across the cut")
	}
	if onUnlimited {
		c.widest = 1
	}
	c.deficiency, c.capacity = r.amount(s.deficiency(r.residual)), r.amount(c.capacity)
	c.level = r.level(c.deficiency, c.capacity)
	c.nearestLevel = c.level.float()
	return c, nil
}

func (r *replay) checkCutNumbers(claimed *balflowv1.Cut, c *cut) error {
	if claimed.GetContinued() {
		return errors.New("the cut has `continued` set, which only a fatal cut may have")
	}
	deficiency, capacity := c.deficiency.float(), c.capacity.float()
	err := r.check(claim{claimed.GetDeficiency(), claimed.GetExactDeficiency()}, c.deficiency, deficiency, r.flowError(deficiency, c.carriers))
	if err != nil {
		return fmt.Errorf("the cut's deficiency %w", err)
	}
	if err := r.check(claim{claimed.GetCapacity(), claimed.GetExactCapacity()}, c.capacity, capacity, relativeError*capacity); err != nil {
		return fmt.Errorf("the cut's capacity %w", err)
	}
	return nil
}

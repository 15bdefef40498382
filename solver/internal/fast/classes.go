package fast

import (
	"iter"
	"slices"

	"github.com/balflow/balflow/solver/internal/model"
	"github.com/balflow/balflow/solver/internal/wide"
)

// classes is the state of one band of contraction. Its nodes, edges and directions have the residual's numbers.
type classes struct {
	real  *sweeper
	z     float64
	flow  *residual
	edges []int32 // the network's number for each edge

	classOf []int32
	count   int
	between []int32 // the edges between classes

	trial   *sweeper // on the network of the classes, whose arcs are directions between them
	members []int32  // the nodes, class by class
}

func (s *sweeper) newClasses(z float64) *classes {
	c := &classes{real: s, z: z, flow: &s.residual, edges: s.bandEdges[:0], classOf: make([]int32, len(s.nodes)), count: 1}
	supply, ends := make([]wide.Int, len(s.nodes)), c.flow.ends[:0]
	for i, v := range s.nodes {
		s.place[v], supply[i] = int32(i), s.supply[v]
	}
	for i, v := range s.nodes {
		for _, x := range s.exitsOf(v) {
			if x.direction&1 == 0 && s.status[x.direction] != fixed {
				c.edges, ends = append(c.edges, x.direction>>1), append(ends, [2]int32{int32(i), s.place[x.to]})
			}
		}
	}
	s.bandEdges = c.edges
	c.flow.reset(supply, ends, s.block.dust)
	flows := s.warmFlows()
	for e, realEdge := range c.edges {
		c.free(int32(e), flows[realEdge])
	}
	return c
}

func (c *classes) keepFlows() {
	flows := c.real.warmFlows()
	for e, realEdge := range c.edges {
		flows[realEdge] = c.flow.on(int32(e))
	}
}

func (c *classes) realDirection(direction int32) int32 { return 2*c.edges[direction>>1] | direction&1 }

func (c *classes) capacity(direction int32) wide.Int {
	return c.real.capacity[c.realDirection(direction)]
}

// free lets an edge carry up to z × capacity.
func (c *classes) free(e int32, flow wide.Int) {
	limit := func(capacity wide.Int) wide.Int {
		if capacity == infinite || capacity.IsZero() {
			return capacity
		}
		return capacity.Scale(c.z, infinite)
	}
	c.flow.set(e, flow, limit(c.capacity(2*e+1)).Neg(), limit(c.capacity(2*e)))
}

// refine splits each class into connected sets of nodes that are on one side of every minimum cut found. It
// reports whether any class did split.
func (c *classes) refine() bool {
	key := c.flow.sides()
	for v, class := range c.classOf {
		key[v] += sideCount * class
	}
	sets := model.NewSets(len(key))
	c.between = c.between[:0]
	for e, ends := range c.flow.ends {
		if key[ends[0]] == key[ends[1]] {
			sets.Join(ends[0], ends[1])
		} else {
			c.between = append(c.between, int32(e))
		}
	}
	before := c.count
	c.classOf, c.count = sets.Number()
	return c.count > before
}

// contracted returns the network that has a node for each class.
func (c *classes) contracted() *network {
	arcEnds := make([][2]int32, len(c.between))
	for i, e := range c.between {
		u, v := c.classOf[c.flow.ends[e][0]], c.classOf[c.flow.ends[e][1]]
		arcEnds[i] = [2]int32{min(u, v), max(u, v)}
	}
	g := &network{graph: newGraph(c.count, arcEnds), supply: make([]wide.Int, c.count), dust: c.real.block.dust}
	for i, v := range c.real.nodes {
		g.supply[c.classOf[i]] = g.supply[c.classOf[i]].Add(c.real.supply[v])
	}
	g.capacity = make([]wide.Int, 2*len(g.ends))
	for e, ends := range g.ends {
		arcs := g.arcsOf(int32(e))
		for i, at := range arcs {
			direction := 2 * c.between[at]
			if c.classOf[c.flow.ends[direction>>1][0]] != ends[0] {
				direction++
			}
			arcs[i] = direction
			g.capacity[2*e] = addCapacity(g.capacity[2*e], c.capacity(direction))
			g.capacity[2*e+1] = addCapacity(g.capacity[2*e+1], c.capacity(direction^1))
		}
	}
	return g
}

// sweep finds the cuts between classes above z. If the first is higher than the band's top was thought to be,
// the floor rises with it.
func (c *classes) sweep() error {
	f := newForest(c.contracted(), c.real.options)
	f.firstMember, c.members = groupBy(c.classOf, c.count)
	t := &sweeper{forest: f, block: *f.whole()}
	// Trees that grow from the largest class are shallow.
	largest := slices.MaxFunc(t.nodes, func(u, v int32) int { return int(f.sizeOf(u) - f.sizeOf(v)) })
	t.nodes[0], t.nodes[largest] = largest, 0
	t.plant(&t.block)
	c.trial, t.floor = t, c.z
	t.fillHeap()
	for v := t.nextEvent(); v != none; v = t.nextEvent() {
		if err := c.real.ctx.Err(); err != nil {
			return err
		}
		if t.step(v); len(t.trials) == 1 {
			t.floor = max(t.floor, min(t.trials[0].level.float(), c.real.ceiling)*(1-c.real.width))
		}
	}
	return nil
}

// directionsOf yields the directions that a cut of the trial stands for.
func (c *classes) directionsOf(cut *rawCut) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, merged := range cut.directions {
			for _, direction := range c.trial.arcsOf(merged >> 1) {
				if !yield(direction ^ (merged & 1)) {
					return
				}
			}
		}
	}
}

// fixOnTrial holds the edges of the trial's cuts at their flows, and frees those of earlier trials.
func (c *classes) fixOnTrial() {
	t := c.trial
	if t.floor > c.z {
		c.z = t.floor
		for e := range int32(len(c.edges)) {
			c.free(e, c.flow.on(e))
		}
	}
	for merged := range int32(len(t.ends)) {
		for _, direction := range t.arcsOf(merged) {
			if e := direction >> 1; t.status[2*merged] != fixed && c.flow.held(e) {
				c.free(e, c.flow.on(e))
			}
		}
	}
	for i := range t.trials {
		cut := &t.trials[i]
		for direction := range c.directionsOf(cut) {
			var flow wide.Int
			if capacity := c.capacity(direction); !capacity.IsZero() {
				flow = wide.Share(cut.level.num, capacity, cut.level.den)
			}
			if direction&1 == 1 {
				flow = flow.Neg()
			}
			c.flow.set(direction>>1, flow, flow, flow)
		}
	}
}

// commit fixes the trial's cuts in the network.
func (c *classes) commit() {
	s, t := c.real, c.trial
	if t == nil {
		return
	}
	s.cuts = make([]provedCut, 0, len(t.trials))
	for i := range t.trials {
		cut := &t.trials[i]
		nodes := s.nodeSlab.Take(int(t.size(cut.nodes)))[:0]
		for _, class := range cut.nodes {
			for _, member := range c.members[t.firstMember[class]:t.firstMember[class+1]] {
				nodes = append(nodes, s.nodes[member])
			}
		}
		s.edges = s.edges[:0]
		for direction := range c.directionsOf(cut) {
			s.fixEdge(2*c.edges[direction>>1], c.flow.on(direction>>1))
			s.edges = append(s.edges, c.realDirection(direction))
		}
		s.separate(nodes)
		s.describe(rawCut{cut.level, nodes, cut.sourceSide, s.edges})
	}
}

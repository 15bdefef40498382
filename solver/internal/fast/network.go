package fast

import (
	"math/big"
	"math/bits"

	"github.com/balflow/balflow/solver/internal/model"
	"github.com/balflow/balflow/solver/internal/wide"
)

// network is the problem in integers, with all the open arcs between two nodes merged into one edge. Edge e has
// the directions 2e, from ends[e][0] to ends[e][1], and 2e+1.
type network struct {
	problem *model.Problem

	ends      [][2]int32 // by edge, the lesser node first
	firstArc  []int32    // edge e merges arcs[firstArc[e]:firstArc[e+1]]
	arcs      []int32
	firstExit []int32 // node v has exits[firstExit[v]:firstExit[v+1]]
	exits     []exit

	supply   []wide.Int // by node, with the flows of the fixed edges moved in
	capacity []wide.Int // by direction
	dust     wide.Int   // more than rounding can leave on any set of nodes

	unlimited                         bool // the second stage is running
	supplyScale, capacityScale        *scale
	flowUnit, capacityUnit, ratioUnit wide.Unit
	leastCapacity                     float64 // of an arc, in units
	capacityRounded                   bool
}

// An exit is a way out of a node.
type exit struct{ to, direction int32 }

const none = -1

// infinite is the capacity of an unlimited direction. All other capacities sum to less than 2^capacityBits.
var infinite = wide.Power2(125)

const capacityBits = 123

func addCapacity(x, y wide.Int) wide.Int { return wide.Min(x.Add(y), infinite) }

func newNetwork(problem *model.Problem) *network {
	g := &network{problem: problem, supply: make([]wide.Int, len(problem.Supplies))}
	g.mergeArcs()
	g.listExits()
	g.setSupplies()
	g.capacity = make([]wide.Int, 2*len(g.ends))
	return g
}

func (g *network) arcsOf(e int32) []int32 { return g.arcs[g.firstArc[e]:g.firstArc[e+1]] }

func (g *network) exitsOf(v int32) []exit { return g.exits[g.firstExit[v]:g.firstExit[v+1]] }

func (g *network) tail(direction int32) int32 { return g.ends[direction>>1][direction&1] }

func (g *network) head(direction int32) int32 { return g.tail(direction ^ 1) }

// mergeArcs numbers the edges by their lesser node, so that neighbours in the input are neighbours in memory.
func (g *network) mergeArcs() {
	arcs, n := g.problem.Arcs, len(g.supply)
	first := make([]int32, n+2)
	for i := range arcs {
		if arcs[i].Open() {
			first[min(arcs[i].Tail, arcs[i].Head)+2]++
		}
	}
	for v := range n {
		first[v+2] += first[v+1]
	}
	g.arcs = make([]int32, first[n+1])
	greater := make([]int32, len(g.arcs))
	for i := range arcs {
		if arc := &arcs[i]; arc.Open() {
			at := &first[min(arc.Tail, arc.Head)+1]
			g.arcs[*at], greater[*at] = int32(i), max(arc.Tail, arc.Head)
			*at++
		}
	}

	// edgeOf takes the place of greater, entry by entry.
	edgeOf, lastEdge := greater, make([]int32, n) // lastEdge[v] − 1 is the newest edge to v
	g.ends = make([][2]int32, 0, len(g.arcs))
	for u := range int32(n) {
		oldEdges := int32(len(g.ends))
		for i := first[u]; i < first[u+1]; i++ {
			v := greater[i]
			if lastEdge[v] <= oldEdges {
				g.ends = append(g.ends, [2]int32{u, v})
				lastEdge[v] = int32(len(g.ends))
			}
			edgeOf[i] = lastEdge[v] - 1
		}
	}
	var order []int32
	g.firstArc, order = groupBy(edgeOf, len(g.ends))
	for i, at := range order {
		order[i] = g.arcs[at]
	}
	g.arcs = order
}

// groupBy sorts positions by their key: those with key k are members[first[k]:first[k+1]], in order.
func groupBy(keys []int32, keyCount int) (first, members []int32) {
	first, members = make([]int32, keyCount+2), make([]int32, len(keys))
	for _, key := range keys {
		first[key+2]++
	}
	for key := range keyCount {
		first[key+2] += first[key+1]
	}
	for i, key := range keys {
		members[first[key+1]] = int32(i)
		first[key+1]++
	}
	return first[:keyCount+1], members
}

func (g *network) listExits() {
	n := len(g.supply)
	first, exits := make([]int32, n+2), make([]exit, 2*len(g.ends))
	for _, ends := range g.ends {
		first[ends[0]+2]++
		first[ends[1]+2]++
	}
	for v := range n {
		first[v+2] += first[v+1]
	}
	for e, ends := range g.ends {
		u, v := ends[0], ends[1]
		exits[first[u+1]], exits[first[v+1]] = exit{v, int32(2 * e)}, exit{u, int32(2*e + 1)}
		first[u+1]++
		first[v+1]++
	}
	g.firstExit, g.exits = first[:n+1], exits
}

// setSupplies leaves room for a flow that enters one set of nodes again and again.
func (g *network) setSupplies() {
	supplies := g.problem.Supplies
	g.supplyScale = newScale(len(supplies), func(v int) model.Value { return supplies[v] }, 125-bits.Len(uint(len(supplies)/4)))
	g.flowUnit = wide.NewUnit(new(big.Rat).Inv(g.supplyScale.factor))
	for v, supply := range supplies {
		g.supply[v], _ = g.supplyScale.integer(supply)
	}
	// Each supply and each edge's flow is rounded once. A cut passes error on, but does not add to it.
	g.dust = wide.FromInt64(int64(4 * (len(supplies) + len(g.ends))))
}

// load returns an arc's capacity in the current stage, with infinity as 0.
func (g *network) load(i int) model.Value {
	arc := &g.problem.Arcs[i]
	if !arc.Open() || arc.Unlimited() && !g.unlimited {
		return model.Value{}
	}
	capacity, _ := arc.Load(true, g.unlimited)
	return capacity
}

func (g *network) setCapacities(unlimited bool) {
	g.unlimited = unlimited
	g.capacityScale = newScale(len(g.problem.Arcs), g.load, capacityBits-1) // an undirected arc counts twice
	g.capacityUnit = wide.NewUnit(new(big.Rat).Inv(g.capacityScale.factor))
	g.ratioUnit = wide.NewUnit(new(big.Rat).Quo(g.capacityScale.factor, g.supplyScale.factor))
	g.leastCapacity, g.capacityRounded = infinite.Float(), false
	clear(g.capacity)
	for e, ends := range g.ends {
		for _, i := range g.arcs[g.firstArc[e]:g.firstArc[e+1]] {
			arc, capacity := &g.problem.Arcs[i], infinite
			if unlimited && !arc.Unlimited() {
				continue
			}
			if unlimited || !arc.Unlimited() {
				var rounded bool
				capacity, rounded = g.arcCapacity(i)
				g.capacityRounded = g.capacityRounded || rounded
				g.leastCapacity = min(g.leastCapacity, capacity.Float())
			}
			direction := 2 * e
			if arc.Tail != ends[0] {
				direction++
			}
			g.capacity[direction] = addCapacity(g.capacity[direction], capacity)
			if arc.Undirected {
				g.capacity[direction^1] = addCapacity(g.capacity[direction^1], capacity)
			}
		}
	}
}

// arcCapacity rounds up, so that an open arc stays open.
func (g *network) arcCapacity(i int32) (capacity wide.Int, rounded bool) {
	if capacity, rounded = g.capacityScale.integer(g.load(int(i))); rounded {
		capacity = capacity.Add(wide.FromInt64(1))
	}
	return capacity, rounded
}

// precise reports whether rounding leaves every ratio well within 1e-9 of the highest level.
func (g *network) precise(highest float64) bool {
	const tolerance = 4e-10
	if g.capacityRounded && float64(len(g.arcs)) > 1e-3*tolerance*g.leastCapacity {
		return false
	}
	return g.dust.Float() <= tolerance*highest*g.leastCapacity
}

package fast

// A graph has all the arcs between two nodes merged into one edge. Edge e has the directions 2e, from ends[e][0]
// to ends[e][1], and 2e+1.
type graph struct {
	ends      [][2]int32 // by edge, the lesser node first
	firstArc  []int32    // edge e merges arcs[firstArc[e]:firstArc[e+1]]
	arcs      []int32
	firstExit []int32 // node v has exits[firstExit[v]:firstExit[v+1]]
	exits     []exit
}

// An exit is a way out of a node.
type exit struct{ to, direction int32 }

const none = -1

// newGraph takes the ends of each arc, the lesser first, and leaves out loops. It keeps arcEnds for its own use.
func newGraph(nodeCount int, arcEnds [][2]int32) graph {
	var g graph
	g.mergeArcs(nodeCount, arcEnds)
	g.listExits(nodeCount)
	return g
}

func (g *graph) arcsOf(e int32) []int32 { return g.arcs[g.firstArc[e]:g.firstArc[e+1]] }

func (g *graph) exitsOf(v int32) []exit { return g.exits[g.firstExit[v]:g.firstExit[v+1]] }

func (g *graph) tail(direction int32) int32 { return g.ends[direction>>1][direction&1] }

func (g *graph) head(direction int32) int32 { return g.tail(direction ^ 1) }

// mergeArcs numbers the edges by their lesser node, so that neighbours in the input are neighbours in memory.
func (g *graph) mergeArcs(n int, arcEnds [][2]int32) {
	first := make([]int32, n+2)
	for _, ends := range arcEnds {
		if ends[0] != ends[1] {
			first[ends[0]+2]++
		}
	}
	for v := range n {
		first[v+2] += first[v+1]
	}
	g.arcs = make([]int32, first[n+1])
	greater := make([]int32, len(g.arcs))
	for i, ends := range arcEnds {
		if ends[0] != ends[1] {
			at := &first[ends[0]+1]
			g.arcs[*at], greater[*at] = int32(i), ends[1]
			*at++
		}
	}

	// edgeOf takes the place of greater, entry by entry, and the edges take that of the arcs.
	edgeOf, lastEdge := greater, make([]int32, n) // lastEdge[v] − 1 is the newest edge to v
	g.ends = arcEnds[:0]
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

func (g *graph) listExits(n int) {
	first, exits := zeros(g.firstExit, n+2), zeros(g.exits, 2*len(g.ends))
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

// zeros returns n of them, in the memory of old if that is large enough.
func zeros[T any](old []T, n int) []T { return append(old[:0], make([]T, n)...) }

package certificate

import (
	"errors"
	"fmt"
	"math"
	"strings"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// A network is the request with its nodes numbered and its numbers read.
type network struct {
	ids    []string
	index  map[string]int32
	supply []fraction
	arcs   []arc
	twins  map[int32]fraction // the finite capacities that were given as text, by arc

	// The open arcs at node v are incident[first[v]:first[v+1]].
	first, incident []int32

	totalSupply float64 // after balancing
	stranded    int32   // a node whose part has a total other than 0 after balancing, or -1
}

type arc struct {
	tail, head int32
	capacity   float64
	undirected bool
}

func (a arc) open() bool      { return a.capacity > 0 && a.tail != a.head }
func (a arc) unlimited() bool { return math.IsInf(a.capacity, 1) }

// other returns the end of the arc that is not v.
func (a arc) other(v int32) int32 { return a.tail ^ a.head ^ v }

func readNetwork(source *balflowv1.Network) (*network, error) {
	n := &network{
		index: make(map[string]int32, len(source.GetNodes())),
		arcs:  make([]arc, len(source.GetArcs())),
		twins: map[int32]fraction{},
	}
	for i, node := range source.GetNodes() {
		if node.GetId() == "" || n.node(node.GetId()) != int32(i) {
			return nil, fmt.Errorf("node %d has the id %q, which is empty or used before", i, node.GetId())
		}
		var err error
		if n.supply[i], _, err = readNumber(node.GetSupply(), node.GetSupply() != 0, node.GetExactSupply()); err != nil {
			return nil, fmt.Errorf("the supply of node %q: %w", node.GetId(), err)
		}
	}
	for i, a := range source.GetArcs() {
		if err := n.readArc(int32(i), a); err != nil {
			return nil, fmt.Errorf("%s: %w", n.arcName(int32(i)), err)
		}
	}
	n.listIncidentArcs()
	return n, nil
}

// node returns the number of the node with this id, which it adds if it is new.
func (n *network) node(id string) int32 {
	v, known := n.index[id]
	if !known {
		v = int32(len(n.ids))
		n.index[id] = v
		n.ids = append(n.ids, id)
		n.supply = append(n.supply, zero)
	}
	return v
}

func (n *network) readArc(i int32, source *balflowv1.Arc) (err error) {
	a := &n.arcs[i]
	*a = arc{n.node(source.GetTail()), n.node(source.GetHead()), source.GetCapacity(), source.GetUndirected()}
	twin := source.GetExactCapacity()
	switch word := strings.ToLower(strings.TrimPrefix(twin, "+")); {
	case source.GetTail() == "" || source.GetHead() == "":
		return errors.New("an end has no id")
	case twin == "" && source.Capacity == nil:
		return errors.New("it has no capacity")
	case (word == "inf" || word == "infinity") && (source.Capacity == nil || a.unlimited()):
		a.capacity = math.Inf(1)
	case twin != "":
		if n.twins[i], a.capacity, err = readNumber(a.capacity, source.Capacity != nil, twin); err != nil {
			return fmt.Errorf("its capacity: %w", err)
		}
	}
	if !(a.capacity >= 0) {
		return fmt.Errorf("its capacity is %v", a.capacity)
	}
	return nil
}

// readNumber returns the finite value of a double and its twin, and the double nearest to that.
func readNumber(double float64, hasDouble bool, twin string) (fraction, float64, error) {
	if twin == "" {
		if math.IsInf(double, 0) || math.IsNaN(double) {
			return zero, 0, fmt.Errorf("%v is not a finite number", double)
		}
		return shortestDecimal(double), double, nil
	}
	x, err := parseFraction(twin)
	nearest := x.float()
	switch {
	case err != nil:
	case math.IsInf(nearest, 0) || nearest == 0 && x.sign() != 0:
		err = fmt.Errorf("%.40q is beyond the range of a double", twin)
	case hasDouble && double != nearest:
		err = fmt.Errorf("%v and its twin %.40q differ", double, twin)
	}
	return x, nearest, err
}

func (n *network) listIncidentArcs() {
	n.first = make([]int32, len(n.ids)+1)
	for _, a := range n.arcs {
		if a.open() {
			n.first[a.tail]++
			n.first[a.head]++
		}
	}
	for v := range n.ids {
		n.first[v+1] += n.first[v]
	}
	n.incident = make([]int32, n.first[len(n.ids)])
	for i, a := range n.arcs {
		if a.open() {
			for _, v := range [...]int32{a.tail, a.head} {
				n.first[v]--
				n.incident[n.first[v]] = int32(i)
			}
		}
	}
}

func (n *network) arcsAt(v int32) []int32 { return n.incident[n.first[v]:n.first[v+1]] }

// capacity returns the exact capacity of a limited arc.
func (n *network) capacity(i int32) fraction {
	if twin, ok := n.twins[i]; ok {
		return twin
	}
	return shortestDecimal(n.arcs[i].capacity)
}

func (n *network) arcName(i int32) string {
	return fmt.Sprintf("arc %d (%.40q to %.40q)", i, n.ids[n.arcs[i].tail], n.ids[n.arcs[i].head])
}

// A side is the listed side of a cut.
type side struct {
	nodes    []int32
	isSource bool
}

// readSide looks up a cut's nodes and flags them in listed, which the caller clears.
func (n *network) readSide(cut *balflowv1.Cut, listed []bool) (side, error) {
	s := side{make([]int32, len(cut.GetNodes())), cut.GetSide() == balflowv1.Side_SIDE_SOURCE}
	if !s.isSource && cut.GetSide() != balflowv1.Side_SIDE_SINK {
		return s, errors.New("the cut does not say which side it lists")
	}
	for i, id := range cut.GetNodes() {
		v, known := n.index[id]
		if !known {
			return s, fmt.Errorf("the cut lists %.40q, which is not a node", id)
		}
		if listed[v] {
			return s, fmt.Errorf("the cut lists %.40q twice", id)
		}
		listed[v], s.nodes[i] = true, v
	}
	return s, nil
}

// readWholeSide is readSide for a list that may not be cut short.
func (n *network) readWholeSide(cut *balflowv1.Cut, listed []bool) (side, error) {
	if int(cut.GetNodeCount()) != len(cut.GetNodes()) {
		return side{}, fmt.Errorf("the cut lists %d nodes, but its node_count is %d", len(cut.GetNodes()), cut.GetNodeCount())
	}
	return n.readSide(cut, listed)
}

// deficiency returns what must cross the cut for the listed side to balance.
func (s side) deficiency(supply []fraction) fraction {
	total := zero
	for _, v := range s.nodes {
		total = total.plus(supply[v])
	}
	if s.isSource {
		return total
	}
	return total.neg()
}

// direction tells how an arc across the cut can leave the source side: 1 forward, -1 backward, 0 not at all.
func (s side) direction(a arc, listed []bool) int8 {
	switch {
	case listed[a.tail] == s.isSource:
		return 1
	case a.undirected:
		return -1
	}
	return 0
}

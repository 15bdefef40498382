package solver

// A Network has nodes that produce or consume one commodity, and arcs that carry it.
type Network struct {
	Nodes []Node
	Arcs  []Arc
}

// A Node produces its supply, or consumes it if that is negative.
type Node struct {
	ID     string // used in messages only
	Supply Number
}

// An Arc carries flow from its tail to its head. Parallel arcs and loops are allowed.
type Arc struct {
	Tail, Head int    // positions in Network.Nodes
	Capacity   Number // 0 closes the arc and +Inf makes it unlimited
	Undirected bool   // flow may also go from head to tail, and is then negative
}

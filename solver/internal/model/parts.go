package model

// Sets is a union-find structure in which a set's root is its least member.
type Sets []int32

// NewSets returns n sets of one member each.
func NewSets(n int) Sets {
	sets := make(Sets, n)
	for i := range sets {
		sets[i] = int32(i)
	}
	return sets
}

// Find returns the root of v's set.
func (s Sets) Find(v int32) int32 {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

// Join unites the sets of u and v.
func (s Sets) Join(u, v int32) {
	u, v = s.Find(u), s.Find(v)
	s[max(u, v)] = min(u, v)
}

// Number ends the structure's use: it returns each member's set as a number from 0, and how many sets there are.
func (s Sets) Number() (setOf []int32, count int) {
	for v, parent := range s {
		if int(parent) == v {
			s[v] = int32(count)
			count++
		} else {
			s[v] = s[parent]
		}
	}
	return s, count
}

// Parts numbers the sets of nodes that open arcs join, whatever their direction.
func (p *Problem) Parts() (partOf []int32, count int) {
	sets := NewSets(len(p.Supplies))
	for i := range p.Arcs {
		if arc := &p.Arcs[i]; arc.Open() {
			sets.Join(arc.Tail, arc.Head)
		}
	}
	return sets.Number()
}

// A Part is a piece of a larger problem, with the names that its nodes and arcs have there.
type Part struct {
	Problem
	NodeNames, ArcNames []int32
}

// Whole returns p as a part of itself.
func (p *Problem) Whole() *Part {
	return &Part{Problem: *p, NodeNames: NewSets(len(p.Supplies)), ArcNames: NewSets(len(p.Arcs))}
}

// Split returns the connected parts, of two nodes or more, that are left once the arcs of the cuts are fixed.
func (p *Part) Split(cuts []*Cut) []*Part {
	rest := Problem{Supplies: append([]Value(nil), p.Supplies...), Arcs: append([]Arc(nil), p.Arcs...)}
	sums := map[int32]*Sum{}
	supplyOf := func(v int32) *Sum {
		if sums[v] == nil {
			sums[v] = new(Sum)
			sums[v].Add(rest.Supplies[v], 1)
		}
		return sums[v]
	}
	for _, cut := range cuts {
		for _, f := range cut.Arcs {
			arc := &rest.Arcs[f.Arc]
			arc.Capacity = Value{}
			supplyOf(arc.Tail).Add(f.Flow, -1)
			supplyOf(arc.Head).Add(f.Flow, 1)
		}
	}
	for v, sum := range sums {
		rest.Supplies[v] = FromRat(sum.Fraction())
	}

	partOf, count := rest.Parts()
	parts, local := make([]*Part, count), make([]int32, len(partOf))
	var kept []*Part
	for _, arc := range rest.Arcs {
		if id := partOf[arc.Tail]; arc.Open() && parts[id] == nil {
			parts[id] = &Part{Problem: Problem{MaxBits: p.MaxBits}}
			kept = append(kept, parts[id])
		}
	}
	for v, id := range partOf {
		if part := parts[id]; part != nil {
			local[v] = int32(len(part.Supplies))
			part.Supplies, part.NodeNames = append(part.Supplies, rest.Supplies[v]), append(part.NodeNames, p.NodeNames[v])
		}
	}
	for i, arc := range rest.Arcs {
		if part := parts[partOf[arc.Tail]]; arc.Open() {
			arc.Tail, arc.Head = local[arc.Tail], local[arc.Head]
			part.Arcs, part.ArcNames = append(part.Arcs, arc), append(part.ArcNames, p.ArcNames[i])
		}
	}
	return kept
}

// Rename changes a cut of p, in place, into a cut of the larger problem.
func (p *Part) Rename(cut *Cut) *Cut {
	for i, v := range cut.Nodes {
		cut.Nodes[i] = p.NodeNames[v]
	}
	for i := range cut.Arcs {
		cut.Arcs[i].Arc = p.ArcNames[cut.Arcs[i].Arc]
	}
	return cut
}

// SmallerSide lists the nodes that sourceSide marks or, if they are fewer, the others.
func SmallerSide(sourceSide []bool) (nodes []int32, isSource bool) {
	marked := 0
	for _, in := range sourceSide {
		if in {
			marked++
		}
	}
	isSource = 2*marked <= len(sourceSide)
	for v, in := range sourceSide {
		if in == isSource {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes, isSource
}

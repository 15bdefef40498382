package reference

import (
	"context"
	"math"
	"math/big"

	"github.com/balflow/balflow/solver/internal/model"
)

// FatalSet marks the smallest node set with the largest surplus that no open arc leaves, or returns nil if there
// is none. Such a set never splits a strong component, so the test runs on the graph of those, which for most
// networks is a single node.
func FatalSet(ctx context.Context, problem *model.Problem) ([]bool, error) {
	componentOf, count := strongComponents(problem)
	sums := make([]model.Sum, count)
	for v, supply := range problem.Supplies {
		sums[componentOf[v]].Add(supply, 1)
	}
	condensed := &model.Problem{Supplies: make([]model.Value, count), MaxBits: problem.MaxBits}
	for i := range sums {
		condensed.Supplies[i] = sums[i].Value()
	}
	for i := range problem.Arcs {
		arc := &problem.Arcs[i]
		if tail, head := componentOf[arc.Tail], componentOf[arc.Head]; arc.Open() && tail != head {
			condensed.Arcs = append(condensed.Arcs, model.Arc{Tail: tail, Head: head, Capacity: model.Value{Float: math.Inf(1)}})
		}
	}
	fatal, err := DeficientSet(ctx, condensed, model.Level{Ratio: model.FromRat(big.NewRat(1, 1))})
	if fatal == nil {
		return nil, err
	}
	sourceSide := make([]bool, len(componentOf))
	for v, component := range componentOf {
		sourceSide[v] = fatal[component]
	}
	return sourceSide, nil
}

// strongComponents is Tarjan's algorithm, with a stack of its own in place of recursion.
func strongComponents(problem *model.Problem) (componentOf []int32, count int) {
	first, heads := successors(problem)
	n := len(problem.Supplies)
	const unassigned = -1
	componentOf = make([]int32, n)
	order, low := make([]int32, n), make([]int32, n) // order counts from 1; 0 is unseen
	next := append([]int32(nil), first...)
	var path, open []int32
	seen := int32(0)
	visit := func(v int32) {
		seen++
		order[v], low[v], componentOf[v] = seen, seen, unassigned
		path, open = append(path, v), append(open, v)
	}
	for root := range int32(n) {
		if order[root] == 0 {
			visit(root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] < first[v+1] {
				if w := heads[next[v]]; order[w] == 0 {
					visit(w)
				} else {
					if componentOf[w] == unassigned {
						low[v] = min(low[v], low[w])
					}
					next[v]++
				}
				continue
			}
			path = path[:len(path)-1]
			if low[v] == order[v] {
				for componentOf[v] == unassigned {
					componentOf[open[len(open)-1]], open = int32(count), open[:len(open)-1]
				}
				count++
			}
		}
	}
	return componentOf, count
}

// successors lists, in heads[first[v]:first[v+1]], the nodes that v can send to.
func successors(problem *model.Problem) (first, heads []int32) {
	n := len(problem.Supplies)
	first = make([]int32, n+2)
	for i := range problem.Arcs {
		if arc := &problem.Arcs[i]; arc.Open() {
			first[arc.Tail+2]++
			if arc.Undirected {
				first[arc.Head+2]++
			}
		}
	}
	for v := range n {
		first[v+2] += first[v+1]
	}
	heads = make([]int32, first[n+1])
	add := func(tail, head int32) {
		heads[first[tail+1]] = head
		first[tail+1]++
	}
	for i := range problem.Arcs {
		if arc := &problem.Arcs[i]; arc.Open() {
			add(arc.Tail, arc.Head)
			if arc.Undirected {
				add(arc.Head, arc.Tail)
			}
		}
	}
	return first, heads
}

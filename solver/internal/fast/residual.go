package fast

import (
	"context"
	"slices"

	"github.com/balflow/balflow/solver/internal/wide"
)

// A residual is a flow on a block's free edges that keeps within their limits, but need not balance the nodes.
// It has its own numbers for nodes and edges, which keeps it small. An edge is two halves, one at either end.
type residual struct {
	ends    [][2]int32
	forward []int32    // by edge: its half at ends[0]
	limit   []wide.Int // by edge: the most that it may carry forward

	first  []int32 // node v has halves[first[v]:first[v+1]]
	halves []half
	room   []wide.Int // by half
	open   []openness // by half

	excess []wide.Int // by node
	dust   wide.Int   // an excess or a deficit up to this does not count

	label, current []int32 // by node
	queue, active  []int32
	work           int
}

type half struct{ to, twin int32 }

// openness tells a search, without a look at the numbers or the other end, which way a half has room.
type openness uint8

const (
	outward openness = 1 << iota
	inward
)

// reset starts on another block, with no flow and no room.
func (r *residual) reset(supply []wide.Int, ends [][2]int32, dust wide.Int) {
	n, m := len(supply), len(ends)
	r.ends, r.excess, r.dust, r.work = ends, supply, dust, 0
	r.forward, r.limit = zeros(r.forward, m), zeros(r.limit, m)
	r.halves, r.room, r.open = zeros(r.halves, 2*m), zeros(r.room, 2*m), zeros(r.open, 2*m)
	r.first, r.label, r.current = zeros(r.first, n+1), zeros(r.label, n), zeros(r.current, n)
	for _, ends := range ends {
		r.first[ends[0]+1]++
		r.first[ends[1]+1]++
	}
	for v := range n {
		r.first[v+1] += r.first[v]
	}
	next := r.current
	copy(next, r.first)
	for e, ends := range ends {
		u, v := ends[0], ends[1]
		r.forward[e], r.halves[next[u]], r.halves[next[v]] = next[u], half{v, next[v]}, half{u, next[u]}
		next[u]++
		next[v]++
	}
}

// zeros returns n of them, in the memory of old if that is large enough.
func zeros[T any](old []T, n int) []T { return append(old[:0], make([]T, n)...) }

// on returns an edge's flow, which is negative if it runs backward.
func (r *residual) on(e int32) wide.Int { return r.limit[e].Sub(r.room[r.forward[e]]) }

// held reports whether an edge has no room either way.
func (r *residual) held(e int32) bool { return r.open[r.forward[e]] == 0 }

func (r *residual) balanced() bool { return !slices.ContainsFunc(r.excess, r.dust.Less) }

// set gives an edge the flow between least and most that is nearest to the one wanted.
func (r *residual) set(e int32, wanted, least, most wide.Int) {
	flow, h := wide.Min(wanted, most), r.forward[e]
	if flow.Less(least) {
		flow = least
	}
	if change := flow.Sub(r.on(e)); !change.IsZero() {
		u, v := r.ends[e][0], r.ends[e][1]
		r.excess[u], r.excess[v] = r.excess[u].Sub(change), r.excess[v].Add(change)
	}
	twin := r.halves[h].twin
	r.limit[e], r.room[h], r.room[twin] = most, most.Sub(flow), flow.Sub(least)
	var there, back openness
	if flow != most {
		there, back = outward, inward
	}
	if flow != least {
		there, back = there|inward, back|outward
	}
	r.open[h], r.open[twin] = there, back
}

// drain moves excess to deficits until no path with room joins the two, by Goldberg and Tarjan's push-relabel
// method in first-in, first-out order.
func (r *residual) drain(ctx context.Context) error {
	n := int32(len(r.excess))
	const relabelShare = 0.5
	var next []int32
	for ctx.Err() == nil {
		if r.balanced() {
			return nil
		}
		r.search(inward, r.label)
		r.active = r.active[:0]
		for i := len(r.queue) - 1; i >= 0; i-- {
			if v := r.queue[i]; r.dust.Less(r.excess[v]) {
				r.active = append(r.active, v)
			}
		}
		if len(r.active) == 0 {
			return nil
		}
		copy(r.current, r.first)
		// Labels go stale as deficits fill, so they are made anew once that would cost about as much.
		for end := r.work + int(relabelShare*float64(len(r.halves))); len(r.active) > 0 && r.work < end; r.active, next = next, r.active[:0] {
			for _, v := range r.active {
				if r.label[v] < n {
					next = r.discharge(v, next)
				}
			}
		}
	}
	return ctx.Err()
}

// discharge pushes v's excess toward lower labels, and raises v's label once if that is not enough. It appends the
// nodes that have an excess to pass on.
func (r *residual) discharge(v int32, active []int32) []int32 {
	const pushSteps = 4
	excess, begin, end := r.excess[v], r.first[v], r.first[v+1]
	for relabelled := false; ; relabelled = true {
		for h, own := r.current[v], r.label[v]; h < end; h++ {
			to, twin := r.halves[h].to, r.halves[h].twin
			if r.open[h]&outward == 0 || r.label[to] >= own {
				continue
			}
			amount, before := wide.Min(excess, r.room[h]), r.excess[to]
			excess, r.excess[to], r.work = excess.Sub(amount), before.Add(amount), r.work+pushSteps
			r.room[h], r.room[twin] = r.room[h].Sub(amount), r.room[twin].Add(amount)
			if r.open[h], r.open[twin] = outward|inward, outward|inward; r.room[h].IsZero() {
				r.open[h], r.open[twin] = inward, outward
			}
			if r.dust.Less(r.excess[to]) && !r.dust.Less(before) {
				active = append(active, to)
			}
			if excess.IsZero() {
				r.excess[v], r.current[v] = excess, h
				return active
			}
		}
		if relabelled {
			if r.excess[v], r.current[v] = excess, end; r.dust.Less(excess) {
				active = append(active, v)
			}
			return active
		}
		lowest := int32(len(r.label) - 1)
		for h := begin; h < end; h++ {
			if r.open[h]&outward != 0 {
				lowest = min(lowest, r.label[r.halves[h].to])
			}
		}
		r.label[v], r.current[v], r.work = lowest+1, begin, r.work+int(end-begin)+pushSteps
	}
}

const sideCount = 3

// sides follows a drain that left some excess. It gives each node 0 if an excess can reach it, 1 if it can reach
// a deficit, and otherwise 2. The caller may change the result.
func (r *residual) sides() []int32 {
	n, side := int32(len(r.label)), r.current
	r.search(outward, side)
	for v := range side {
		switch {
		case side[v] < n:
			side[v] = 0
		case r.label[v] < n:
			side[v] = 1
		default:
			side[v] = 2
		}
	}
	return side
}

// search labels each node with its distance, over halves with room, from an excess (outward) or to a deficit
// (inward), or with n. It leaves the nodes reached in the queue, nearest first.
func (r *residual) search(way openness, label []int32) {
	n, queue := int32(len(label)), r.queue[:0]
	for v, excess := range r.excess {
		if way == inward {
			excess = excess.Neg()
		}
		if label[v] = n; r.dust.Less(excess) {
			label[v], queue = 0, append(queue, int32(v))
		}
	}
	steps := len(label)
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		halves, open, next := r.halves[r.first[v]:r.first[v+1]], r.open[r.first[v]:r.first[v+1]], label[v]+1
		for j, h := range halves {
			if label[h.to] == n && open[j]&way != 0 {
				label[h.to], queue = next, append(queue, h.to)
			}
		}
		steps += len(halves)
	}
	r.queue, r.work = queue, r.work+steps
}

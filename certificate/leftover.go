package certificate

import (
	"fmt"
	"math"
	"math/big"
)

// checkNodesBalance checks that no supply is left over. In a stopped solve, nodes that free arcs join count as one.
// It uses up the residual supplies.
func (r *replay) checkNodesBalance(parts partition) error {
	for v := range r.residual {
		if root := parts.root(int32(v)); root != int32(v) {
			r.residual[root], r.residual[v] = r.residual[root].plus(r.residual[v]), zero
		}
	}
	router := router{replay: r}
	for v := range r.residual {
		if r.sign(r.residual[v]) > 0 && (r.exact || !router.drain(int32(v))) {
			return fmt.Errorf("node %.40q does not balance: %v of supply is left there", r.network.ids[v], r.residual[v].float())
		}
	}
	return nil // the supplies sum to 0, so with no surplus left there is no shortage either
}

// A router decides whether what a stream of doubles leaves over is within its error. It is, if it can be moved to
// the nodes that lack it while no arc's flow or ratio changes by more than the API allows. A tolerance for each node
// would not do: a tiny supply could hide beside a vast arc, though its only way out overloads a tiny one.
//
// An engine leaves something over only where it took two levels for equal or a level for 0, so searches are few and short.
type router struct {
	*replay
	moved map[int32]*big.Int // by arc, from tail to head, in units of the grid
}

// drain moves a node's surplus along shortest paths, and reports whether all of it could go.
func (r *router) drain(source int32) bool {
	if r.moved == nil {
		r.moved = map[int32]*big.Int{}
	}
	for r.sign(r.residual[source]) > 0 {
		before := r.residual[source].num
		r.search(source)
		if r.residual[source].num.Cmp(before) == 0 {
			return false
		}
	}
	return true
}

// search goes breadth first through arcs that have room, and serves each node that it finds short.
func (r *router) search(source int32) {
	reachedBy := map[int32]int32{source: -1}
	for queue := []int32{source}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if r.residual[v].sign() < 0 && !r.serve(source, v, reachedBy) {
			return
		}
		for _, i := range r.network.arcsAt(v) {
			w := r.network.arcs[i].other(v)
			if _, reached := reachedBy[w]; !reached && r.room(i, v).Sign() > 0 {
				reachedBy[w] = i
				queue = append(queue, w)
			}
		}
	}
}

// serve moves what it can from source to sink. It reports whether the search can go on as it is.
func (r *router) serve(source, sink int32, reachedBy map[int32]int32) bool {
	path := func(yield func(arc, from int32) bool) {
		for v := sink; v != source; {
			i := reachedBy[v]
			if v = r.network.arcs[i].other(v); !yield(i, v) {
				return
			}
		}
	}
	units := lesser(r.residual[source].num, r.residual[sink].neg().num)
	for i, from := range path {
		units = lesser(units, r.room(i, from))
	}
	for i, from := range path {
		change := new(big.Int).Set(units)
		if from != r.network.arcs[i].tail {
			change.Neg(change)
		}
		if earlier := r.moved[i]; earlier != nil {
			change.Add(change, earlier)
		}
		r.moved[i] = change
	}
	amount := fraction{num: units, den: r.grid}
	r.residual[source], r.residual[sink] = r.residual[source].minus(amount), r.residual[sink].plus(amount)
	return r.residual[sink].sign() == 0 && r.sign(r.residual[source]) > 0
}

// room is how many more units may go through an arc, away from one of its ends.
func (r *router) room(i, from int32) *big.Int {
	a := r.network.arcs[i]
	allowed := r.flowError(r.flows[i], 1)
	if !a.unlimited() {
		allowed = min(allowed, r.ratioError()*a.capacity)
	}
	if from == a.head && !a.undirected {
		allowed = min(allowed, max(r.flows[i], 0))
	}
	if r.state[i] != fixed {
		allowed = r.totalSupply
	}
	room := r.amount(shortestDecimal(min(allowed, math.MaxFloat64))).num
	switch moved := r.moved[i]; {
	case moved == nil:
		return room
	case from == a.tail:
		return new(big.Int).Sub(room, moved)
	default:
		return new(big.Int).Add(room, moved)
	}
}

func lesser(a, b *big.Int) *big.Int {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

package solver

import "math/big"

// bruteForce peels by trying every node set. Unlimited arcs get one capacity so large that they come last, and
// limited arcs are closed once the best cut has an unlimited arc. It returns nil for a fatal cut.
func bruteForce(network *Network) []*big.Rat {
	supplies := make([]big.Rat, len(network.Nodes))
	for v, node := range network.Nodes {
		supplies[v].Set(node.Supply.Rat())
	}
	flows := make([]*big.Rat, len(network.Arcs))
	for _, unlimited := range []bool{false, true} {
		// load is the arc's flow at ratio 1 if set is the source side, or nil if that would be infinite.
		load := func(arc Arc, set int) *big.Rat {
			tail, head, capacity := set>>arc.Tail&1 == 1, set>>arc.Head&1 == 1, arc.Capacity.Rat()
			switch {
			case tail == head || head && !arc.Undirected || unlimited && capacity != nil:
				return new(big.Rat)
			case unlimited:
				capacity = big.NewRat(1, 1)
			case capacity == nil:
				return nil
			}
			if head {
				return new(big.Rat).Neg(capacity)
			}
			return capacity
		}
		for {
			bestSet, best := 0, new(big.Rat)
		sets:
			for set := range 1 << len(supplies) {
				var deficiency, capacity big.Rat
				for v := range supplies {
					if set>>v&1 == 1 {
						deficiency.Add(&deficiency, &supplies[v])
					}
				}
				if deficiency.Sign() <= 0 {
					continue
				}
				for i, arc := range network.Arcs {
					if flows[i] == nil {
						if load(arc, set) == nil {
							continue sets
						}
						capacity.Add(&capacity, new(big.Rat).Abs(load(arc, set)))
					}
				}
				if capacity.Sign() == 0 {
					return nil
				}
				if ratio := deficiency.Quo(&deficiency, &capacity); ratio.Cmp(best) > 0 {
					bestSet, best = set, ratio
				}
			}
			if bestSet == 0 {
				break
			}
			for i, arc := range network.Arcs {
				if flows[i] == nil && bestSet>>arc.Tail&1 != bestSet>>arc.Head&1 {
					flows[i] = new(big.Rat).Mul(best, load(arc, bestSet))
					supplies[arc.Tail].Sub(&supplies[arc.Tail], flows[i])
					supplies[arc.Head].Add(&supplies[arc.Head], flows[i])
				}
			}
		}
	}
	for i := range flows {
		if flows[i] == nil {
			flows[i] = new(big.Rat)
		}
	}
	return flows
}

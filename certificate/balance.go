package certificate

import (
	"fmt"
	"math/big"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// totals holds the supply and the demand of some nodes, both positive.
type totals struct{ supply, demand fraction }

func (t *totals) add(supply fraction) {
	if supply.sign() > 0 {
		t.supply = t.supply.plus(supply)
	} else {
		t.demand = t.demand.minus(supply)
	}
}

func (t totals) balanced() bool { return t.supply.minus(t.demand).sign() == 0 }

// nearlyBalanced reports whether the imbalance is at most 1e-9 of the supply, which counts as rounding.
func (t totals) nearlyBalanced() bool {
	imbalance := t.supply.minus(t.demand)
	billionfold := newFraction(product(new(big.Int).Abs(imbalance.num), big.NewInt(1e9)), imbalance.den)
	return t.supply.minus(billionfold).sign() >= 0
}

// balance scales the supplies of each part as the mode says.
func (n *network) balance(mode balflowv1.Balance) error {
	if _, known := balflowv1.Balance_name[int32(mode)]; !known {
		return fmt.Errorf("%d is not a balance mode", mode)
	}
	strict := mode == balflowv1.Balance_BALANCE_UNSPECIFIED || mode == balflowv1.Balance_BALANCE_STRICT
	parts := n.partsJoinedBy(func(int32) bool { return true })
	members := make([][]int32, len(n.ids)) // the nodes that have a supply, by the root of their part
	for v, supply := range n.supply {
		if supply.sign() != 0 {
			root := parts.root(int32(v))
			members[root] = append(members[root], int32(v))
		}
	}
	n.stranded = -1
	unscaled := totals{zero, zero}
	for _, nodes := range members {
		part := totals{zero, zero}
		for _, v := range nodes {
			part.add(n.supply[v])
		}
		switch {
		case part.balanced():
		case part.supply.sign() == 0 || part.demand.sign() == 0 || strict && !part.nearlyBalanced():
			n.stranded = nodes[0]
			unscaled.add(part.supply.minus(part.demand))
		case mode == balflowv1.Balance_BALANCE_SCALE_DEMAND:
			n.scale(nodes, -1, part.supply.over(part.demand))
		default:
			n.scale(nodes, 1, part.demand.over(part.supply))
			part.supply = part.demand
		}
		if len(nodes) > 0 {
			n.totalSupply += part.supply.float()
		}
	}
	if surplus := unscaled.supply.minus(unscaled.demand).float(); strict && !near(surplus, 0, relativeError*n.totalSupply) {
		return fmt.Errorf("%w: the total supply is %v and the total demand is %v", ErrUnbalanced, n.totalSupply, n.totalSupply-surplus)
	}
	return nil
}

// scale multiplies the nodes' supplies of the given sign.
func (n *network) scale(nodes []int32, sign int, factor fraction) {
	for _, v := range nodes {
		if n.supply[v].sign() == sign {
			n.supply[v] = n.supply[v].times(factor)
		}
	}
}

// A partition groups nodes into parts. It holds each node's parent, or minus the size of the part at its root.
type partition []int32

// partsJoinedBy returns the parts that the chosen open arcs make.
func (n *network) partsJoinedBy(chosen func(arc int32) bool) partition {
	parts := make(partition, len(n.ids))
	for v := range parts {
		parts[v] = -1
	}
	for i, a := range n.arcs {
		if chosen(int32(i)) {
			parts.join(a)
		}
	}
	return parts
}

func (p partition) root(v int32) int32 {
	for p[v] >= 0 { // joining by size keeps this path within log n steps
		v = p[v]
	}
	return v
}

func (p partition) size(root int32) int { return int(-p[root]) }

func (p partition) join(a arc) {
	large, small := p.root(a.tail), p.root(a.head)
	if large == small || !a.open() {
		return
	}
	if p.size(large) < p.size(small) {
		large, small = small, large
	}
	p[large] += p[small]
	p[small] = large
}

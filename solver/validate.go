package solver

import (
	"fmt"
	"math"

	"github.com/balflow/balflow/solver/internal/model"
)

// maxElements keeps the engines' 32-bit indexes, two to an arc, from overflowing.
const maxElements = 1 << 28

func (o *Options) validate() error {
	switch {
	case o.Balance < BalanceStrict || o.Balance > BalanceScaleDemand:
		return invalidOption("balance", "%d is not a balance mode", o.Balance)
	case o.MaxIterations != nil && *o.MaxIterations < 0:
		return invalidOption("max_iterations", "the most iterations must be 0 or more, not %d", *o.MaxIterations)
	case o.MinRatio != nil && !(*o.MinRatio >= 0):
		return invalidOption("min_ratio", "the least ratio must be 0 or more, not %v", *o.MinRatio)
	case o.TimeLimit < 0:
		return invalidOption("time_limit", "the time limit must be 0 or more, not %v", o.TimeLimit)
	case o.MaxFractionBits < 0:
		return invalidOption("max_fraction_bits", "the fraction limit must be 0 or more, not %d", o.MaxFractionBits)
	}
	return nil
}

func invalidOption(name, format string, value any) error {
	return &InputError{"INVALID_OPTION", "options." + name, fmt.Sprintf(format, value)}
}

// problem validates the network and copies it for the engines.
func (n *Network) problem(maxBits int) (*model.Problem, error) {
	if len(n.Nodes) > maxElements || len(n.Arcs) > maxElements {
		return nil, &LimitError{"OUT_OF_RANGE", fmt.Sprintf("the network has more than %d nodes or arcs", maxElements)}
	}
	p := &model.Problem{Supplies: make([]model.Value, len(n.Nodes)), Arcs: make([]model.Arc, len(n.Arcs)), MaxBits: maxBits}
	for v, node := range n.Nodes {
		if f := node.Supply.Float64(); math.IsNaN(f) || math.IsInf(f, 0) || !node.Supply.inRange() {
			return nil, &InputError{"INVALID_SUPPLY", fmt.Sprintf("network.nodes[%d].supply", v),
				fmt.Sprintf("node %s has the supply %.40v; give a finite number within the range of a double", n.name(v), node.Supply)}
		}
		p.Supplies[v] = node.Supply.value
	}
	for i, arc := range n.Arcs {
		if min(arc.Tail, arc.Head) < 0 || max(arc.Tail, arc.Head) >= len(n.Nodes) {
			return nil, &InputError{"INVALID_ARC", fmt.Sprintf("network.arcs[%d]", i),
				fmt.Sprintf("arc %d joins nodes %d and %d, but the network has %d", i, arc.Tail, arc.Head, len(n.Nodes))}
		}
		if !(arc.Capacity.Float64() >= 0) || !arc.Capacity.inRange() {
			return nil, &InputError{"INVALID_CAPACITY", fmt.Sprintf("network.arcs[%d].capacity", i),
				fmt.Sprintf("arc %d from %s to %s has the capacity %.40v; give a positive number, 0 to close the arc, or inf for no limit",
					i, n.name(arc.Tail), n.name(arc.Head), arc.Capacity)}
		}
		p.Arcs[i] = model.Arc{Tail: int32(arc.Tail), Head: int32(arc.Head), Undirected: arc.Undirected, Capacity: arc.Capacity.value}
	}
	return p, nil
}

// checkRange makes sure that a float64 can hold every cut's capacity, and the ratio of any supply to it.
func checkRange(p *model.Problem, totalSupply float64) error {
	leastCapacity, totalCapacity, leastSupply := math.Inf(1), 0.0, math.Inf(1)
	for i := range p.Arcs {
		if arc := &p.Arcs[i]; arc.Open() && !arc.Unlimited() {
			leastCapacity, totalCapacity = min(leastCapacity, arc.Capacity.Float), totalCapacity+arc.Capacity.Float
		}
	}
	for _, supply := range p.Supplies {
		if supply.Sign() != 0 {
			leastSupply = min(leastSupply, math.Abs(supply.Float))
		}
	}
	const smallestNormal = 0x1p-1022
	var problem string
	switch {
	case math.IsInf(totalCapacity, 1):
		problem = "the capacities add up to more than the largest double, 1.8e308; write inf for no limit, or use other units"
	case !(totalSupply/leastCapacity <= math.MaxFloat64):
		problem = fmt.Sprintf("a total supply of %.6g over a capacity of %.6g is beyond the largest double, 1.8e308; use other units",
			totalSupply, leastCapacity)
	case leastSupply/totalCapacity < smallestNormal:
		problem = fmt.Sprintf("a supply of %.6g over a total capacity of %.6g is below the smallest full double, 2.2e-308; "+
			"write inf for no limit, or use other units", leastSupply, totalCapacity)
	default:
		return nil
	}
	return &LimitError{"OUT_OF_RANGE", problem}
}

package reference

import (
	"context"
	"errors"
	"math/big"

	"github.com/balflow/balflow/maxflow"
	"github.com/balflow/balflow/solver/internal/model"
)

// ErrFatalCut means that some nodes have a surplus and no way out.
var ErrFatalCut = errors.New("the part has a fatal cut")

// DeficientSet is the Gale-Hoffman test of the capacities multiplied by the level's ratio. It marks the node set
// whose supply exceeds them by the most, or returns nil if none does.
func DeficientSet(ctx context.Context, problem *model.Problem, level model.Level) ([]bool, error) {
	test, err := newFitTest(problem, level.Unlimited)
	if err != nil {
		return nil, err
	}
	return test.deficientSet(ctx, level.Ratio.Fraction())
}

// fitTest is a problem in integers, to be tested at several ratios.
type fitTest struct {
	problem              *model.Problem
	unlimited            bool
	supplies, capacities []big.Int
	scale                *big.Rat // of the supplies, over that of the capacities

	flows     []*big.Int // of the last test, which start the next
	flowScale *big.Int
}

func newFitTest(problem *model.Problem, unlimited bool) (*fitTest, error) {
	loads := make([]model.Value, len(problem.Arcs))
	for i := range problem.Arcs {
		if arc := &problem.Arcs[i]; unlimited || !arc.Unlimited() {
			loads[i], _ = arc.Load(true, unlimited)
		}
	}
	supplies, supplyScale, err := model.Integers(problem.Supplies, problem.MaxBits)
	if err != nil {
		return nil, err
	}
	capacities, capacityScale, err := model.Integers(loads, problem.MaxBits)
	if err != nil {
		return nil, err
	}
	scale := new(big.Rat).SetFrac(supplyScale, capacityScale)
	return &fitTest{problem: problem, unlimited: unlimited, supplies: supplies, capacities: capacities, scale: scale}, nil
}

func (t *fitTest) deficientSet(ctx context.Context, ratio *big.Rat) ([]bool, error) {
	z := model.Product(ratio, t.scale)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	network := maxflow.Network{Supplies: times(t.supplies, z.Denom()), Arcs: make([]maxflow.Arc, len(t.capacities))}
	for i, capacity := range times(t.capacities, z.Num()) {
		arc := &t.problem.Arcs[i]
		if arc.Unlimited() && !t.unlimited {
			capacity = nil
		}
		network.Arcs[i] = maxflow.Arc{Tail: int(arc.Tail), Head: int(arc.Head), Capacity: capacity, Undirected: arc.Undirected}
	}
	for _, flow := range t.flows {
		flow.Quo(flow.Mul(flow, z.Denom()), t.flowScale)
	}
	result, err := maxflow.Solve(ctx, network, t.flows)
	if err != nil || result.Shortfall.Sign() == 0 {
		return nil, err
	}
	t.flows, t.flowScale = result.Flows, z.Denom()
	return result.SourceSide, nil
}

func times(numbers []big.Int, factor *big.Int) []*big.Int {
	products := make([]*big.Int, len(numbers))
	for i := range numbers {
		if products[i] = &numbers[i]; factor.BitLen() != 1 {
			products[i] = new(big.Int).Mul(products[i], factor)
		}
	}
	return products
}

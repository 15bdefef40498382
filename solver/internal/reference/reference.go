// Package reference is Gurvich's peeling, in exact integers and as plainly as it can be written.
//
// For a node set S, d(S) is its total supply and λ(S) the capacity of the arcs that leave it. A critical cut
// maximises d(S)/λ(S). Newton's method finds one: set z to the ratio of the last minimum cut until the supplies
// fit the capacities z·λ. Each step raises z and lowers λ(S), so it ends, in practice after a few steps.
// Fixing the cut's arcs splits the part, and a part of n nodes splits at most n − 1 times. That costs some
// maximum flows a cut, which is quadratic in practice.
package reference

import (
	"context"
	"math/big"

	"github.com/balflow/balflow/solver/internal/model"
)

// Solve yields the critical cuts of a problem that has no fatal cut, in order, until yield returns false.
func Solve(ctx context.Context, problem *model.Problem, yield func(*model.Cut) bool) error {
	return model.Peel(problem.Whole().Split(nil), func(part *model.Problem) ([]*model.Cut, bool, error) {
		return Step(ctx, part)
	}, yield)
}

// Step is a model.Step that finds one cut.
func Step(ctx context.Context, part *model.Problem) (cuts []*model.Cut, complete bool, err error) {
	cut, err := critical(ctx, part)
	if cut == nil {
		return nil, true, err
	}
	return []*model.Cut{cut}, false, nil
}

// critical returns a critical cut of a connected problem, nil if there is nothing to ship, or ErrFatalCut.
func critical(ctx context.Context, problem *model.Problem) (*model.Cut, error) {
	for _, unlimited := range []bool{false, true} {
		test, err := newFitTest(problem, unlimited)
		if err != nil {
			return nil, err
		}
		var cut *model.Cut
		for z := new(big.Rat); ; z = cut.Ratio.Rat {
			sourceSide, err := test.deficientSet(ctx, z)
			if err != nil {
				return nil, err
			}
			if sourceSide == nil {
				break
			}
			if cut = Measure(problem, sourceSide, unlimited); cut.Capacity.Sign() == 0 {
				return nil, ErrFatalCut
			}
			cut.Saturate()
		}
		if cut != nil {
			return cut, nil
		}
	}
	return nil, nil
}

// Measure returns the cut around sourceSide, which no unlimited arc leaves unless unlimited is set.
// It has no ratio yet, and its flows are those of ratio 1.
func Measure(problem *model.Problem, sourceSide []bool, unlimited bool) *model.Cut {
	cut := &model.Cut{Level: model.Level{Unlimited: unlimited}}
	cut.Nodes, cut.SourceSide = model.SmallerSide(sourceSide)
	var deficiency model.Sum
	for v, in := range sourceSide {
		if in {
			deficiency.Add(problem.Supplies[v], 1)
		}
	}
	for i := range problem.Arcs {
		if arc := &problem.Arcs[i]; arc.Open() && sourceSide[arc.Tail] != sourceSide[arc.Head] {
			cut.Arcs = append(cut.Arcs, model.Fixed{Arc: int32(i)})
		}
	}
	cut.Deficiency = model.FromRat(deficiency.Fraction())
	cut.Weigh(problem, func(v int32) bool { return sourceSide[v] })
	return cut
}

// Package reference is Gurvich's peeling, in exact integers and as plainly as it can be written.
//
// For a node set S, d(S) is its total supply and λ(S) the capacity of the arcs that leave it. A critical cut
// maximises d(S)/λ(S). Newton's method finds one: set z to the ratio of the last minimum cut until the supplies
// fit the capacities z·λ. Each step raises z and lowers λ(S), so it ends, in practice after a few steps.
// Fixing the cut's arcs splits the part, and a part of n nodes splits at most n − 1 times. That costs some
// maximum flows a cut, which is quadratic in practice.
package reference

import (
	"container/heap"
	"context"
	"math/big"

	"github.com/balflow/balflow/solver/internal/model"
)

// Solve yields the critical cuts of a problem that has no fatal cut, in order, until yield returns false.
func Solve(ctx context.Context, problem *model.Problem, yield func(*model.Cut) bool) error {
	var waiting queue
	parts := problem.Whole().Split(nil)
	for {
		for _, part := range parts {
			cut, err := Critical(ctx, &part.Problem)
			if err != nil {
				return err
			}
			if cut != nil {
				heap.Push(&waiting, candidate{part, cut})
			}
		}
		if len(waiting) == 0 {
			return nil
		}
		next := heap.Pop(&waiting).(candidate)
		parts = next.part.Split(next.cut.Arcs)
		if !yield(next.part.Rename(next.cut)) {
			return nil
		}
	}
}

type candidate struct {
	part *model.Part
	cut  *model.Cut
}

// queue is a heap with the highest level first.
type queue []candidate

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].cut.Compare(q[j].cut.Level) > 0 }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(candidate)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// Critical returns a critical cut of a connected problem, nil if there is nothing to ship, or ErrFatalCut.
func Critical(ctx context.Context, problem *model.Problem) (*model.Cut, error) {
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
			cut.Ratio = model.FromRat(new(big.Rat).Quo(cut.Deficiency.Rat, cut.Capacity.Rat))
		}
		if cut != nil {
			for i := range cut.Arcs {
				flow := &cut.Arcs[i].Flow
				*flow = model.FromRat(model.Product(cut.Ratio.Rat, flow.Fraction()))
			}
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
	var deficiency, capacity model.Sum
	for v, in := range sourceSide {
		if in {
			deficiency.Add(problem.Supplies[v], 1)
		}
	}
	for i := range problem.Arcs {
		if arc := &problem.Arcs[i]; arc.Open() && sourceSide[arc.Tail] != sourceSide[arc.Head] {
			load, sign := arc.Load(sourceSide[arc.Tail], unlimited)
			capacity.Add(load, 1)
			if sign < 0 {
				load = load.Neg()
			}
			cut.Arcs = append(cut.Arcs, model.Fixed{Arc: int32(i), Flow: load})
		}
	}
	cut.Deficiency, cut.Capacity = model.FromRat(deficiency.Fraction()), model.FromRat(capacity.Fraction())
	return cut
}

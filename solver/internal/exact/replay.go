package exact

import (
	"context"

	"github.com/balflow/balflow/solver/internal/model"
)

// A replay fixes guessed cuts in fractions.
type replay struct {
	ctx      context.Context
	problem  *model.Problem
	supplies []model.Sum  // by node, with the fixed flows moved in
	partOf   []int32      // by node
	lastCut  []*model.Cut // by part: the one that made it, or nil

	cuts    []*model.Cut
	ordered int // how many of the first cuts have falling ratios
	proved  int // how many are known to be right
}

func newReplay(ctx context.Context, problem *model.Problem) *replay {
	partOf, count := problem.Parts()
	r := &replay{ctx: ctx, problem: problem, supplies: make([]model.Sum, len(partOf)), partOf: partOf, lastCut: make([]*model.Cut, count)}
	for v, supply := range problem.Supplies {
		r.supplies[v].Add(supply, 1)
	}
	return r
}

// add makes the cut's numbers exact, and fixes its arcs.
func (r *replay) add(cut *model.Cut) error {
	oldPart, newPart := r.partOf[cut.Nodes[0]], int32(len(r.lastCut))
	var surplus model.Sum
	for _, v := range cut.Nodes {
		r.partOf[v] = newPart
		surplus.AddSum(&r.supplies[v])
		if err := r.check(&surplus); err != nil {
			return err
		}
	}
	deficiency := surplus.Fraction()
	if !cut.SourceSide {
		deficiency.Neg(deficiency)
	}
	if deficiency.Sign() <= 0 {
		return errWrongGuess
	}
	cut.Deficiency = model.FromRat(deficiency)
	cut.Weigh(r.problem, func(v int32) bool { return (r.partOf[v] == newPart) == cut.SourceSide })
	cut.Saturate()
	if before := r.lastCut[oldPart]; before != nil && cut.Compare(before.Level) > 0 {
		return errWrongGuess
	}
	r.lastCut[oldPart] = cut
	r.lastCut = append(r.lastCut, cut)
	if n := len(r.cuts); r.ordered == n && (n == 0 || cut.Compare(r.cuts[n-1].Level) <= 0) {
		r.ordered++
	}
	r.cuts = append(r.cuts, cut)
	return r.fix(cut)
}

func (r *replay) fix(cut *model.Cut) error {
	// A node that is cut off alone balances by the choice of the ratio. Most cuts are such.
	alone := int32(-1)
	if len(cut.Nodes) == 1 {
		alone = cut.Nodes[0]
		r.supplies[alone] = model.Sum{}
	}
	for _, fixed := range cut.Arcs {
		arc := &r.problem.Arcs[fixed.Arc]
		for i, v := range [2]int32{arc.Tail, arc.Head} {
			if v != alone && fixed.Flow.Sign() != 0 {
				r.supplies[v].Add(fixed.Flow, 2*i-1)
				if err := r.check(&r.supplies[v]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *replay) check(sum *model.Sum) error {
	if sum.Bits() > r.problem.MaxBits {
		return model.ErrFractionTooLarge
	}
	return r.ctx.Err()
}

func (r *replay) balanced() bool {
	for v := range r.supplies {
		if r.supplies[v].Sign() != 0 {
			return false
		}
	}
	return true
}

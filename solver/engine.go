package solver

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/balflow/balflow/solver/internal/exact"
	"github.com/balflow/balflow/solver/internal/fast"
	"github.com/balflow/balflow/solver/internal/model"
	"github.com/balflow/balflow/solver/internal/reference"
)

// An engine yields the critical cuts of the Run's problem in order, until yield returns false.
type engine func(ctx context.Context, r *Run, yield func(*model.Cut) bool) error

// bestEngine is the fast one wherever that is as accurate as promised.
func bestEngine(ctx context.Context, r *Run, yield func(*model.Cut) bool) error {
	if !r.options.Exact {
		if err := r.fastEngine(ctx, fast.Options{}, yield); !errors.Is(err, fast.ErrImprecise) {
			return err
		}
		r.result.Warnings = append(r.result.Warnings, Warning{"SLOW_ENGINE",
			"the capacities or supplies lie too far apart for the fast engine, so exact mode and the reference engine took over, " +
				"which is slower; if a huge capacity stands for no limit, write inf instead", 1})
	}
	patience := time.Second
	if r.options.TimeLimit > 0 {
		patience = min(patience, r.options.TimeLimit/4)
	}
	return exact.Solve(ctx, r.problem, exact.Options{Last: r.options.stopsAt, Patience: patience}, yield)
}

func (r *Run) fastEngine(ctx context.Context, options fast.Options, yield func(*model.Cut) bool) error {
	first := true
	var failure error
	err := fast.Solve(ctx, r.problem, options, func(cut *model.Cut) bool {
		if first && cut.Unlimited {
			failure = checkUnlimitedSuffice(ctx, r.problem)
		}
		first = false
		return failure == nil && yield(cut)
	})
	return errors.Join(err, failure)
}

// checkUnlimitedSuffice makes sure that a largest ratio of 0 hides no flow too small for the fast engine to see.
func checkUnlimitedSuffice(ctx context.Context, problem *model.Problem) error {
	unlimited := *problem
	unlimited.Arcs = slices.DeleteFunc(slices.Clone(problem.Arcs), func(arc model.Arc) bool { return !arc.Unlimited() })
	fatal, err := reference.FatalSet(ctx, &unlimited)
	if fatal != nil {
		return fast.ErrImprecise
	}
	return err
}

// stopsAt tells whether a stop condition ends the stream at a cut, the count-th.
func (o *Options) stopsAt(count int, level model.Level) bool {
	return o.MaxIterations != nil && count >= *o.MaxIterations ||
		o.MinRatio != nil && (level.Unlimited || atOrBelow(level.Ratio, *o.MinRatio))
}

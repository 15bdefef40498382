package solver

import (
	"context"
	"errors"

	"github.com/balflow/balflow/solver/internal/fast"
	"github.com/balflow/balflow/solver/internal/model"
	"github.com/balflow/balflow/solver/internal/reference"
)

func (r *Run) cuts(ctx context.Context, yield func(*model.Cut) bool) error {
	if !r.options.Exact {
		if err := fast.Solve(ctx, r.problem, fast.Options{}, yield); !errors.Is(err, fast.ErrImprecise) {
			return err
		}
	}
	return reference.Solve(ctx, r.problem, yield)
}

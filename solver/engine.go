package solver

import (
	"context"

	"github.com/balflow/balflow/solver/internal/model"
	"github.com/balflow/balflow/solver/internal/reference"
)

func (r *Run) cuts(ctx context.Context, yield func(*model.Cut) bool) error {
	return reference.Solve(ctx, r.problem, yield)
}

// Package fast is the default engine: a parametric network simplex method, which we call the sweep.
//
// At level z an edge may carry up to z × capacity. The sweep keeps a spanning tree of each part, with every
// other edge either at rest or full. The tree edges carry what is left, which is linear in z, so each has a
// level at which it fills up. The sweep lowers z to the highest of those. If another edge between the two sides
// has room, it replaces the full one in the tree: a pivot. If none has, the two sides are a critical cut, since
// the flow fits at z and no lower z can get their surplus across. The cut's edges are fixed and the tree splits.
//
// A pivot costs a path in the tree and a search that starts at the full edge and nearly always ends close to it.
// A cut costs its smaller side, and a path for each of its edges. On grids, roads and pipelines that comes to two
// or three pivots a node and about n log n steps in all; on expanders the paths grow like √n.
//
// The sweep goes down in bands. Only the edges that fill up within the band are kept in order, and between
// bands the parts that have split off become blocks of their own, which fit the cache and run on other cores.
//
// A pivot changes no flow at z, so pivots could go round in a circle. When z has stood still for too long,
// Bland's rule takes over until it falls, and that rule never repeats a tree.
//
// Well-connected blocks go down another way, which contraction.go describes.
//
// Supplies and capacities are integers of 128 bits, so sums never drift and levels are compared exactly. Only
// a cut's flows are rounded, in shares that add up to its deficiency.
package fast

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/balflow/balflow/solver/internal/model"
)

// ErrImprecise means that the problem's numbers lie too far apart. It comes before any cut.
var ErrImprecise = errors.New("the numbers lie too far apart for 128 bits")

// Options adjust the engine.
type Options struct {
	// Guess asks for the cuts however imprecise they are.
	Guess bool
	// These take, on a small problem, the paths that only large, well-connected or stalled ones reach.
	TinyBlocks, Contract, Bland bool
}

// Solve yields the critical cuts of a problem that has no fatal cut, in order, until yield returns false.
func Solve(ctx context.Context, problem *model.Problem, options Options, yield func(*model.Cut) bool) error {
	f := newForest(newNetwork(problem), options)
	checked := options.Guess
	for _, unlimited := range []bool{false, true} {
		if unlimited && !slices.ContainsFunc(problem.Arcs, func(arc model.Arc) bool { return arc.Unlimited() }) {
			break
		}
		f.setCapacities(unlimited)
		if err := ctx.Err(); err != nil {
			return err
		}
		ratio := math.Inf(1)
		var failure error
		all := f.whole()
		f.plant(all)
		more, err := merge(ctx, f, f.split(all), func(cut *provedCut) bool {
			if !checked && !f.precise(cut.level.float()) {
				failure = ErrImprecise
				return false
			}
			// Where the first ratio is about 1, its fraction spares the caller a maximum flow to learn whether it fits.
			if !checked && !unlimited && math.Abs(cut.Ratio.Float-1) <= 1e-9 {
				cut.Ratio.Rat = f.exactRatio(cut.level)
			}
			checked = true
			ratio = min(ratio, cut.Ratio.Float) // rounding must not make a tie rise
			cut.Ratio.Float = ratio
			return yield(&cut.Cut)
		})
		if !more {
			return errors.Join(err, failure)
		}
	}
	return nil
}

package certificate

import (
	"errors"
	"fmt"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// A ceiling is the most that the next level may be.
type ceiling struct {
	set    bool
	stated float64  // the last level, as the stream gave it
	level  fraction // the last level, as the replay found it
	// bound is for doubles: the least, over all earlier cuts, of the level plus its slack. Were each cut compared
	// only with the one before it, the levels could creep up a slack at a time.
	bound float64
}

// checkLevel checks an iteration's ratio and unlimited flow, and that they do not rise.
func (r *replay) checkLevel(it *balflowv1.Iteration, c *cut) error {
	name, stated, tolerance := "the ratio", claim{it.GetRatio(), it.GetExactRatio()}, r.ratioError()
	if c.onUnlimited {
		if err := r.checkZero(stated); err != nil {
			return fmt.Errorf("it is on unlimited arcs, and its ratio %w", err)
		}
		if !r.onUnlimited {
			r.onUnlimited, r.ceiling = true, ceiling{}
		}
		name, stated = "the unlimited flow", claim{it.GetUnlimitedFlow(), it.GetExactUnlimitedFlow()}
		tolerance = r.flowError(c.nearestLevel, 1)
	} else if r.onUnlimited {
		return errors.New("a positive ratio follows an iteration on unlimited arcs")
	}
	// The slack is how far the level can move with the ratio and every carrier's flow still within their errors.
	// The widest carrier decides: a ratio's error alone would let a vast arc carry anything.
	slack := min(tolerance, r.flowError(c.nearestLevel*c.widest, 1)/c.widest)
	if r.exact && c.level.sign() <= 0 || !r.exact && (c.nearestLevel < -slack || stated.double < 0) {
		return fmt.Errorf("the cut's source side has no surplus: its supplies come to %v", c.deficiency.float())
	}
	if err := r.check(stated, c.level, c.nearestLevel, tolerance); err != nil {
		return fmt.Errorf("%s %w", name, err)
	}
	last := r.ceiling
	if last.set && (stated.double > last.stated || r.risesAbove(last, c, slack)) {
		return fmt.Errorf("%s rises from %v to %v, so an earlier cut was not critical", name, last.level.float(), c.nearestLevel)
	}
	r.ceiling = ceiling{true, stated.double, c.level, c.nearestLevel + slack}
	if last.set {
		r.ceiling.bound = min(r.ceiling.bound, last.bound)
	}
	r.countOverloaded(c, slack)
	return nil
}

func (r *replay) risesAbove(last ceiling, c *cut, slack float64) bool {
	if !r.exact {
		return c.nearestLevel-slack > last.bound
	}
	// Rounding keeps order, so only levels with the same double need their fractions compared.
	return c.nearestLevel == last.stated && c.level.minus(last.level).sign() > 0
}

func (r *replay) countOverloaded(c *cut, slack float64) {
	surely, possibly := c.nearestLevel-slack > 1, c.nearestLevel+slack >= 1
	if r.exact {
		surely = c.level.num.Cmp(c.level.den) > 0
		possibly = surely
	}
	if surely && !c.onUnlimited {
		r.surelyOverloaded += c.carriers
	}
	if possibly && !c.onUnlimited {
		r.possiblyOverloaded += c.carriers
	}
}

package certificate

import (
	"fmt"
	"math"
	"math/big"
)

// The API's error on doubles: relativeError × the flow + supplyError × the total supply for a flow, and
// relativeError × the largest ratio for a ratio.
const (
	relativeError = 1e-9
	supplyError   = 1e-12
)

const (
	// guardBits is how much finer the grid is than the least flow that could show in any ratio.
	guardBits = 192
	// dustBits bounds the replay's own rounding, in units of the grid, summed over all of its steps.
	dustBits = 64
)

// A precision is how the replay computes and compares. On a stream of fractions it is exact. On a stream of
// doubles it rounds to a grid so fine that its own error is nothing beside the API's. Every tolerance comes from
// the network and from the replay's own numbers, so no number in a stream can widen one.
type precision struct {
	exact       bool
	grid        *big.Int // the denominator of every amount, on doubles
	totalSupply float64
	maxRatio    float64 // of the first cut
}

func newPrecision(n *network, exact bool) precision {
	if exact {
		return precision{exact: true}
	}
	var supplies, capacities span
	for _, supply := range n.supply {
		if supply.sign() != 0 {
			supplies.add(supply.magnitude())
		}
	}
	for _, a := range n.arcs {
		if a.open() && !a.unlimited() {
			capacities.add(math.Ilogb(a.capacity))
		}
	}
	bits := guardBits + supplies.width() + capacities.width() - min(supplies.low, capacities.low)
	return precision{grid: new(big.Int).Lsh(unity, uint(bits)), totalSupply: n.totalSupply}
}

// A span is a range of binary exponents. It always includes 0.
type span struct{ low, high int }

func (s *span) add(exponent int) { s.low, s.high = min(s.low, exponent), max(s.high, exponent) }
func (s *span) width() int       { return s.high - s.low }

// amount brings a supply, a capacity or a sum of them into lowest terms, or onto the grid.
func (p *precision) amount(x fraction) fraction {
	switch {
	case p.exact:
		return x.reduced()
	case x.den == p.grid || x.sign() == 0:
		return fraction{num: x.num, den: p.grid}
	}
	units := product(x.num, p.grid)
	return fraction{num: units.Quo(units, x.den), den: p.grid}
}

// level divides a cut's deficiency by its capacity. Both are amounts.
func (p *precision) level(deficiency, capacity fraction) fraction {
	if p.exact {
		return deficiency.over(capacity)
	}
	return fraction{num: deficiency.num, den: capacity.num}
}

// flow multiplies a level by a capacity, which is an amount.
func (p *precision) flow(level, capacity fraction) fraction {
	if p.exact {
		return level.times(capacity)
	}
	units := product(level.num, capacity.num)
	return fraction{num: units.Quo(units, level.den), den: p.grid}
}

// sign is that of an amount, or 0 if the replay's own rounding could account for it.
func (p *precision) sign(x fraction) int {
	if !p.exact && x.num.BitLen() <= dustBits {
		return 0
	}
	return x.sign()
}

// flowError is the error allowed in a total flow over so many arcs.
func (p *precision) flowError(flow float64, arcs int) float64 {
	return relativeError*math.Abs(flow) + supplyError*p.totalSupply*float64(arcs)
}

func (p *precision) ratioError() float64 { return relativeError * p.maxRatio }

// A claim is a number in the stream.
type claim struct {
	double float64
	twin   string
}

// check compares a claim with the replay's value and the double nearest to that. The error completes a
// sentence that names the number.
func (p *precision) check(c claim, value fraction, nearest, tolerance float64) error {
	switch {
	case p.exact && c.twin == "":
		return fmt.Errorf("is %v with no fraction, in a stream of fractions", c.double)
	case !p.exact && c.twin != "":
		return fmt.Errorf("is the fraction %s, in a stream of doubles", abridged(c.twin))
	case p.exact && c.twin != value.String():
		return fmt.Errorf("is %s but should be %s", abridged(c.twin), abridged(value.String()))
	case !near(c.double, nearest, tolerance) || p.exact && c.double != nearest:
		return fmt.Errorf("is %v but should be %v", c.double, nearest)
	}
	return nil
}

// checkZero allows no error: where the API says 0, there is nothing to round.
func (p *precision) checkZero(c claim) error { return p.check(c, zero, 0, 0) }

// near is false for NaN, and where only one of the two is infinite.
func near(x, y, tolerance float64) bool {
	return x == y || math.Abs(x-y) <= min(tolerance, math.MaxFloat64)
}

func abridged(twin string) string {
	const kept = 30
	if len(twin) <= 3*kept {
		return twin
	}
	return fmt.Sprintf("%s…%s (%d characters)", twin[:kept], twin[len(twin)-kept:], len(twin))
}

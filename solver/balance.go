package solver

import (
	"fmt"
	"math/big"

	"github.com/balflow/balflow/solver/internal/model"
)

// roundingShare is the largest imbalance, as a share of a part's supply, that BalanceStrict puts down to rounding.
var roundingShare = big.NewRat(1, 1e9)

// totals are the supply and the demand of some nodes, both positive.
type totals struct{ supply, demand model.Sum }

func (t *totals) add(supply model.Value, maxBits int) error {
	if sign := supply.Sign(); sign > 0 {
		t.supply.Add(supply, 1)
	} else if sign < 0 {
		t.demand.Add(supply, -1)
	}
	if max(t.supply.Bits(), t.demand.Bits()) > maxBits {
		return model.ErrFractionTooLarge
	}
	return nil
}

// balance scales supplies in place as the mode asks, and returns the total supply.
// A part that it leaves unbalanced is a fatal cut.
func balance(p *model.Problem, mode Balance) (totalSupply Number, warnings []Warning, err error) {
	partOf, count := p.Parts()
	parts := make([]totals, count)
	var given, balanced totals
	for v, supply := range p.Supplies {
		if err := given.add(supply, p.MaxBits); err != nil {
			return Number{}, nil, err
		}
		_ = parts[partOf[v]].add(supply, p.MaxBits) // its denominators divide those just checked
	}
	factors := make([]*big.Rat, count)
	var scaled []*big.Rat
	for i := range parts {
		if factors[i] = parts[i].factor(mode); factors[i] != nil {
			scaled = append(scaled, factors[i])
		}
	}
	if scaled == nil {
		balanced = given
	} else {
		warnings = []Warning{scalingWarning(mode, scaled)}
		for v, supply := range p.Supplies {
			if factor := factors[partOf[v]]; factor != nil && supply.Sign() == mode.scaledSign() {
				p.Supplies[v] = model.FromRat(model.Product(supply.Fraction(), factor))
			}
		}
		for i := range parts {
			supply, demand := parts[i].supply.Value(), parts[i].demand.Value()
			if factors[i] != nil && mode == BalanceScaleDemand {
				demand = supply
			} else if factors[i] != nil {
				supply = demand
			}
			balanced.supply.Add(supply, 1)
			balanced.demand.Add(demand, 1)
		}
	}
	if mode == BalanceStrict && !balanced.even() && !given.even() {
		return Number{}, nil, unbalanced(&given)
	}
	return Number{balanced.supply.Value()}, warnings, nil
}

func unbalanced(t *totals) error {
	supply, demand := distinctly(t.supply.Fraction(), t.demand.Fraction())
	advice := "correct the supplies, or scale one side with --balance scale-supply or --balance scale-demand (the balance option of the API)"
	if t.supply.Sign() == 0 || t.demand.Sign() == 0 {
		advice = "a network needs both, and --balance cannot make up for one: give producers a positive supply and consumers a negative one"
	}
	return &InputError{"UNBALANCED", "network.nodes", fmt.Sprintf("the total supply is %s but the total demand is %s; %s", supply, demand, advice)}
}

func (t *totals) even() bool { return t.supply.Fraction().Cmp(t.demand.Fraction()) == 0 }

func (b Balance) scaledSign() int {
	if b == BalanceScaleDemand {
		return -1
	}
	return 1
}

// factor returns what the mode multiplies one side of a part by, or nil to leave the part alone.
func (t *totals) factor(mode Balance) *big.Rat {
	if t.supply == t.demand {
		return nil
	}
	supply, demand := t.supply.Fraction(), t.demand.Fraction()
	if supply.Sign() == 0 || demand.Sign() == 0 || supply.Cmp(demand) == 0 {
		return nil
	}
	if mode == BalanceScaleDemand {
		return new(big.Rat).Quo(supply, demand)
	}
	factor := new(big.Rat).Quo(demand, supply)
	if change := new(big.Rat).Sub(factor, big.NewRat(1, 1)); mode == BalanceStrict && change.Abs(change).Cmp(roundingShare) > 0 {
		return nil
	}
	return factor
}

func scalingWarning(mode Balance, factors []*big.Rat) Warning {
	least, most := factors[0], factors[0]
	for _, factor := range factors {
		if factor.Cmp(least) < 0 {
			least = factor
		}
		if factor.Cmp(most) > 0 {
			most = factor
		}
	}
	by, _ := distinctly(least, big.NewRat(1, 1))
	if least.Cmp(most) != 0 {
		upper, _ := distinctly(most, big.NewRat(1, 1))
		by = "factors from " + by + " to " + upper
	}
	if len(factors) > 1 {
		by += fmt.Sprintf(" in %d separate parts", len(factors))
	}
	switch mode {
	case BalanceScaleSupply:
		return Warning{"SUPPLY_SCALED", "supplies were multiplied by " + by + " to match the demand", len(factors)}
	case BalanceScaleDemand:
		return Warning{"DEMAND_SCALED", "demands were multiplied by " + by + " to match the supply", len(factors)}
	default:
		return Warning{"SUPPLY_ROUNDED", "supply and demand differ only by rounding, so supplies were multiplied by " + by, len(factors)}
	}
}

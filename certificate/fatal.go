package certificate

import (
	"errors"
	"fmt"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// checkFatalCut decides in fractions, whatever the stream is made of, that supply is trapped behind the cut.
func checkFatalCut(n *network, claimed *balflowv1.Cut) error {
	listed := make([]bool, len(n.ids))
	s, err := n.readWholeSide(claimed, listed)
	if err != nil {
		return err
	}
	for i, a := range n.arcs {
		if a.open() && listed[a.tail] != listed[a.head] && s.direction(a, listed) != 0 {
			return fmt.Errorf("%s is open and leaves its source side", n.arcName(int32(i)))
		}
	}
	rest := side{isSource: !s.isSource}
	for v := range n.ids {
		if !listed[v] {
			rest.nodes = append(rest.nodes, int32(v))
		}
	}
	// The two sides' numbers differ only where a part that cannot be scaled leaves the total other than 0. The
	// source side's surplus is then the deficiency, or failing that the sink side's shortage.
	surplus, shortage := s.deficiency(n.supply), rest.deficiency(n.supply)
	if !s.isSource {
		surplus, shortage = shortage, surplus
	}
	if len(s.nodes) > len(rest.nodes) && surplus.minus(shortage).sign() == 0 {
		return fmt.Errorf("it lists its larger side: %d of %d nodes", len(s.nodes), len(n.ids))
	}
	if surplus.sign() <= 0 {
		surplus = shortage
	}
	if surplus.sign() <= 0 {
		return errors.New("its source side has no surplus")
	}
	p := precision{exact: claimed.GetExactDeficiency() != ""}
	nearest := surplus.float()
	if err := p.check(claim{claimed.GetDeficiency(), claimed.GetExactDeficiency()}, surplus.reduced(), nearest, relativeError*nearest); err != nil {
		return fmt.Errorf("its deficiency %w", err)
	}
	if err := p.checkZero(claim{claimed.GetCapacity(), claimed.GetExactCapacity()}); err != nil {
		return fmt.Errorf("its capacity %w", err)
	}
	return nil
}

func checkFatalResult(result *balflowv1.Result) error {
	if result.GetOutcome() != balflowv1.Outcome_OUTCOME_FATAL_CUT {
		return fmt.Errorf("the outcome is %v after a fatal cut", result.GetOutcome())
	}
	return checkEmptyResult(result)
}

package certificate

import (
	"errors"
	"fmt"
	"slices"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

func (r *replay) checkResult(result *balflowv1.Result) error {
	want := balflowv1.Outcome_OUTCOME_STOPPED
	if r.freeCount == 0 {
		want = balflowv1.Outcome_OUTCOME_BALANCED
	}
	switch {
	case result.GetOutcome() != want:
		return fmt.Errorf("the outcome is %v, with no fatal cut and %d arcs free", result.GetOutcome(), r.freeCount)
	case int(result.GetIterationCount()) != r.iterationCount():
		return fmt.Errorf("iteration_count is %d but should be %d", result.GetIterationCount(), r.iterationCount())
	case result.MaxRatio == nil || result.Feasible == nil:
		return errors.New("max_ratio or feasible is missing")
	}
	if err := r.checkCriticalCut(result); err != nil {
		return err
	}
	parts := r.network.partsJoinedBy(func(i int32) bool { return r.state[i] != fixed })
	if err := r.checkNodesBalance(parts); err != nil {
		return err
	}
	if err := r.checkSmallerSides(parts); err != nil {
		return err
	}
	return r.checkVerdict(result)
}

// checkSmallerSides undoes the iterations, last first, to see the part in which each cut lay.
func (r *replay) checkSmallerSides(parts partition) error {
	for index, s := range slices.Backward(r.steps) {
		start := 0
		if index > 0 {
			start = r.steps[index-1].end
		}
		for _, i := range r.fixedOrder[start:s.end] {
			parts.join(r.network.arcs[i])
		}
		if len(s.nodes) == 0 {
			continue
		}
		root := parts.root(s.nodes[0])
		if slices.ContainsFunc(s.nodes, func(v int32) bool { return parts.root(v) != root }) {
			return fmt.Errorf("the cut of iteration %d lists nodes of more than one part", index)
		}
		if 2*len(s.nodes) > parts.size(root) {
			return fmt.Errorf("the cut of iteration %d lists its larger side: %d of %d nodes", index, len(s.nodes), parts.size(root))
		}
	}
	return nil
}

func (r *replay) checkCriticalCut(result *balflowv1.Result) error {
	critical := result.GetCriticalCut()
	if (critical != nil) != (result.GetMaxRatio() > 0) {
		return errors.New("critical_cut must be there if max_ratio is positive, and only then")
	}
	if critical == nil {
		return nil
	}
	if r.first == nil {
		return r.checkLoneCut(result)
	}
	first := r.first.GetCut()
	if cutScalars(critical) != cutScalars(first) || critical.GetContinued() || len(critical.GetNodes()) == 0 {
		return errors.New("critical_cut is not the first iteration's cut")
	}
	// A list that was cut short may hold any of the first cut's nodes.
	listed, err := r.network.readSide(critical, r.listed)
	if err != nil {
		return fmt.Errorf("critical_cut: %w", err)
	}
	for _, v := range r.steps[0].nodes {
		r.listed[v] = false
	}
	if i := slices.IndexFunc(listed.nodes, func(v int32) bool { return r.listed[v] }); i >= 0 {
		return fmt.Errorf("critical_cut lists %.40q, which the first iteration's cut does not", critical.GetNodes()[i])
	}
	return nil
}

// checkLoneCut checks the bottleneck of a solve that stopped before its first iteration.
func (r *replay) checkLoneCut(result *balflowv1.Result) error {
	critical := result.GetCriticalCut()
	if n := len(critical.GetNodes()); n == 0 || n >= int(critical.GetNodeCount()) {
		c, err := r.measure(critical, false)
		if err == nil {
			r.setBottleneck(c)
			err = r.checkCutNumbers(critical, c)
		}
		if err != nil {
			return fmt.Errorf("critical_cut: %w", err)
		}
		return nil
	}
	// A cut that is listed only in part proves nothing. Its numbers can only be held to one another.
	if _, err := r.network.readSide(critical, r.listed); err != nil {
		return fmt.Errorf("critical_cut: %w", err)
	}
	ratio, _, err := readNumber(result.GetMaxRatio(), true, result.GetExactMaxRatio())
	if err != nil {
		return fmt.Errorf("max_ratio: %w", err)
	}
	r.topRatio, r.maxRatio = ratio.reduced(), critical.GetDeficiency()/critical.GetCapacity()
	if r.exact && near(r.maxRatio, ratio.float(), r.ratioError()) {
		r.maxRatio = ratio.float()
	}
	r.overloaded = r.maxRatio > 1+r.ratioError() || r.exact && ratio.minus(one).sign() > 0
	return nil
}

func (r *replay) checkVerdict(result *balflowv1.Result) error {
	if err := r.check(claim{result.GetMaxRatio(), result.GetExactMaxRatio()}, r.topRatio, r.maxRatio, r.ratioError()); err != nil {
		return fmt.Errorf("max_ratio %w", err)
	}
	// On doubles, the cut that tips the balance may hide behind one whose ratio is within the error of 1.
	undecided := !r.exact && !r.overloaded && r.maxRatio+r.ratioError() >= 1
	if result.GetFeasible() == r.overloaded && !undecided {
		return fmt.Errorf("feasible is %t, but the largest ratio is %v", result.GetFeasible(), r.maxRatio)
	}
	least, most := r.surelyOverloaded, r.possiblyOverloaded
	if result.GetFeasible() {
		most = 0
	}
	if count := int(result.GetOverloadedArcCount()); count < least || count > most {
		return fmt.Errorf("overloaded_arc_count is %d but should be %d", count, max(least, min(count, most)))
	}
	return nil
}

// checkEmptyResult checks a result that follows no iteration and has no largest ratio.
func checkEmptyResult(result *balflowv1.Result) error {
	isFatal := result.GetOutcome() == balflowv1.Outcome_OUTCOME_FATAL_CUT
	switch {
	case result.MaxRatio != nil || result.GetExactMaxRatio() != "" || result.GetCriticalCut() != nil:
		return errors.New("it has a largest ratio or a critical cut, which nothing proves")
	case result.GetIterationCount() != 0 || result.GetOverloadedArcCount() != 0:
		return errors.New("it counts iterations or arcs that the stream does not have")
	case result.GetFeasible() || (result.Feasible != nil) != isFatal:
		return errors.New("feasible must be false after a fatal cut, and absent where no ratio is known")
	}
	return nil
}

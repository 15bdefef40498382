package server

import (
	"math"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/solver"
)

// A flowTable gathers the iterations by arc, for omit_iterations.
type flowTable struct {
	answer
	flows       []solver.Number // by arc
	iterations  []int32         // by arc; -1 while it is free
	ratios      []float64       // by iteration
	exactRatios []string        // by iteration
}

func newFlowTable(a answer, arcs int) *flowTable {
	return &flowTable{answer: a, flows: make([]solver.Number, arcs), iterations: slices.Repeat([]int32{-1}, arcs)}
}

func (t *flowTable) add(iteration *solver.Iteration) {
	t.ratios = append(t.ratios, iteration.Ratio.Float64())
	t.exactRatios = append(t.exactRatios, t.twin(iteration.Ratio))
	for _, fixed := range iteration.FixedArcs {
		t.flows[fixed.Arc], t.iterations[fixed.Arc] = fixed.Flow, int32(iteration.Index)
	}
}

func (t *flowTable) send(out *sender) error {
	for first := 0; first < len(t.flows); {
		run := t.run(first)
		if err := out.send(&balflowv1.SolveResponse{Event: &balflowv1.SolveResponse_Flows{Flows: run}}); err != nil {
			return err
		}
		first += len(run.Flows)
	}
	return nil
}

// run lists the arcs from first on, as many as fit in a message, and at least one.
func (t *flowTable) run(first int) *balflowv1.Flows {
	run := &balflowv1.Flows{FirstArc: int32(first)}
	for arc, used := first, 0; arc < len(t.flows); arc++ {
		flow, ratio, exactFlow, exactRatio := t.row(arc)
		used += 2*protowire.SizeFixed64() + protowire.SizeVarint(uint64(t.iterations[arc]))
		if t.exact {
			used += textBytes(exactFlow) + textBytes(exactRatio)
		}
		if used > fullMessageBytes && arc > first {
			break
		}
		run.Flows, run.Ratios = append(run.Flows, flow), append(run.Ratios, ratio)
		run.Iterations = append(run.Iterations, t.iterations[arc])
		if t.exact {
			run.ExactFlows, run.ExactRatios = append(run.ExactFlows, exactFlow), append(run.ExactRatios, exactRatio)
		}
	}
	return run
}

func (t *flowTable) row(arc int) (flow, ratio float64, exactFlow, exactRatio string) {
	iteration := t.iterations[arc]
	if iteration < 0 {
		return math.NaN(), math.NaN(), "", ""
	}
	flow, exactFlow = t.flows[arc].Float64(), t.twin(t.flows[arc])
	if flow == 0 && (!t.exact || exactFlow == "0") {
		return 0, 0, exactFlow, exactFlow
	}
	return flow, t.ratios[iteration], exactFlow, t.exactRatios[iteration]
}

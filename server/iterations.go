package server

import (
	"github.com/balflow/balflow/internal/wire"
	"github.com/balflow/balflow/solver"
)

// An iterationEncoder writes iterations in the wire format by hand. They are nearly all of a stream, and
// building generated messages for them would cost about as much as solving.
type iterationEncoder struct {
	answer
	buffer rawMessage // reused, as the codec copies it
}

// encode hands send the iteration's messages, each valid until send returns.
func (e *iterationEncoder) encode(iteration *solver.Iteration, send func(any) error) error {
	var nodes []int
	if iteration.Cut != nil {
		nodes = iteration.Cut.Nodes
	}
	for arcs := iteration.FixedArcs; ; {
		left := len(nodes) + len(arcs)
		b, start := wire.BeginMessage(e.buffer[:0], wire.ResponseIteration)
		b = e.appendScalars(b, iteration)
		if iteration.Cut != nil {
			b, nodes = e.appendCut(b, iteration.Cut, nodes)
		}
		b, arcs = e.appendFixedArcs(b, arcs)
		continued := len(nodes)+len(arcs) > 0
		if len(b) > fullMessageBytes+nestingBytes || continued && len(nodes)+len(arcs) == left {
			return errMessageTooLarge
		}
		if continued {
			b = wire.AppendInt(b, wire.IterationContinued, 1)
		}
		e.buffer = wire.EndMessage(b, start)
		if err := send(&e.buffer); err != nil || !continued {
			return err
		}
	}
}

// nestingBytes is the most by which wire.EndMessage lengthens a full cut.
const nestingBytes = 2

func (e *iterationEncoder) appendScalars(b []byte, iteration *solver.Iteration) []byte {
	b = wire.AppendInt(b, wire.IterationIndex, iteration.Index)
	b = e.appendNumber(b, wire.IterationRatio, wire.IterationExactRatio, iteration.Ratio)
	b = wire.AppendInt(b, wire.IterationFreeArcCount, iteration.FreeArcCount)
	if flow := iteration.UnlimitedFlow; flow != nil {
		b = wire.AppendPresentDouble(b, wire.IterationUnlimitedFlow, flow.Float64())
		b = wire.AppendText(b, wire.IterationExactUnlimitedFlow, e.twin(*flow))
	}
	return b
}

// appendCut appends the cut with as many of nodes as fit, and returns the others.
func (e *iterationEncoder) appendCut(b []byte, cut *solver.Cut, nodes []int) ([]byte, []int) {
	b, start := wire.BeginMessage(b, wire.IterationCut)
	b = wire.AppendInt(b, wire.CutSide, int(sides[cut.Side]))
	b = wire.AppendInt(b, wire.CutNodeCount, len(cut.Nodes))
	b = e.appendNumber(b, wire.CutDeficiency, wire.CutExactDeficiency, cut.Deficiency)
	b = e.appendNumber(b, wire.CutCapacity, wire.CutExactCapacity, cut.Capacity)
	for ; len(nodes) > 0; nodes = nodes[1:] {
		longer := wire.AppendText(b, wire.CutNodes, e.nodes[nodes[0]].ID)
		if len(longer) > fullMessageBytes {
			break
		}
		b = longer
	}
	return wire.EndMessage(b, start), nodes
}

// appendFixedArcs appends as many arcs as fit, and returns the others.
func (e *iterationEncoder) appendFixedArcs(b []byte, arcs []solver.FixedArc) ([]byte, []solver.FixedArc) {
	for ; len(arcs) > 0; arcs = arcs[1:] {
		longer, start := wire.BeginMessage(b, wire.IterationFixedArcs)
		longer = wire.AppendInt(longer, wire.FixedArcArc, arcs[0].Arc)
		longer = e.appendNumber(longer, wire.FixedArcFlow, wire.FixedArcExactFlow, arcs[0].Flow)
		if longer = wire.EndMessage(longer, start); len(longer) > fullMessageBytes {
			break
		}
		b = longer
	}
	return b, arcs
}

func (e *iterationEncoder) appendNumber(b []byte, double, twin wire.Tag, n solver.Number) []byte {
	b = wire.AppendDouble(b, double, n.Float64())
	if e.exact {
		b = wire.AppendText(b, twin, n.String())
	}
	return b
}

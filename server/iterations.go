package server

import "github.com/balflow/balflow/solver"

// The fields of solver.proto that an iteration's messages have.
const (
	responseIteration = 2<<3 | bytesField

	iterationIndex              = 1<<3 | varintField
	iterationRatio              = 2<<3 | doubleField
	iterationExactRatio         = 3<<3 | bytesField
	iterationCut                = 4<<3 | bytesField
	iterationFixedArcs          = 5<<3 | bytesField
	iterationFreeArcCount       = 6<<3 | varintField
	iterationUnlimitedFlow      = 7<<3 | doubleField
	iterationExactUnlimitedFlow = 8<<3 | bytesField
	iterationContinued          = 9<<3 | varintField

	cutNodes           = 1<<3 | bytesField
	cutSide            = 2<<3 | varintField
	cutNodeCount       = 3<<3 | varintField
	cutDeficiency      = 4<<3 | doubleField
	cutExactDeficiency = 5<<3 | bytesField
	cutCapacity        = 6<<3 | doubleField
	cutExactCapacity   = 7<<3 | bytesField

	fixedArcArc       = 1<<3 | varintField
	fixedArcFlow      = 2<<3 | doubleField
	fixedArcExactFlow = 3<<3 | bytesField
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
		b, start := beginMessage(e.buffer[:0], responseIteration)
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
			b = appendInt(b, iterationContinued, 1)
		}
		e.buffer = endMessage(b, start)
		if err := send(&e.buffer); err != nil || !continued {
			return err
		}
	}
}

// nestingBytes is the most by which endMessage lengthens a full cut.
const nestingBytes = 2

func (e *iterationEncoder) appendScalars(b []byte, iteration *solver.Iteration) []byte {
	b = appendInt(b, iterationIndex, iteration.Index)
	b = e.appendNumber(b, iterationRatio, iterationExactRatio, iteration.Ratio)
	b = appendInt(b, iterationFreeArcCount, iteration.FreeArcCount)
	if flow := iteration.UnlimitedFlow; flow != nil {
		b = appendPresentDouble(b, iterationUnlimitedFlow, flow.Float64())
		b = appendText(b, iterationExactUnlimitedFlow, e.twin(*flow))
	}
	return b
}

// appendCut appends the cut with as many of nodes as fit, and returns the others.
func (e *iterationEncoder) appendCut(b []byte, cut *solver.Cut, nodes []int) ([]byte, []int) {
	b, start := beginMessage(b, iterationCut)
	b = appendInt(b, cutSide, int(sides[cut.Side]))
	b = appendInt(b, cutNodeCount, len(cut.Nodes))
	b = e.appendNumber(b, cutDeficiency, cutExactDeficiency, cut.Deficiency)
	b = e.appendNumber(b, cutCapacity, cutExactCapacity, cut.Capacity)
	for ; len(nodes) > 0; nodes = nodes[1:] {
		longer := appendText(b, cutNodes, e.nodes[nodes[0]].ID)
		if len(longer) > fullMessageBytes {
			break
		}
		b = longer
	}
	return endMessage(b, start), nodes
}

// appendFixedArcs appends as many arcs as fit, and returns the others.
func (e *iterationEncoder) appendFixedArcs(b []byte, arcs []solver.FixedArc) ([]byte, []solver.FixedArc) {
	for ; len(arcs) > 0; arcs = arcs[1:] {
		longer, start := beginMessage(b, iterationFixedArcs)
		longer = appendInt(longer, fixedArcArc, arcs[0].Arc)
		longer = e.appendNumber(longer, fixedArcFlow, fixedArcExactFlow, arcs[0].Flow)
		if longer = endMessage(longer, start); len(longer) > fullMessageBytes {
			break
		}
		b = longer
	}
	return b, arcs
}

func (e *iterationEncoder) appendNumber(b []byte, double, twin tag, n solver.Number) []byte {
	b = appendDouble(b, double, n.Float64())
	if e.exact {
		b = appendText(b, twin, n.String())
	}
	return b
}

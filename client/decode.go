package client

import (
	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/wire"
)

// An iterationDecoder decodes the iterations of one stream. proto.Unmarshal allocates a dozen times for a
// typical one, which costs about as much as solving it; this takes its messages from blocks.
type iterationDecoder struct {
	// reuse lets each message overwrite the one before, for a reader that keeps none. Strings stay valid.
	reuse bool

	messages    block[iterationMessage]
	arcs        block[balflowv1.FixedArc]
	arcPointers block[*balflowv1.FixedArc]
	ids         block[string]
	texts       wire.Texts

	// What the current message lists, until its length is known.
	listedArcs []*balflowv1.FixedArc
	listedIDs  []string
}

type iterationMessage struct {
	response  balflowv1.SolveResponse
	event     balflowv1.SolveResponse_Iteration
	iteration balflowv1.Iteration
	cut       balflowv1.Cut
}

// A block hands out values that were allocated together. Keeping one keeps at most blockLength others.
type block[T any] struct {
	values []T
	taken  int
}

const blockLength = 64

func (b *block[T]) take(n int) []T {
	if b.taken+n > len(b.values) {
		// Blocks start small, since a short stream needs little and one that reuses them needs few.
		b.values, b.taken = make([]T, max(n, min(4*len(b.values), blockLength))), 0
	}
	b.taken += n
	return b.values[b.taken-n : b.taken : b.taken]
}

func (b *block[T]) rewind() {
	clear(b.values[:b.taken])
	b.taken = 0
}

func (b *block[T]) clone(values []T) []T {
	if len(values) == 0 {
		return nil
	}
	return append(b.take(len(values))[:0], values...)
}

// decode returns nil for any message but an iteration with only the fields known here.
func (d *iterationDecoder) decode(encoded []byte) *balflowv1.SolveResponse {
	response := wire.Reader{Rest: encoded}
	if !response.Next() || response.Tag != wire.ResponseIteration || len(response.Rest) > 0 {
		return nil
	}
	if d.reuse {
		d.messages.rewind()
		d.arcs.rewind()
		d.arcPointers.rewind()
		d.ids.rewind()
	}
	m := &d.messages.take(1)[0]
	m.response.Event, m.event.Iteration = &m.event, &m.iteration
	d.listedArcs, d.listedIDs = d.listedArcs[:0], d.listedIDs[:0]
	if !d.decodeIteration(response.Value, m) {
		return nil
	}
	m.iteration.FixedArcs, m.cut.Nodes = d.arcPointers.clone(d.listedArcs), d.ids.clone(d.listedIDs)
	return &m.response
}

func (d *iterationDecoder) decodeIteration(encoded []byte, m *iterationMessage) (ok bool) {
	fields, iteration := wire.Reader{Rest: encoded}, &m.iteration
	for fields.Next() {
		switch fields.Tag {
		case wire.IterationFixedArcs:
			fields.Malformed = !d.decodeFixedArc(fields.Value)
		case wire.IterationCut:
			iteration.Cut, fields.Malformed = &m.cut, !d.decodeCut(fields.Value, &m.cut)
		case wire.IterationIndex:
			iteration.Index = int32(fields.Varint())
		case wire.IterationRatio:
			iteration.Ratio = fields.Double()
		case wire.IterationExactRatio:
			iteration.ExactRatio = d.texts.Keep(fields.Text())
		case wire.IterationFreeArcCount:
			iteration.FreeArcCount = int32(fields.Varint())
		case wire.IterationUnlimitedFlow:
			iteration.UnlimitedFlow = new(fields.Double())
		case wire.IterationExactUnlimitedFlow:
			iteration.ExactUnlimitedFlow = d.texts.Keep(fields.Text())
		case wire.IterationContinued:
			iteration.Continued = fields.Varint() != 0
		default:
			return false
		}
	}
	return !fields.Malformed
}

func (d *iterationDecoder) decodeCut(encoded []byte, cut *balflowv1.Cut) (ok bool) {
	fields := wire.Reader{Rest: encoded}
	for fields.Next() {
		switch fields.Tag {
		case wire.CutNodes:
			d.listedIDs = append(d.listedIDs, d.texts.Keep(fields.Text()))
		case wire.CutSide:
			cut.Side = balflowv1.Side(fields.Varint())
		case wire.CutNodeCount:
			cut.NodeCount = int32(fields.Varint())
		case wire.CutDeficiency:
			cut.Deficiency = fields.Double()
		case wire.CutExactDeficiency:
			cut.ExactDeficiency = d.texts.Keep(fields.Text())
		case wire.CutCapacity:
			cut.Capacity = fields.Double()
		case wire.CutExactCapacity:
			cut.ExactCapacity = d.texts.Keep(fields.Text())
		default:
			return false
		}
	}
	return !fields.Malformed
}

func (d *iterationDecoder) decodeFixedArc(encoded []byte) (ok bool) {
	fields, arc := wire.Reader{Rest: encoded}, &d.arcs.take(1)[0]
	d.listedArcs = append(d.listedArcs, arc)
	for fields.Next() {
		switch fields.Tag {
		case wire.FixedArcArc:
			arc.Arc = int32(fields.Varint())
		case wire.FixedArcFlow:
			arc.Flow = fields.Double()
		case wire.FixedArcExactFlow:
			arc.ExactFlow = d.texts.Keep(fields.Text())
		default:
			return false
		}
	}
	return !fields.Malformed
}

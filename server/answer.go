package server

import (
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/solver"
)

const (
	maxMessageBytes = 1 << 20
	// fullMessageBytes is where lists stop. The rest is for tags, lengths and flags, and for gzip, which makes
	// random text slightly longer.
	fullMessageBytes = maxMessageBytes - 1024
)

var errMessageTooLarge = fail(codes.ResourceExhausted, "FRACTION_TOO_LARGE", "the answer's fractions do not fit in a message of 1 MiB")

// An answer puts the solver's findings on one network into messages.
type answer struct {
	nodes []solver.Node
	exact bool
}

func (a answer) twin(n solver.Number) string {
	if !a.exact {
		return ""
	}
	return n.String()
}

// textBytes is the room that a string takes in a message.
func textBytes(text string) int { return 1 + protowire.SizeBytes(len(text)) }

var (
	sides = [...]balflowv1.Side{
		solver.SideSource: balflowv1.Side_SIDE_SOURCE,
		solver.SideSink:   balflowv1.Side_SIDE_SINK,
	}
	outcomes = [...]balflowv1.Outcome{
		solver.OutcomeBalanced: balflowv1.Outcome_OUTCOME_BALANCED,
		solver.OutcomeStopped:  balflowv1.Outcome_OUTCOME_STOPPED,
		solver.OutcomeFatalCut: balflowv1.Outcome_OUTCOME_FATAL_CUT,
	}
	stopReasons = [...]balflowv1.StopReason{
		solver.StopMaxIterations: balflowv1.StopReason_STOP_REASON_MAX_ITERATIONS,
		solver.StopMinRatio:      balflowv1.StopReason_STOP_REASON_MIN_RATIO,
		solver.StopTimeLimit:     balflowv1.StopReason_STOP_REASON_TIME_LIMIT,
	}
)

func warnings(found []solver.Warning) []*balflowv1.Warning {
	var messages []*balflowv1.Warning
	for _, w := range found {
		messages = append(messages, &balflowv1.Warning{Code: w.Code, Message: w.Message, Count: int32(w.Count)})
	}
	return messages
}

// cut lists the cut's nodes from the given one on, as many as fit beside the bytes already used, and at least one.
func (a answer) cut(cut *solver.Cut, from, used int) *balflowv1.Cut {
	if cut == nil {
		return nil
	}
	message := &balflowv1.Cut{
		Side:            sides[cut.Side],
		NodeCount:       int32(len(cut.Nodes)),
		Deficiency:      cut.Deficiency.Float64(),
		ExactDeficiency: a.twin(cut.Deficiency),
		Capacity:        cut.Capacity.Float64(),
		ExactCapacity:   a.twin(cut.Capacity),
	}
	used += proto.Size(message)
	for _, node := range cut.Nodes[from:] {
		id := a.nodes[node].ID
		if used += textBytes(id); used > fullMessageBytes && len(message.Nodes) > 0 {
			break
		}
		message.Nodes = append(message.Nodes, id)
	}
	return message
}

func (a answer) sendFatalCut(out *sender, cut *solver.Cut) error {
	for listed := 0; ; {
		piece := a.cut(cut, listed, 0)
		listed += len(piece.Nodes)
		piece.Continued = listed < len(cut.Nodes)
		err := out.send(&balflowv1.SolveResponse{Event: &balflowv1.SolveResponse_FatalCut{FatalCut: piece}})
		if err != nil || !piece.Continued {
			return err
		}
	}
}

func (a answer) result(result *solver.Result, elapsed time.Duration) *balflowv1.Result {
	message := &balflowv1.Result{
		Outcome:            outcomes[result.Outcome],
		StopReason:         stopReasons[result.StopReason],
		OverloadedArcCount: int32(result.OverloadedArcCount),
		IterationCount:     int32(result.IterationCount),
		Elapsed:            durationpb.New(elapsed),
		Warnings:           warnings(result.Warnings),
		Explanation:        result.Explanation,
	}
	if ratio := result.MaxRatio; ratio != nil {
		message.MaxRatio, message.ExactMaxRatio = new(ratio.Float64()), a.twin(*ratio)
	}
	if result.MaxRatio != nil || result.Outcome == solver.OutcomeFatalCut {
		message.Feasible = new(result.Feasible)
	}
	message.CriticalCut = a.cut(result.CriticalCut, 0, proto.Size(message))
	return message
}

func (a answer) checkResponse(result *solver.CheckResult) (*balflowv1.CheckResponse, error) {
	message := &balflowv1.CheckResponse{
		Feasible:       result.Feasible,
		Shortfall:      result.Shortfall.Float64(),
		ExactShortfall: a.twin(result.Shortfall),
		Warnings:       warnings(result.Warnings),
	}
	message.Cut = a.cut(result.Cut, 0, proto.Size(message))
	if proto.Size(message) > maxMessageBytes {
		return nil, errMessageTooLarge
	}
	return message, nil
}

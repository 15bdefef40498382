package client

import (
	"fmt"
	"math"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// A Solution is a stream's messages put together by arc. It can be read after any number of them, and what it
// says of an arc is then final. It keeps no iterations.
type Solution struct {
	// Started is nil until the daemon has accepted the network.
	Started *balflowv1.Started
	// Result is nil until the stream is whole.
	Result *balflowv1.Result

	// Flows, Ratios and Iterations have an entry for each arc of the network: its flow from tail to head, its
	// ratio, and the index of the iteration that fixed it. An arc that is still free has NaN, NaN and -1.
	Flows      []float64
	Ratios     []float64
	Iterations []int32
	// ExactFlows and ExactRatios are nil until an exact solve fixes an arc. A free arc then has "".
	ExactFlows  []string
	ExactRatios []string
	// FixedArcCount is how many arcs have their flow.
	FixedArcCount int

	// FatalCut is the whole fatal cut, or nil.
	FatalCut *balflowv1.Cut
	// Warnings are those of Started, then those of Result.
	Warnings []*balflowv1.Warning
}

// NewSolution returns the solution of a network in which every arc is still free.
func NewSolution(network *balflowv1.Network) *Solution {
	arcs := len(network.GetArcs())
	return &Solution{
		Flows:      slices.Repeat([]float64{math.NaN()}, arcs),
		Ratios:     slices.Repeat([]float64{math.NaN()}, arcs),
		Iterations: slices.Repeat([]int32{-1}, arcs),
	}
}

// Add takes in the stream's next message, which it does not change. It fails, with the reason INVALID_STREAM,
// if the message is out of place or does not fit the network. It does not check that the flow is right.
func (s *Solution) Add(response *balflowv1.SolveResponse) error {
	switch {
	case response.GetEvent() == nil: // an event of a later version
		return nil
	case s.Result != nil:
		return invalidStream("a message follows the result")
	case (s.Started == nil) != (response.GetStarted() != nil):
		return invalidStream(`"started" must come first, and only once`)
	}
	switch event := response.GetEvent().(type) {
	case *balflowv1.SolveResponse_Started:
		return s.addStarted(event.Started)
	case *balflowv1.SolveResponse_Iteration:
		return s.addIteration(event.Iteration)
	case *balflowv1.SolveResponse_Flows:
		return s.addFlows(event.Flows)
	case *balflowv1.SolveResponse_FatalCut:
		s.addFatalCut(event.FatalCut)
	case *balflowv1.SolveResponse_Result:
		return s.addResult(event.Result)
	}
	return nil
}

func (s *Solution) addStarted(started *balflowv1.Started) error {
	if int(started.GetArcCount()) != len(s.Flows) {
		return invalidStream("it is of a network of %d arcs, and this one has %d", started.GetArcCount(), len(s.Flows))
	}
	s.Started = started
	s.Warnings = append(s.Warnings, started.GetWarnings()...)
	return nil
}

func (s *Solution) addIteration(iteration *balflowv1.Iteration) error {
	for _, fixed := range iteration.GetFixedArcs() {
		arc, ratio, exactRatio := int(fixed.GetArc()), iteration.GetRatio(), iteration.GetExactRatio()
		exactFlow := fixed.GetExactFlow()
		if fixed.GetFlow() == 0 && (exactFlow == "" || exactFlow == "0") {
			ratio, exactRatio = 0, exactFlow
		}
		if err := s.fix(arc, iteration.GetIndex(), fixed.GetFlow(), ratio); err != nil {
			return err
		}
		if exactFlow != "" {
			s.fixExactly(arc, exactFlow, exactRatio)
		}
	}
	return nil
}

func (s *Solution) addFlows(run *balflowv1.Flows) error {
	count, twins := len(run.GetFlows()), len(run.GetExactFlows())
	if len(run.GetRatios()) != count || len(run.GetIterations()) != count ||
		len(run.GetExactRatios()) != twins || twins != 0 && twins != count {
		return invalidStream(`the lists of "flows" differ in length`)
	}
	for i, iteration := range run.GetIterations() {
		if iteration == -1 {
			continue
		}
		arc := int(run.GetFirstArc()) + i
		if err := s.fix(arc, iteration, run.Flows[i], run.Ratios[i]); err != nil {
			return err
		}
		if twins > 0 {
			s.fixExactly(arc, run.ExactFlows[i], run.ExactRatios[i])
		}
	}
	return nil
}

func (s *Solution) fix(arc int, iteration int32, flow, ratio float64) error {
	switch {
	case arc < 0 || arc >= len(s.Flows):
		return invalidStream("it fixes arc %d, and the network has %d arcs", arc, len(s.Flows))
	case iteration < 0:
		return invalidStream("an iteration has the index %d", iteration)
	case s.Iterations[arc] >= 0:
		return invalidStream("it fixes arc %d twice", arc)
	}
	s.Flows[arc], s.Ratios[arc], s.Iterations[arc] = flow, ratio, iteration
	s.FixedArcCount++
	return nil
}

func (s *Solution) fixExactly(arc int, flow, ratio string) {
	if s.ExactFlows == nil {
		s.ExactFlows, s.ExactRatios = make([]string, len(s.Flows)), make([]string, len(s.Flows))
	}
	s.ExactFlows[arc], s.ExactRatios[arc] = flow, ratio
}

func (s *Solution) addFatalCut(piece *balflowv1.Cut) {
	if s.FatalCut == nil {
		s.FatalCut = proto.CloneOf(piece)
		return
	}
	s.FatalCut.Nodes = append(s.FatalCut.Nodes, piece.GetNodes()...)
	s.FatalCut.Continued = piece.GetContinued()
}

func (s *Solution) addResult(result *balflowv1.Result) error {
	switch outcome := result.GetOutcome(); {
	case outcome == balflowv1.Outcome_OUTCOME_BALANCED && s.FixedArcCount < len(s.Flows):
		return invalidStream("it ends as balanced with %d of %d arcs fixed", s.FixedArcCount, len(s.Flows))
	case outcome == balflowv1.Outcome_OUTCOME_FATAL_CUT && (s.FatalCut == nil || s.FatalCut.GetContinued()):
		return invalidStream("it ends in a fatal cut that it has not listed")
	}
	s.Result = result
	s.Warnings = append(s.Warnings, result.GetWarnings()...)
	return nil
}

func invalidStream(format string, args ...any) error {
	return &Error{Code: codes.DataLoss, Reason: reasonBadStream, Message: "the stream is not valid: " + fmt.Sprintf(format, args...)}
}

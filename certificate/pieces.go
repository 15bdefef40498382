package certificate

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// joinIteration adds a message to the earlier pieces of its iteration, if any. Only a copy is ever extended.
func joinIteration(whole, piece *balflowv1.Iteration) (*balflowv1.Iteration, error) {
	switch {
	case whole == nil && piece.GetContinued():
		return proto.CloneOf(piece), nil
	case whole == nil:
		return piece, nil
	case iterationScalars(whole) != iterationScalars(piece):
		return nil, fmt.Errorf("iteration %d is continued by a message that does not repeat its numbers", whole.GetIndex())
	}
	if whole.GetCut() != nil {
		whole.Cut.Nodes = append(whole.Cut.Nodes, piece.GetCut().GetNodes()...)
	}
	whole.FixedArcs = append(whole.FixedArcs, piece.GetFixedArcs()...)
	whole.Continued = piece.GetContinued()
	return whole, nil
}

// joinCut is joinIteration for a fatal cut.
func joinCut(whole, piece *balflowv1.Cut) (*balflowv1.Cut, error) {
	if whole == nil {
		return proto.CloneOf(piece), nil
	}
	if cutScalars(whole) != cutScalars(piece) {
		return nil, errors.New("the fatal cut is continued by a message that does not repeat its numbers")
	}
	whole.Nodes = append(whole.Nodes, piece.GetNodes()...)
	whole.Continued = piece.GetContinued()
	return whole, nil
}

func iterationScalars(it *balflowv1.Iteration) any {
	return [...]any{
		it.GetIndex(), it.GetRatio(), it.GetExactRatio(), it.GetFreeArcCount(), cutScalars(it.GetCut()),
		it.UnlimitedFlow != nil, it.GetUnlimitedFlow(), it.GetExactUnlimitedFlow(),
	}
}

func cutScalars(cut *balflowv1.Cut) any {
	return [...]any{
		cut != nil, cut.GetSide(), cut.GetNodeCount(),
		cut.GetDeficiency(), cut.GetExactDeficiency(), cut.GetCapacity(), cut.GetExactCapacity(),
	}
}

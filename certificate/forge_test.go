package certificate_test

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// A forger peels off any cuts it is told to, and gets every number right for them. Only the choice of cuts can
// then give a stream away. It takes networks of limited arcs whose nodes are all listed.
type forger struct {
	network  *balflowv1.Network
	exact    bool
	supply   map[string]*big.Rat
	free     []int32
	messages stream
	outcome  *balflowv1.Result
}

// forge makes a whole stream from source sides such as "a c". It skips those that no surplus can leave.
func forge(network *balflowv1.Network, exact bool, sourceSides ...string) stream {
	f := &forger{network: network, exact: exact, supply: map[string]*big.Rat{}}
	f.outcome = &balflowv1.Result{Outcome: balflowv1.Outcome_OUTCOME_BALANCED, Feasible: new(true), MaxRatio: new(0.0)}
	_, f.outcome.ExactMaxRatio = f.number(new(big.Rat))
	started := &balflowv1.Started{NodeCount: int32(len(network.Nodes)), ArcCount: int32(len(network.Arcs))}
	for _, node := range network.Nodes {
		f.supply[node.Id] = rational(node.ExactSupply)
		supply, _ := f.number(f.supply[node.Id])
		started.TotalSupply += max(0, supply)
	}
	for i := range network.Arcs {
		f.free = append(f.free, int32(i))
	}
	f.messages = stream{{Event: &balflowv1.SolveResponse_Started{Started: started}}}
	for _, side := range sourceSides {
		f.peel(strings.Fields(side))
	}
	if len(f.free) > 0 {
		rest := &balflowv1.Iteration{}
		_, rest.ExactRatio = f.number(new(big.Rat))
		for _, i := range slices.Clone(f.free) {
			f.fix(rest, i, new(big.Rat))
		}
		f.send(rest)
	}
	return append(f.messages, &balflowv1.SolveResponse{Event: &balflowv1.SolveResponse_Result{Result: f.outcome}})
}

func (f *forger) number(x *big.Rat) (double float64, twin string) {
	if double, _ = x.Float64(); f.exact {
		twin = x.RatString()
	}
	return double, twin
}

func (f *forger) capacity(i int32) *big.Rat {
	if arc := f.network.Arcs[i]; arc.Capacity != nil {
		return rational(strconv.FormatFloat(*arc.Capacity, 'g', -1, 64))
	}
	return rational(f.network.Arcs[i].ExactCapacity)
}

// partOf returns the nodes that free arcs join to a node.
func (f *forger) partOf(id string) []string {
	part := []string{id}
	for next := 0; next < len(part); next++ {
		for _, i := range f.free {
			arc := f.network.Arcs[i]
			for _, ends := range [][2]string{{arc.Tail, arc.Head}, {arc.Head, arc.Tail}} {
				if ends[0] == part[next] && !slices.Contains(part, ends[1]) {
					part = append(part, ends[1])
				}
			}
		}
	}
	return part
}

func (f *forger) peel(chosen []string) {
	var source, sink []string
	deficiency, capacity := new(big.Rat), new(big.Rat)
	for _, id := range f.partOf(chosen[0]) {
		if slices.Contains(chosen, id) {
			source = append(source, id)
			deficiency.Add(deficiency, f.supply[id])
		} else {
			sink = append(sink, id)
		}
	}
	shares := map[int32]*big.Rat{} // of the arcs across, signed
	for _, i := range f.free {
		arc := f.network.Arcs[i]
		switch leaves, enters := slices.Contains(source, arc.Tail), slices.Contains(source, arc.Head); {
		case leaves == enters:
			continue
		case leaves:
			shares[i] = f.capacity(i)
		case arc.Undirected:
			shares[i] = new(big.Rat).Neg(f.capacity(i))
		default:
			shares[i] = new(big.Rat)
		}
		capacity.Add(capacity, new(big.Rat).Abs(shares[i]))
	}
	if deficiency.Sign() <= 0 || capacity.Sign() == 0 {
		return
	}
	cut := &balflowv1.Cut{Nodes: source, Side: balflowv1.Side_SIDE_SOURCE}
	if len(sink) < len(source) {
		cut.Nodes, cut.Side = sink, balflowv1.Side_SIDE_SINK
	}
	cut.NodeCount = int32(len(cut.Nodes))
	cut.Deficiency, cut.ExactDeficiency = f.number(deficiency)
	cut.Capacity, cut.ExactCapacity = f.number(capacity)
	it, ratio := &balflowv1.Iteration{Cut: cut}, new(big.Rat).Quo(deficiency, capacity)
	it.Ratio, it.ExactRatio = f.number(ratio)
	overloaded := deficiency.Cmp(capacity) > 0
	for _, i := range slices.Clone(f.free) {
		if share := shares[i]; share != nil {
			f.fix(it, i, share.Mul(share, ratio))
			if overloaded && share.Sign() != 0 {
				f.outcome.OverloadedArcCount++
			}
		}
	}
	if f.outcome.IterationCount == 0 {
		f.outcome.MaxRatio, f.outcome.ExactMaxRatio = new(it.Ratio), it.ExactRatio
		f.outcome.Feasible, f.outcome.CriticalCut = new(!overloaded), cut
	} else {
		it.Ratio = min(it.Ratio, f.messages[len(f.messages)-1].GetIteration().Ratio) // the stated ratios hide any rise
	}
	f.send(it)
}

func (f *forger) fix(it *balflowv1.Iteration, i int32, flow *big.Rat) {
	arc, fixed := f.network.Arcs[i], &balflowv1.FixedArc{Arc: i}
	fixed.Flow, fixed.ExactFlow = f.number(flow)
	it.FixedArcs = append(it.FixedArcs, fixed)
	f.supply[arc.Tail].Sub(f.supply[arc.Tail], flow)
	f.supply[arc.Head].Add(f.supply[arc.Head], flow)
	f.free = slices.DeleteFunc(f.free, func(j int32) bool { return j == i })
}

func (f *forger) send(it *balflowv1.Iteration) {
	it.Index, it.FreeArcCount = f.outcome.IterationCount, int32(len(f.free))
	f.outcome.IterationCount++
	f.messages = append(f.messages, &balflowv1.SolveResponse{Event: &balflowv1.SolveResponse_Iteration{Iteration: it}})
}

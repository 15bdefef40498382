package solver

// An Iteration takes one critical cut, and fixes the arcs that leave its source side at Ratio × capacity and
// those that enter it at 0. It is final, and ratios never rise from one iteration to the next.
type Iteration struct {
	Index int
	Ratio Number
	// Cut lists its smaller side within its part, as the open arcs still free join it. It is nil in a last
	// iteration of ratio 0, which fixes any arcs left.
	Cut       *Cut
	FixedArcs []FixedArc
	// FreeArcCount is how many arcs are still free after this iteration.
	FreeArcCount int
	// UnlimitedFlow is set in the iterations on unlimited arcs, which follow the positive ratios. It is the flow
	// of each unlimited arc that leaves the source side. Ratio is then 0, and Cut.Capacity counts those arcs.
	UnlimitedFlow *Number
}

// A FixedArc is an arc whose flow is final. Its ratio is its iteration's, or 0 if its flow is 0.
type FixedArc struct {
	Arc  int // a position in Network.Arcs
	Flow Number
}

// A Cut splits nodes into a source side, which has a surplus, and a sink side, which needs it.
type Cut struct {
	Nodes      []int  // one side, as positions in Network.Nodes
	Side       Side   // which side Nodes is
	Deficiency Number // the total supply of the source side
	Capacity   Number // of the arcs from the source side to the sink side
}

// Side names a side of a cut.
type Side int

const (
	// SideSource is the side that flow must leave.
	SideSource Side = iota + 1
	// SideSink is the side that flow must enter.
	SideSink
)

// A Result says how a solve ended.
type Result struct {
	Outcome    Outcome
	StopReason StopReason // 0 unless the outcome is OutcomeStopped
	// MaxRatio is nil after a fatal cut, and when the solve stopped before the first ratio was known.
	MaxRatio *Number
	// Feasible tells, exactly, whether some flow fits the capacities. It is false where MaxRatio is nil.
	Feasible bool
	// CriticalCut is the first cut, the bottleneck. It is nil unless MaxRatio is positive.
	CriticalCut *Cut
	// FatalCut is set when the outcome is OutcomeFatalCut. It lists the smaller side of a cut of the whole network.
	FatalCut *Cut
	// Explanation puts the fatal cut in words, with its likely cause.
	Explanation        string
	OverloadedArcCount int // the fixed arcs whose ratio is above 1
	IterationCount     int
	// Warnings are those that arose after Solve returned; Run.Warnings has the others.
	Warnings []Warning
}

// Outcome is the way in which a solve ended.
type Outcome int

const (
	// OutcomeBalanced means that every arc is fixed, whether or not the flow fits.
	OutcomeBalanced Outcome = iota + 1
	// OutcomeStopped means that a stop condition of the Options came first.
	OutcomeStopped
	// OutcomeFatalCut means that no flow exists: some nodes have a surplus, and no open arc leaves them.
	OutcomeFatalCut
)

// StopReason names the stop condition that ended a solve.
type StopReason int

// The stop conditions, each named after its option.
const (
	StopMaxIterations StopReason = iota + 1
	StopMinRatio
	StopTimeLimit
)

// A CheckResult is the answer of the Gale-Hoffman test. Its numbers are exact fractions.
type CheckResult struct {
	Feasible  bool
	Shortfall Number // the demand that cannot be met within the capacities
	// Cut is nil if feasible. Otherwise its deficiency exceeds its capacity by the shortfall.
	// It lists the smaller side of a cut of the whole network.
	Cut      *Cut
	Warnings []Warning
}

// A Warning reports one kind of thing that was assumed or adjusted.
type Warning struct {
	Code    string // stable, such as "SUPPLY_SCALED"
	Message string
	Count   int // the nodes, arcs or parts that it applies to
}

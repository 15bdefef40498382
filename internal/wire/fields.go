package wire

// The fields of network.proto, and the one that holds the network in both SolveRequest and CheckRequest.
const (
	RequestNetwork = 1<<3 | bytesField

	NetworkName  = 1<<3 | bytesField
	NetworkNodes = 2<<3 | bytesField
	NetworkArcs  = 3<<3 | bytesField

	NodeID          = 1<<3 | bytesField
	NodeSupply      = 2<<3 | doubleField
	NodeExactSupply = 3<<3 | bytesField
	NodePosition    = 4<<3 | bytesField

	PositionX = 1<<3 | doubleField
	PositionY = 2<<3 | doubleField

	ArcTail          = 1<<3 | bytesField
	ArcHead          = 2<<3 | bytesField
	ArcCapacity      = 3<<3 | doubleField
	ArcExactCapacity = 4<<3 | bytesField
	ArcUndirected    = 5<<3 | varintField
	ArcID            = 6<<3 | bytesField
)

// The fields of solver.proto that an iteration's messages have.
const (
	ResponseIteration = 2<<3 | bytesField

	IterationIndex              = 1<<3 | varintField
	IterationRatio              = 2<<3 | doubleField
	IterationExactRatio         = 3<<3 | bytesField
	IterationCut                = 4<<3 | bytesField
	IterationFixedArcs          = 5<<3 | bytesField
	IterationFreeArcCount       = 6<<3 | varintField
	IterationUnlimitedFlow      = 7<<3 | doubleField
	IterationExactUnlimitedFlow = 8<<3 | bytesField
	IterationContinued          = 9<<3 | varintField

	CutNodes           = 1<<3 | bytesField
	CutSide            = 2<<3 | varintField
	CutNodeCount       = 3<<3 | varintField
	CutDeficiency      = 4<<3 | doubleField
	CutExactDeficiency = 5<<3 | bytesField
	CutCapacity        = 6<<3 | doubleField
	CutExactCapacity   = 7<<3 | bytesField

	FixedArcArc       = 1<<3 | varintField
	FixedArcFlow      = 2<<3 | doubleField
	FixedArcExactFlow = 3<<3 | bytesField
)

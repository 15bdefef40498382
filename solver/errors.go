package solver

// An InputError reports a network or an option that is not valid.
type InputError struct {
	// Reason is stable: INVALID_SUPPLY, INVALID_CAPACITY, INVALID_ARC, INVALID_OPTION or UNBALANCED.
	Reason string
	// Field is the path of the value at fault, as the gRPC API names it: "network.arcs[3].capacity".
	Field   string
	Message string
}

func (e *InputError) Error() string { return e.Message }

// A LimitError reports valid input whose numbers outgrow what the solver holds.
type LimitError struct {
	// Reason is stable: FRACTION_TOO_LARGE or OUT_OF_RANGE.
	Reason  string
	Message string
}

func (e *LimitError) Error() string { return e.Message }

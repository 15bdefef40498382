// Package certificate checks a solve's stream against its network, with no maximum-flow solver and none of the
// engines' code.
//
// A stream is its own proof. Each iteration names a cut, fixes the arcs that leave it at one ratio and those
// that enter it at 0. No flow that agrees with the earlier iterations can do better across that cut. So if the
// ratios never rise, every arc is fixed once and every node balances at the end, the flow is the balanced flow.
//
// The verifier takes only the cuts from the stream. It derives every deficiency, capacity, ratio and flow
// from the network, and compares the stream's numbers with its own: to the letter on a stream of fractions,
// and within the API's stated error on a stream of doubles. The work is O(arcs × log nodes) operations on numbers.
package certificate

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

const maxMessageBytes = 1 << 20

// ErrUnbalanced is inside New's error where supply and demand differ and the balance mode is strict.
var ErrUnbalanced = errors.New("the network is not balanced")

// ErrNoProof is inside the Rejection of a stream that was made with omit_iterations.
var ErrNoProof = errors.New("the stream was made with omit_iterations: it has flows but no cuts, so it carries no proof")

// A Rejection says where and why a stream fails to prove what it claims.
type Rejection struct {
	// MessageNumber is that of the message at which the fault showed, counted from 1.
	MessageNumber int
	Err           error
}

func (r *Rejection) Error() string { return fmt.Sprintf("message %d: %v", r.MessageNumber, r.Err) }

// Unwrap returns the cause.
func (r *Rejection) Unwrap() error { return r.Err }

// A Proof describes a sound stream.
type Proof struct {
	// Result is the stream's last message. Unless its outcome is OUTCOME_STOPPED, it is proved. A stream that
	// stopped early proves only that its first ratio is a lower bound on the largest ratio.
	Result *balflowv1.Result
	// Exact is true if no tolerance was used.
	Exact bool
	// FixedArcCount is how many arcs the stream fixes.
	FixedArcCount int
}

// A Verifier checks one stream, message by message.
type Verifier struct {
	network  *network
	messages int
	failure  error // the first Rejection

	started   bool
	iteration *balflowv1.Iteration // the pieces so far of a continued iteration
	fatalCut  *balflowv1.Cut       // likewise, and then the whole cut
	replay    *replay              // nil until the first number shows whether the stream is exact
	proof     *Proof
}

// New prepares to verify a solve of the network with the given balance mode. It fails if the network is not
// valid. The caller must not change the network while the Verifier is in use.
func New(network *balflowv1.Network, balance balflowv1.Balance) (*Verifier, error) {
	read, err := readNetwork(network)
	if err != nil {
		return nil, err
	}
	if err := read.balance(balance); err != nil {
		return nil, err
	}
	return &Verifier{network: read}, nil
}

// Add checks the stream's next message, and does not change it. Its error is a *Rejection, which later calls repeat.
func (v *Verifier) Add(message *balflowv1.SolveResponse) error {
	if v.failure == nil {
		v.messages++
		if err := v.add(message); err != nil {
			v.failure = &Rejection{MessageNumber: v.messages, Err: err}
		}
	}
	return v.failure
}

// Finish returns what the stream proved, or a *Rejection.
func (v *Verifier) Finish() (*Proof, error) {
	if v.failure != nil {
		return nil, v.failure
	}
	if v.proof == nil {
		return nil, &Rejection{MessageNumber: v.messages, Err: errors.New("the stream ends without a result")}
	}
	return v.proof, nil
}

func (v *Verifier) add(message *balflowv1.SolveResponse) error {
	if size := proto.Size(message); size > maxMessageBytes {
		return fmt.Errorf("it has %d bytes, and no message may exceed 1 MiB", size)
	}
	switch {
	case message.GetEvent() == nil: // from a later version of the API
		return nil
	case v.proof != nil:
		return errors.New("the stream goes on after its result")
	case message.GetStarted() != nil:
		return v.start(message.GetStarted())
	case !v.started:
		return errors.New("the stream does not begin with `started`")
	case message.GetFlows() != nil:
		return ErrNoProof
	case message.GetIteration() != nil:
		return v.addIteration(message.GetIteration())
	case message.GetFatalCut() != nil:
		return v.addFatalCut(message.GetFatalCut())
	case message.GetResult() != nil:
		return v.addResult(message.GetResult())
	}
	return nil
}

func (v *Verifier) start(started *balflowv1.Started) error {
	nodes, arcs := len(v.network.ids), len(v.network.arcs)
	switch {
	case v.started:
		return errors.New("the stream starts a second time")
	case int(started.GetNodeCount()) != nodes || int(started.GetArcCount()) != arcs:
		return fmt.Errorf("the stream is of a network with %d nodes and %d arcs, but this one has %d and %d",
			started.GetNodeCount(), started.GetArcCount(), nodes, arcs)
	case !near(started.GetTotalSupply(), v.network.totalSupply, relativeError*v.network.totalSupply):
		return fmt.Errorf("the stream's total supply is %v, but the network's is %v under this balance mode",
			started.GetTotalSupply(), v.network.totalSupply)
	}
	v.started = true
	return nil
}

func (v *Verifier) addIteration(piece *balflowv1.Iteration) error {
	if v.fatalCut != nil {
		return errors.New("an iteration follows a fatal cut")
	}
	whole, err := joinIteration(v.iteration, piece)
	if err != nil {
		return err
	}
	if v.iteration = whole; whole.GetContinued() {
		return nil
	}
	v.iteration = nil
	if err := v.beginReplay(whole.GetExactRatio() != ""); err != nil {
		return err
	}
	if err := v.replay.iterate(whole); err != nil {
		return fmt.Errorf("iteration %d: %w", whole.GetIndex(), err)
	}
	return nil
}

func (v *Verifier) beginReplay(exact bool) (err error) {
	if v.replay == nil {
		v.replay, err = newReplay(v.network, exact)
	}
	return err
}

func (v *Verifier) addFatalCut(piece *balflowv1.Cut) (err error) {
	if v.replay != nil || v.iteration != nil {
		return errors.New("a fatal cut follows an iteration")
	}
	if v.fatalCut != nil && !v.fatalCut.GetContinued() {
		return errors.New("the stream has a second fatal cut")
	}
	if v.fatalCut, err = joinCut(v.fatalCut, piece); err != nil || piece.GetContinued() {
		return err
	}
	if err := checkFatalCut(v.network, v.fatalCut); err != nil {
		return fmt.Errorf("the fatal cut: %w", err)
	}
	return nil
}

func (v *Verifier) addResult(result *balflowv1.Result) error {
	if v.iteration != nil || v.fatalCut.GetContinued() {
		return errors.New("the result comes where a continued message should go on")
	}
	proof := &Proof{Result: result, Exact: true}
	var err error
	switch {
	case (result.GetOutcome() == balflowv1.Outcome_OUTCOME_STOPPED) != (result.GetStopReason() != 0):
		err = fmt.Errorf("%v does not go with %v", result.GetStopReason(), result.GetOutcome())
	case v.fatalCut != nil:
		err = checkFatalResult(result)
	case v.replay == nil && result.GetOutcome() == balflowv1.Outcome_OUTCOME_STOPPED && result.MaxRatio == nil:
		err = checkEmptyResult(result)
	default:
		if err = v.beginReplay(result.GetExactMaxRatio() != ""); err == nil {
			err = v.replay.checkResult(result)
			proof.Exact, proof.FixedArcCount = v.replay.exact, len(v.network.arcs)-v.replay.freeCount
		}
	}
	if err != nil {
		return fmt.Errorf("the result: %w", err)
	}
	v.proof = proof
	return nil
}

package certificate_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/balflow/balflow/certificate"
	"github.com/balflow/balflow/client"
	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/inprocess"
)

type stream []*balflowv1.SolveResponse

func (s stream) clone() stream {
	copied := make(stream, len(s))
	for i, message := range s {
		copied[i] = proto.CloneOf(message)
	}
	return copied
}

func (s stream) result() *balflowv1.Result { return s[len(s)-1].GetResult() }

func (s stream) iteration(index int) *balflowv1.Iteration { return s[1+index].GetIteration() }

func (s stream) flows(t testing.TB, network *balflowv1.Network) *client.Solution {
	solution := client.NewSolution(network)
	for _, message := range s {
		if err := solution.Add(message); err != nil {
			t.Fatal(err)
		}
	}
	return solution
}

// newSolver returns a function that solves through the real server. Its streams have no heartbeats.
func newSolver(t testing.TB) func(*balflowv1.Network, *balflowv1.SolveOptions) stream {
	service, stop, err := inprocess.Start(0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stop)
	return func(network *balflowv1.Network, options *balflowv1.SolveOptions) (s stream) {
		for message, err := range service.Stream(t.Context(), &balflowv1.SolveRequest{Network: network, Options: options}) {
			if err != nil {
				t.Fatalf("solving %v: %v", network, err)
			}
			if message.GetHeartbeat() == nil {
				s = append(s, message)
			}
		}
		return s
	}
}

func verify(network *balflowv1.Network, balance balflowv1.Balance, s stream) (*certificate.Proof, error) {
	verifier, err := certificate.New(network, balance)
	if err != nil {
		return nil, err
	}
	for _, message := range s {
		_ = verifier.Add(message) // Finish repeats the first error
	}
	return verifier.Finish()
}

// parseNetwork reads supplies such as "a=2", arcs such as "a>b:3" and undirected arcs such as "a~b:inf".
func parseNetwork(text string) *balflowv1.Network {
	network := &balflowv1.Network{}
	for word := range strings.FieldsSeq(text) {
		if id, supply, ok := strings.Cut(word, "="); ok {
			network.Nodes = append(network.Nodes, &balflowv1.Node{Id: id, ExactSupply: supply})
			continue
		}
		ends, capacity, _ := strings.Cut(word, ":")
		link := strings.IndexAny(ends, ">~")
		network.Arcs = append(network.Arcs, newArc(ends[:link], ends[link+1:], capacity, ends[link] == '~'))
	}
	return network
}

func newArc(tail, head, capacity string, undirected bool) *balflowv1.Arc {
	arc := &balflowv1.Arc{Tail: tail, Head: head, Undirected: undirected}
	if double, err := strconv.ParseFloat(capacity, 64); err == nil {
		arc.Capacity = &double
	} else {
		arc.ExactCapacity = capacity
	}
	return arc
}

func rational(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

// A palette draws the numbers of a random network.
type palette func(*rand.Rand) string

func oneOf(numbers ...string) palette {
	return func(rng *rand.Rand) string { return numbers[rng.IntN(len(numbers))] }
}

func wide(rng *rand.Rand) string { return fmt.Sprintf("%de%d", 1+rng.IntN(9), rng.IntN(24)-9) }

func anyDouble(rng *rand.Rand) string { return fmt.Sprint(math.Pow(10, 24*rng.Float64()-9)) }

func nearlyOne(rng *rand.Rand) string {
	return fmt.Sprint(1 + float64(rng.IntN(4))*math.Pow(10, -float64(8+rng.IntN(8))))
}

var small = oneOf("1", "2", "3", "4", "5", "7", "12")

var families = map[string]struct{ capacity, shipment palette }{
	"small":        {small, small},
	"tied":         {oneOf("1"), oneOf("1")},
	"nearly tied":  {nearlyOne, nearlyOne},
	"fractions":    {oneOf("1/3", "2/7", "0.1", "5/2"), oneOf("1/3", "0.2", "9/11")},
	"special":      {oneOf("0", "inf", "inf", "1", "3"), small},
	"placeholders": {oneOf("0.001", "2.5", "40", "999999999", "1e30"), oneOf("0.001", "7", "1e6")},
	"1e-9 to 1e15": {wide, wide},
	"any doubles":  {anyDouble, anyDouble},
}

// randomNetwork ships amounts along its own arcs, so that a flow exists unless one of those is closed.
func randomNetwork(rng *rand.Rand, nodes int, capacity, shipment palette) *balflowv1.Network {
	network, supplies := &balflowv1.Network{}, make([]big.Rat, nodes)
	at, amount := 0, new(big.Rat)
	for range nodes + rng.IntN(2*nodes) {
		if rng.IntN(3) == 0 {
			at, amount = rng.IntN(nodes), rational(oneOf("0", shipment(rng), shipment(rng))(rng))
		}
		next := rng.IntN(nodes)
		network.Arcs = append(network.Arcs, newArc(strconv.Itoa(at), strconv.Itoa(next), capacity(rng), rng.IntN(3) == 0))
		supplies[at].Add(&supplies[at], amount)
		supplies[next].Sub(&supplies[next], amount)
		at = next
	}
	for v := range supplies {
		network.Nodes = append(network.Nodes, &balflowv1.Node{Id: strconv.Itoa(v), ExactSupply: supplies[v].RatString()})
	}
	return network
}

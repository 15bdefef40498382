package server

// A request is decoded from its bytes straight into a solver.Network. proto.Unmarshal would allocate several
// times for each arc, and would expand a request of countless empty arcs before they could be counted.
// There are three passes: count, nodes, arcs. The wire may interleave nodes and arcs, and may hold the network
// in several pieces to be merged. Tests hold the outcome to that of proto.Unmarshal.

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"google.golang.org/protobuf/proto"

	"github.com/balflow/balflow/internal/wire"
	"github.com/balflow/balflow/solver"
)

const (
	fieldsPerCancelCheck = 1024
	shortestNodeBytes    = 5
	shortestArcBytes     = 11
)

type decoder struct {
	request []byte
	limits  Limits
	network *solver.Network
	index   nodeIndex
}

// decodeRequest returns the network of an encoded request, and decodes the request's other fields into rest.
// The listed nodes keep their positions, and those that only arcs name follow them.
func decodeRequest(ctx context.Context, request *rawRequest, rest proto.Message) (*solver.Network, error) {
	if err := request.count(request.bytes); err != nil {
		return nil, err
	}
	if err := decodeAroundNetwork(ctx, request.bytes, rest); err != nil {
		return nil, err
	}
	// Room is made only for as many as could be valid, so that empty nodes and arcs cost nothing.
	nodes, arcs := min(request.nodes, len(request.bytes)/shortestNodeBytes), min(request.arcs, len(request.bytes)/shortestArcBytes)
	d := decoder{
		request: request.bytes,
		limits:  request.limits,
		network: &solver.Network{Nodes: make([]solver.Node, 0, nodes), Arcs: make([]solver.Arc, 0, arcs)},
		index:   nodeIndex{byNumber: make([]int32, nodes+arcs+2), expected: nodes},
	}
	if err := d.each(ctx, wire.NetworkNodes, d.addNode); err != nil {
		return nil, err
	}
	if err := d.each(ctx, wire.NetworkArcs, d.addArc); err != nil {
		return nil, err
	}
	return d.network, nil
}

func decodeAroundNetwork(ctx context.Context, request []byte, rest proto.Message) error {
	merge := proto.UnmarshalOptions{Merge: true, DiscardUnknown: true}
	hasNetwork := false
	fields := wire.Reader{Rest: request}
	for from := request; fields.Next(); from = fields.Rest {
		if fields.Tag == wire.RequestNetwork {
			hasNetwork = true
		} else if merge.Unmarshal(from[:len(from)-len(fields.Rest)], rest) != nil {
			return errMalformed
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if fields.Malformed {
		return errMalformed
	}
	if !hasNetwork {
		return badInput("MISSING_NETWORK", "network", "the request has no network")
	}
	return nil
}

// each visits the network's fields that have the given tag.
func (d *decoder) each(ctx context.Context, wanted wire.Tag, visit func([]byte) error) error {
	steps := 0
	for request := (wire.Reader{Rest: d.request}); request.Next(); {
		if request.Tag != wire.RequestNetwork {
			continue
		}
		fields := wire.Reader{Rest: request.Value}
		for fields.Next() {
			if steps++; steps%fieldsPerCancelCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			switch fields.Tag {
			case wire.NetworkName:
				fields.Text()
			case wanted:
				if err := visit(fields.Value); err != nil {
					return err
				}
			}
		}
		if fields.Malformed {
			return errMalformed
		}
	}
	return nil
}

func (d *decoder) addNode(encoded []byte) error {
	var id, twin []byte
	var double float64
	fields := wire.Reader{Rest: encoded}
	for fields.Next() {
		switch fields.Tag {
		case wire.NodeID:
			id = fields.Text()
		case wire.NodeSupply:
			double = fields.Double()
		case wire.NodeExactSupply:
			twin = fields.Text()
		case wire.NodePosition:
			fields.SkipMessage()
		}
	}
	position := len(d.network.Nodes)
	if fields.Malformed {
		return malformed("node", position)
	}
	invalid := func(reason, field string, problem error) error {
		return badInput(reason, fmt.Sprintf("network.nodes[%d].%s", position, field), "node %d (%s): %v", position, quote(id), problem)
	}
	if err := checkID("id", id); err != nil {
		return invalid("INVALID_ID", "id", err)
	}
	if first, found := d.index.find(id); found {
		return invalid("DUPLICATE_NODE", "id", fmt.Errorf("duplicate id; node %d has it too", first))
	}
	supply, err := number("supply", double, double != 0, twin)
	if err != nil {
		return invalid("INVALID_SUPPLY", "exact_supply", err)
	}
	d.network.Nodes = append(d.network.Nodes, solver.Node{ID: d.index.add(id, position), Supply: supply})
	return nil
}

// arcFields are an Arc's fields, as they lie in the request.
type arcFields struct {
	tail, head, id, twin    []byte
	capacity                float64
	hasCapacity, undirected bool
}

func (a *arcFields) read(encoded []byte) (ok bool) {
	fields := wire.Reader{Rest: encoded}
	for fields.Next() {
		switch fields.Tag {
		case wire.ArcTail:
			a.tail = fields.Text()
		case wire.ArcHead:
			a.head = fields.Text()
		case wire.ArcCapacity:
			a.capacity, a.hasCapacity = fields.Double(), true
		case wire.ArcExactCapacity:
			a.twin = fields.Text()
		case wire.ArcUndirected:
			a.undirected = fields.Varint() != 0
		case wire.ArcID:
			a.id = fields.Text()
		}
	}
	return !fields.Malformed
}

func (d *decoder) addArc(encoded []byte) error {
	var a arcFields
	if !a.read(encoded) {
		return malformed("arc", len(d.network.Arcs))
	}
	invalid := func(reason, field string, problem error) error {
		position := len(d.network.Arcs)
		return badInput(reason, fmt.Sprintf("network.arcs[%d].%s", position, field),
			"arc %d (%s to %s): %v", position, quote(a.tail), quote(a.head), problem)
	}
	if err := checkID("tail", a.tail); err != nil {
		return invalid("INVALID_ID", "tail", err)
	}
	if err := checkID("head", a.head); err != nil {
		return invalid("INVALID_ID", "head", err)
	}
	if len(a.id) > maxIDBytes {
		return invalid("INVALID_ID", "id", checkID("id", a.id))
	}
	if !a.hasCapacity && len(a.twin) == 0 {
		return invalid("INVALID_CAPACITY", "capacity", errNoCapacity)
	}
	capacity, err := number("capacity", a.capacity, a.hasCapacity, a.twin)
	if err != nil {
		return invalid("INVALID_CAPACITY", "exact_capacity", err)
	}
	arc := solver.Arc{Tail: d.node(a.tail), Head: d.node(a.head), Capacity: capacity, Undirected: a.undirected}
	if len(d.network.Nodes) > d.limits.MaxNodes {
		return d.limits.tooManyNodes()
	}
	d.network.Arcs = append(d.network.Arcs, arc)
	return nil
}

// node returns the position of an arc's end, which it adds to the network if it is new.
func (d *decoder) node(id []byte) int {
	position, found := d.index.find(id)
	if !found {
		position = len(d.network.Nodes)
		d.network.Nodes = append(d.network.Nodes, solver.Node{ID: d.index.add(id, position)})
	}
	return position
}

func malformed(kind string, position int) error {
	return badInput(errMalformed.reason, fmt.Sprintf("network.%ss[%d]", kind, position),
		"%s %d is not valid protobuf, or its text is not UTF-8", kind, position)
}

var errNoCapacity = errors.New("the capacity is missing; 0 closes an arc, and Infinity makes it unlimited")

func checkID(field string, id []byte) error {
	switch {
	case len(id) == 0:
		return fmt.Errorf("the %s is empty", field)
	case len(id) > maxIDBytes:
		return fmt.Errorf("the %s has %d bytes, and the limit is %d", field, len(id), maxIDBytes)
	}
	return nil
}

// number joins a double and its twin. Which values are allowed is the solver's to say.
func number(field string, double float64, hasDouble bool, twin []byte) (solver.Number, error) {
	if len(twin) == 0 {
		return solver.Float(double), nil
	}
	exact, err := solver.ParseNumber(string(twin[:min(len(twin), solver.MaxNumberBytes+1)]))
	if err != nil {
		return exact, fmt.Errorf("the %s %w", field, err)
	}
	if hasDouble && exact.Float64() != double {
		return exact, fmt.Errorf("%s is %v but exact_%[1]s is %[3]s; give one of them", field, double, quote(twin))
	}
	return exact, nil
}

// quote shows a user's text with its control characters escaped, cut short if long.
func quote(text []byte) string {
	const shownRunes = 64
	if utf8.RuneCount(text) > shownRunes {
		return fmt.Sprintf("%.*q...", shownRunes, text)
	}
	return strconv.Quote(string(text))
}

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

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"github.com/balflow/balflow/solver"
)

// The fields of network.proto, and the one that holds the network in both SolveRequest and CheckRequest.
const (
	requestNetwork = 1<<3 | bytesField

	networkName  = 1<<3 | bytesField
	networkNodes = 2<<3 | bytesField
	networkArcs  = 3<<3 | bytesField

	nodeID          = 1<<3 | bytesField
	nodeSupply      = 2<<3 | doubleField
	nodeExactSupply = 3<<3 | bytesField
	nodePosition    = 4<<3 | bytesField

	arcTail          = 1<<3 | bytesField
	arcHead          = 2<<3 | bytesField
	arcCapacity      = 3<<3 | doubleField
	arcExactCapacity = 4<<3 | bytesField
	arcUndirected    = 5<<3 | varintField
	arcID            = 6<<3 | bytesField
)

const fieldsPerCancelCheck = 1024

type decoder struct {
	request []byte
	limits  Limits
	network *solver.Network
	index   nodeIndex
}

// decodeRequest returns the network of an encoded request, and decodes the request's other fields into rest.
// The listed nodes keep their positions, and those that only arcs name follow them.
func decodeRequest(ctx context.Context, request []byte, rest proto.Message, limits Limits) (*solver.Network, error) {
	if err := decodeAroundNetwork(ctx, request, rest); err != nil {
		return nil, err
	}
	d := decoder{request: request, limits: limits}
	if err := d.countAndAllocate(ctx); err != nil {
		return nil, err
	}
	if err := d.each(ctx, networkNodes, d.addNode); err != nil {
		return nil, err
	}
	if err := d.each(ctx, networkArcs, d.addArc); err != nil {
		return nil, err
	}
	return d.network, nil
}

func decodeAroundNetwork(ctx context.Context, request []byte, rest proto.Message) error {
	merge := proto.UnmarshalOptions{Merge: true, DiscardUnknown: true}
	hasNetwork := false
	fields := fieldReader{rest: request}
	for from := request; fields.next(); from = fields.rest {
		if fields.tag == requestNetwork {
			hasNetwork = true
		} else if merge.Unmarshal(from[:len(from)-len(fields.rest)], rest) != nil {
			return errMalformed
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if fields.malformed {
		return errMalformed
	}
	if !hasNetwork {
		return badInput("MISSING_NETWORK", "network", "the request has no network")
	}
	return nil
}

// anyField makes each visit all the fields of the network.
const anyField tag = 0

// each visits the network's fields that have the given tag.
func (d *decoder) each(ctx context.Context, wanted tag, visit func(tag, []byte) error) error {
	steps := 0
	for request := (fieldReader{rest: d.request}); request.next(); {
		if request.tag != requestNetwork {
			continue
		}
		fields := fieldReader{rest: request.value}
		for fields.next() {
			if steps++; steps%fieldsPerCancelCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if fields.tag == networkName {
				fields.text()
			} else if fields.tag == wanted || wanted == anyField {
				if err := visit(fields.tag, fields.value); err != nil {
					return err
				}
			}
		}
		if fields.malformed {
			return errMalformed
		}
	}
	return nil
}

func (d *decoder) countAndAllocate(ctx context.Context) error {
	nodes, arcs := 0, 0
	err := d.each(ctx, anyField, func(t tag, _ []byte) error {
		switch t {
		case networkNodes:
			nodes++
		case networkArcs:
			arcs++
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case arcs > d.limits.MaxArcs:
		return fail(codes.ResourceExhausted, "TOO_MANY_ARCS",
			"the network has %d arcs, and the server's limit is %d (--max-arcs)", arcs, d.limits.MaxArcs)
	case nodes > d.limits.MaxNodes:
		return d.tooManyNodes()
	}
	d.network = &solver.Network{Nodes: make([]solver.Node, 0, nodes), Arcs: make([]solver.Arc, 0, arcs)}
	d.index = nodeIndex{byNumber: make([]int32, nodes+arcs+2), expected: nodes}
	return nil
}

func (d *decoder) tooManyNodes() error {
	return fail(codes.ResourceExhausted, "TOO_MANY_NODES",
		"the network has more nodes than the server's limit of %d (--max-nodes)", d.limits.MaxNodes)
}

func (d *decoder) addNode(_ tag, encoded []byte) error {
	var id, twin []byte
	var double float64
	fields := fieldReader{rest: encoded}
	for fields.next() {
		switch fields.tag {
		case nodeID:
			id = fields.text()
		case nodeSupply:
			double = fields.double()
		case nodeExactSupply:
			twin = fields.text()
		case nodePosition:
			fields.skipMessage()
		}
	}
	if fields.malformed {
		return errMalformed
	}
	position := len(d.network.Nodes)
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
	fields := fieldReader{rest: encoded}
	for fields.next() {
		switch fields.tag {
		case arcTail:
			a.tail = fields.text()
		case arcHead:
			a.head = fields.text()
		case arcCapacity:
			a.capacity, a.hasCapacity = fields.double(), true
		case arcExactCapacity:
			a.twin = fields.text()
		case arcUndirected:
			a.undirected = fields.boolean()
		case arcID:
			a.id = fields.text()
		}
	}
	return !fields.malformed
}

func (d *decoder) addArc(_ tag, encoded []byte) error {
	var a arcFields
	if !a.read(encoded) {
		return errMalformed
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
		return d.tooManyNodes()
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

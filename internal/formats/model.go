package formats

import (
	"errors"
	"fmt"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/solver"
)

// A Model is a network file, parsed once, to which any number of supplies can be applied. Its methods may be
// called concurrently.
type Model struct {
	nodeSet
	settings *settings
	format   *format
	path     string
	files    []string
	name     string
	arcs     []*balflowv1.Arc
	warnings warnings

	hasSupplies    bool        // the file has supplies of its own, in nodes
	supplyWarnings warnings    // they hold only for those supplies
	guessed        bool        // the encoding of the file is a guess
	firstThruNode  uint64      // TNTP: nodes below it carry no through traffic
	zoneCount      uint64      // TNTP
	separator      rune        // of an arc table
	decimal        decimalMark // of an arc table, if its numbers have one
	capacityName   string      // an arc table's column, which may give a unit

	spare    []arcStorage
	lastEnds [2]int
}

// arcStorage lets arcs be allocated in bulk.
type arcStorage struct {
	arc      balflowv1.Arc
	capacity float64
}

// Load reads the network at path. It leaves options.Supplies to the caller, who passes it to Input.
func Load(path string, options Options) (*Model, error) {
	settings, err := options.parse()
	if err != nil {
		return nil, err
	}
	if path == StdinPath && options.Supplies == StdinPath {
		return nil, usagef("the network and --supplies cannot both be standard input; name a file for one")
	}
	src, err := open(path, settings)
	if err != nil {
		return nil, err
	}
	m := &Model{nodeSet: newNodeSet(len(src.text)), settings: settings, format: settings.format, path: path}
	if path != StdinPath {
		m.name, m.files = string([]rune(stem(path))), []string{path} // the conversion mends a name that is not UTF-8
	}
	if m.format == nil {
		m.format = recognise(src)
	}
	if err := m.format.read(src, m); err != nil {
		return nil, err
	}
	m.guessed = src.guessed
	src.warnOfEncoding(m.nodes, &m.warnings)
	m.warnOfTwins(&m.warnings)
	return m, nil
}

// addArc appends an arc, and any node that it is the first to name.
func (m *Model) addArc(tail, head string, capacity solver.Number) (*balflowv1.Arc, error) {
	if capacity.Float64() < 0 {
		return nil, fmt.Errorf("%s has the negative capacity %s; use 0 to close it or inf to leave it unlimited", arcName(tail, head), capacity)
	}
	from, err := m.internEnd(tail)
	if err != nil {
		return nil, err
	}
	to, err := m.internEnd(head)
	if err != nil {
		return nil, err
	}
	return m.join(from, to, capacity)
}

// internEnd first tries the ends of the last arc, since files list a node's arcs, or an arc and its reverse, together.
func (m *Model) internEnd(id string) (int, error) {
	for _, v := range m.lastEnds {
		if v < len(m.nodes) && m.nodes[v].id == id {
			return v, nil
		}
	}
	return m.intern(id)
}

// join appends an arc between the nodes at two positions.
func (m *Model) join(from, to int, capacity solver.Number) (*balflowv1.Arc, error) {
	switch {
	case len(m.arcs) == maxCount:
		return nil, errTooManyArcs
	case len(m.spare) == 0:
		m.spare = allocate[arcStorage](min(max(len(m.arcs)+16, cap(m.arcs)-len(m.arcs)), 1<<18))
	}
	storage := &m.spare[0]
	m.spare = m.spare[1:]
	m.lastEnds = [2]int{from, to}
	arc := &storage.arc
	arc.Tail, arc.Head = m.touch(from), m.touch(to)
	if capacity.IsFloat() {
		storage.capacity = capacity.Float64()
		arc.Capacity = &storage.capacity
	} else {
		arc.ExactCapacity = capacity.String()
	}
	arc.Undirected = m.settings.Undirected
	m.arcs = append(m.arcs, arc)
	return arc, nil
}

// touch returns the one copy of an arc end's id.
func (m *Model) touch(v int) string {
	n := &m.nodes[v]
	n.arcEnds = min(n.arcEnds+1, 2)
	return n.id
}

// expectArcs makes room for a count of arcs, which must be bounded by the size of the file.
func (m *Model) expectArcs(count int) { m.arcs = allocate[*balflowv1.Arc](min(count, maxCount))[:0] }

// allocate is make, for a slice that may be large and will be filled.
func allocate[T any](length int) []T {
	items := make([]T, length)
	preferHugePages(items)
	return items
}

// defaultCapacity is the capacity of an arc that the file gives none.
func (m *Model) defaultCapacity(tail, head string) (solver.Number, error) {
	if m.settings.defaultCapacity == nil {
		return solver.Number{}, errors.New(arcName(tail, head) + " has no capacity; write one, or give --default-capacity (a number, or inf)")
	}
	if !m.warnings.again("DEFAULT_CAPACITY") {
		m.warnings.add("DEFAULT_CAPACITY", "the default capacity %s was given to %s", m.settings.DefaultCapacity, arcName(tail, head))
	}
	return *m.settings.defaultCapacity, nil
}

// addLink appends the arcs of a link whose flow from tail to head lies between least and most.
func (m *Model) addLink(id, tail, head string, least, most solver.Number) error {
	if least.Float64() > most.Float64() {
		return fmt.Errorf("%s has a least flow of %s, above its greatest, %s; correct one of them", quote(id), least, most)
	}
	if least.Float64() > 0 || most.Float64() < 0 {
		m.warnings.add("LOWER_BOUND_IGNORED", "%s must carry between %s and %s, but may carry as little as 0 here", quote(id), least, most)
	}
	add := func(tail, head string, capacity solver.Number, undirected bool) error {
		arc, err := m.addArc(tail, head, capacity)
		if err == nil {
			arc.Id, arc.Undirected = id, arc.Undirected || undirected
		}
		return err
	}
	backward := negate(least)
	if backward.String() == most.String() {
		return add(tail, head, most, true)
	}
	if most.Float64() > 0 {
		if err := add(tail, head, most, false); err != nil {
			return err
		}
	}
	if backward.Float64() > 0 {
		return add(head, tail, backward, false)
	}
	return nil
}

func arcName(tail, head string) string { return "the arc from " + quote(tail) + " to " + quote(head) }

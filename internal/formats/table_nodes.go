package formats

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/balflow/balflow/solver"
)

var nodeTable = tableKind{
	terms:   nodeTerms,
	example: "id,supply",
	score: func(l *layout) int {
		if len(l.names) < 2 {
			return 0 // a title, even if it reads "Supply"
		}
		score := likelyHeader * min(1, l.count(fieldSupply, fieldDemand))
		if l.has(fieldID) || l.names[0] == "" && score > 0 {
			score++
		}
		return score
	},
}

// isNodeTable is true of a table of scenarios or of positions too.
func isNodeTable(src *source) bool {
	if arcs, _ := findTable(src, arcTable); isArcTable(arcs) {
		return false
	}
	t, score := findTable(src, nodeTable)
	// "id" alone would also fit an arc table whose other names are unknown.
	arcs, _ := arcTable.terms.match(t.names, src.columns)
	return score >= likelyHeader || score > 0 && arcs.count(fieldTail, fieldHead, fieldCapacity) == 0
}

// openNodeTable finds the header and the column of ids.
func openNodeTable(src *source, m *Model) (*table, error) {
	t, score := findTable(src, nodeTable)
	if score < likelyHeader {
		if arcs, _ := findTable(src, arcTable); isArcTable(arcs) {
			return nil, src.errorf(arcs.headerLine, "this is an arc table, but --supplies takes a node table with the columns id and supply; are the files swapped?")
		}
	}
	if _, renamed := src.columns[fieldID]; !renamed && len(t.names) > 0 {
		t.places[fieldID] = chooseIDs(t, m)
	}
	return t, t.checkHeader(nodeTable, fieldID)
}

// chooseIDs settles between columns such as "id" and "name" by how many of the network's nodes each one names.
func chooseIDs(t *table, m *Model) (place int) {
	var places []int
	for _, name := range nodeIDTerm.names {
		if i := findName(t.names, name); i >= 0 && (i+1 == t.places[fieldID] || !t.uses(i)) {
			places = append(places, i+1)
		}
	}
	if t.names[0] == "" {
		places = append(places, 1)
	}
	if len(places) == 0 {
		return 0
	}
	known := make([]int, len(places))
	if len(places) > 1 {
		_ = t.eachRow(new(warnings), func(_ int, cells []string) error { // a fault is met again when the rows are read
			for i, place := range places {
				if m.find(cellAt(cells, place)) >= 0 {
					known[i]++
				}
			}
			return nil
		})
	}
	return places[slices.Index(known, slices.Max(known))]
}

func readNodeTable(src *source, m *Model) (*supplies, error) {
	t, err := openNodeTable(src, m)
	if err != nil {
		return nil, err
	}
	if t.count(fieldSupply, fieldDemand) == 0 {
		return nil, t.lacks(fieldSupply, " (or demand=NAME)")
	}
	r := newNodeTableReader(t, m, t.places[fieldSupply], t.places[fieldDemand])
	if err := t.eachRow(&r.warnings, r.readNode); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(r.nodes, func(n node) bool { return n.listed }) {
		return nil, t.errorf(t.headerLine, "no rows follow the header; add a row for each node that supplies or consumes")
	}
	t.warnOfUnused(&r.warnings, t.unused())
	return r.supplies, nil
}

type nodeTableReader struct {
	*supplies
	table   *table
	numbers *tableNumbers
}

// newNodeTableReader takes the places of all the columns that may show the decimal mark.
func newNodeTableReader(t *table, m *Model, numberPlaces ...int) nodeTableReader {
	s := m.newSupplies(t.source)
	numbers := newTableNumbers(t, &s.warnings, numberPlaces...)
	if t.separator == m.separator {
		numbers.hint = m.decimal
	}
	return nodeTableReader{supplies: s, table: t, numbers: numbers}
}

func (r nodeTableReader) readNode(line int, cells []string) error {
	t := r.table
	id := t.of(fieldID, cells)
	if id == "" {
		return fmt.Errorf("the row %s has no id; fill it in, or delete the row if it is a total or a note", quote(t.lineText(line)))
	}
	var amounts [2]solver.Number
	for i, f := range []field{fieldSupply, fieldDemand} {
		if cell := t.of(f, cells); cell != "" {
			var err error
			if amounts[i], err = finite(r.numbers.parse(line, cell)); err != nil {
				return fmt.Errorf("the %s of node %s: %w", f, quote(id), err)
			}
		}
	}
	supply, err := subtract(amounts[0], amounts[1])
	if err != nil {
		return fmt.Errorf("the supply of node %s: %w", quote(id), err)
	}
	n, err := r.declare(id, supply.Float64() != 0)
	if err != nil {
		return err
	}
	n.supply = supply
	if position := parsePosition(id, t.of(fieldX, cells), t.of(fieldY, cells), parseCoordinate, &r.warnings); position != nil {
		n.position = position
	}
	return nil
}

// A Scenario is one set of supplies for a Model.
type Scenario struct {
	Name  string                 // its column in a table of scenarios; empty if the file has one set of supplies
	Input func() (*Input, error) // builds the network anew on each call, and may be called concurrently
}

// Scenarios lists the sets of supplies in the file at path. A table with ids and neither a supply nor a demand
// column has one in each column of numbers. Any other file that Input reads has one.
func (m *Model) Scenarios(path string) ([]Scenario, error) {
	src, err := open(path, m.settings)
	if err != nil {
		return nil, err
	}
	if recognise(src) == tableFormat {
		t, err := openNodeTable(src, m)
		if err != nil {
			return nil, err
		}
		if t.count(fieldSupply, fieldDemand) == 0 {
			return m.columnScenarios(t)
		}
	}
	return []Scenario{{Input: func() (*Input, error) { return m.inputFrom(src) }}}, nil
}

// A scenarioTable keeps its rows, so that a thousand scenarios do not parse it a thousand times.
type scenarioTable struct {
	*table
	model    *Model
	rows     [][]string
	lines    []int
	numeric  []int // the places of the scenarios
	warnings warnings
}

func (m *Model) columnScenarios(t *table) ([]Scenario, error) {
	const maxCells = 20_000_000
	s := &scenarioTable{table: t, model: m}
	cellCount := 0
	err := t.eachRow(&s.warnings, func(line int, cells []string) error {
		if cellCount += len(cells); cellCount > maxCells {
			return fmt.Errorf("the table has more cells than the limit of %d; split it", maxCells)
		}
		s.rows, s.lines = append(s.rows, slices.Clone(cells)), append(s.lines, line)
		return nil
	})
	if err != nil {
		return nil, err
	}
	var (
		scenarios []Scenario
		ignored   []string
	)
	seen := map[string]bool{}
	for i, name := range t.names {
		switch place := i + 1; {
		case name == "" || t.uses(i):
		case !s.hasNumbers(place):
			ignored = append(ignored, name)
		case seen[name]:
			return nil, t.errorf(t.headerLine, "two scenarios are called %s; rename one", quote(name))
		default:
			seen[name], s.numeric = true, append(s.numeric, place)
			scenarios = append(scenarios, Scenario{Name: name, Input: func() (*Input, error) { return s.input(place) }})
		}
	}
	if len(scenarios) == 0 {
		return nil, t.errorf(t.headerLine, "none of the columns %s holds supplies; add a column of numbers for each scenario", quoteAll(t.names))
	}
	t.warnOfUnused(&s.warnings, ignored)
	return scenarios, nil
}

func (s *scenarioTable) hasNumbers(place int) bool {
	return slices.ContainsFunc(s.rows, func(cells []string) bool {
		c := readCell(cellAt(cells, place))
		_, err := parseNumber(c.with(c.shows()))
		return err == nil
	})
}

func (s *scenarioTable) input(place int) (*Input, error) {
	t, l := *s.table, *s.layout
	t.layout = &l
	r := newNodeTableReader(&t, s.model, s.numeric...)
	name := t.names[place-1]
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) > 0 && words[0] == "demand" {
		l.places[fieldDemand] = place
		r.warnings.add("DEMAND_COLUMN", "the column %s was read as demands, which are minus the supplies", quote(name))
	} else {
		l.places[fieldSupply] = place
	}
	for i, cells := range s.rows {
		if err := r.readNode(s.lines[i], cells); err != nil {
			return nil, t.errorf(s.lines[i], "in the scenario %s, %v", quote(name), err)
		}
	}
	t.warnOfEncoding(r.nodes, &r.warnings)
	r.warnings = slices.Concat(s.warnings, r.warnings)
	return r.input()
}

package formats

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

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

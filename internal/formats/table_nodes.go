package formats

import (
	"fmt"
	"slices"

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
	warnOfUnits(&r.warnings, m.capacityName, t.of(fieldSupply, t.names), t.of(fieldDemand, t.names))
	return r.supplies, nil
}

// warnOfUnits compares what the names of columns have in brackets, since no unit is converted.
func warnOfUnits(w *warnings, names ...string) {
	unit := func(name string) string { return plainName(name[len(withoutUnit(name)):]) }
	names = slices.DeleteFunc(names, func(name string) bool { return unit(name) == "" })
	if i := slices.IndexFunc(names, func(name string) bool { return unit(name) != unit(names[0]) }); i >= 0 {
		w.add("UNITS_DIFFER", "the columns %s and %s were taken to be in one unit; if they are not, convert one", quote(names[0]), quote(names[i]))
	}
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
		// A spreadsheet's accounting format saves 0 as a dash.
		if cell := t.of(f, cells); cell != "" && cell != "-" && cell != "–" {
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

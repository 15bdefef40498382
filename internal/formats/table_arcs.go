package formats

import (
	"errors"
	"fmt"
	"strings"

	"github.com/balflow/balflow/solver"
)

var tableFormat = &format{
	names:        []string{"csv", "tsv"},
	read:         readArcTable,
	readSupplies: readNodeTable,
	isCompanion:  isNodeTable,
	extensions:   []string{".csv", ".tsv"},
	typedIDs:     true,
	findSupplies: func(*Model) (string, error) {
		return "", errors.New("an arc table has no supplies; give --supplies FILE, a node table with the columns id and supply")
	},
}

var arcTable = tableKind{
	terms: arcTerms.with(
		term{field: fieldLanes, names: []string{"lanes"}, minor: true, ranked: true},
		term{field: fieldType, names: []string{"type"}, minor: true, ranked: true},
	),
	example: "tail,head,capacity",
	score:   func(l *layout) int { return l.count(fieldTail, fieldHead, fieldCapacity) },
}

// isArcTable reports whether t has both ends of an arc.
func isArcTable(t *table) bool { return t.count(fieldTail, fieldHead) == 2 }

type arcTableReader struct {
	*Model
	table   *table
	numbers *tableNumbers
	typed   bool // a type column has given a direction, as Gephi's does
}

func readArcTable(src *source, m *Model) error {
	t, _ := findTable(src, arcTable)
	if !isArcTable(t) && isNodeTable(src) {
		return src.errorf(0, "is a node table, with no columns for a tail and a head; name the arc table first, and this file with --supplies")
	}
	if err := t.checkHeader(arcTable, fieldTail, fieldHead); err != nil {
		return err
	}
	if !t.has(fieldCapacity) && src.defaultCapacity == nil {
		return t.lacks(fieldCapacity, ", or give --default-capacity")
	}
	if isPerLane(t) {
		m.warnings.add("CAPACITY_PER_LANE", "%s is a GMNS link table, so each capacity was multiplied by the lanes; --columns capacity=capacity takes them as they are", src.name())
	} else {
		t.places[fieldLanes] = 0
	}
	if err := src.checkArcLines(func(line string) bool { return strings.Trim(line, separators) != "" }); err != nil {
		return err
	}
	r := arcTableReader{Model: m, table: t, numbers: newTableNumbers(t, &m.warnings, t.places[fieldCapacity])}
	m.expectArcs(min(strings.Count(t.body, "\n")+1, len(t.body)/len("a,b\n")))
	if err := t.eachRow(&m.warnings, r.readArc); err != nil {
		return err
	}
	if len(m.arcs) == 0 {
		return t.errorf(t.headerLine, "no rows follow the header; add a row for each arc")
	}
	m.separator, m.decimal, m.capacityName = t.separator, r.numbers.mark, t.of(fieldCapacity, t.names)
	if !r.typed {
		t.places[fieldType] = 0
	}
	t.warnOfUnused(&m.warnings, t.unused())
	return nil
}

// isPerLane knows a link table of the General Modeling Network Specification by its names.
func isPerLane(t *table) bool {
	_, renamed := t.columns[fieldCapacity]
	return !renamed && t.has(fieldCapacity) && t.has(fieldLanes) && plainName(t.of(fieldTail, t.names)) == "fromnodeid"
}

func (r *arcTableReader) readArc(line int, cells []string) error {
	t := r.table
	tail, head := t.of(fieldTail, cells), t.of(fieldHead, cells)
	if tail == "" || head == "" {
		return fmt.Errorf("the row %s lacks a tail or a head; fill in both, or delete the row if it is a total or a note", quote(t.lineText(line)))
	}
	capacity, err := r.readCapacity(line, cells, tail, head)
	if err != nil {
		return err
	}
	arc, err := r.addArc(tail, head, capacity)
	if err != nil {
		return err
	}
	kind := t.of(fieldType, cells)
	typedTwoWay := strings.EqualFold(kind, "undirected")
	r.typed = r.typed || typedTwoWay || strings.EqualFold(kind, "directed")
	twoWay, err := isTwoWay(t.of(fieldUndirected, cells), t.of(fieldDirected, cells), typedTwoWay)
	arc.Id, arc.Undirected = strings.Clone(t.of(fieldArcID, cells)), arc.Undirected || twoWay
	return err
}

func (r *arcTableReader) readCapacity(line int, cells []string, tail, head string) (solver.Number, error) {
	cell, lanesCell := r.table.of(fieldCapacity, cells), r.table.of(fieldLanes, cells)
	perLane := r.table.has(fieldLanes)
	isMissing := func(cell string) bool { return cell == "" || perLane && cell == "NaN" } // as GMNS defines it
	if isMissing(cell) {
		return r.defaultCapacity(tail, head)
	}
	capacity, err := r.numbers.parse(line, cell)
	switch {
	case err != nil:
		return capacity, fmt.Errorf("the capacity %w", err)
	case !perLane:
		return capacity, nil
	case isMissing(lanesCell):
		r.warnings.add("LANES_ASSUMED", "%s has no number of lanes, and was given one lane", arcName(tail, head))
		return capacity, nil
	}
	lanes, err := finite(r.numbers.parse(line, lanesCell))
	if err != nil || lanes.Float64() < 0 {
		return capacity, fmt.Errorf("%s is not a number of lanes; write one such as 2", quote(lanesCell))
	}
	return multiply(capacity, lanes.Rat())
}

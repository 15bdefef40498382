package formats

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/balflow/balflow/solver"
)

var matpowerFormat = &format{
	names:      []string{"matpower"},
	extensions: []string{".m"},
	mark:       regexp.MustCompile(`^(function\s*(\[[\w\s,]*\]|\s\w+)\s*=\s*\w|mpc\.\w+\s*=)`),
	read:       readMATPOWER,
}

// The types of bus that matter here.
const (
	referenceBus = 3
	isolatedBus  = 4
)

// A bus stands at the position of its node.
type bus struct {
	kind       float64
	load       solver.Number
	generation *sum // nil where there is none
	parent     int  // leads to the bus that stands for its island
}

type caseReader struct {
	*Model
	src   *source
	buses []bus
}

func readMATPOWER(src *source, m *Model) error {
	code, err := findCaseMatrices(src)
	if err != nil {
		return err
	}
	r := caseReader{Model: m, src: src}
	readers := []func(row int, values []solver.Number) error{r.readBus, r.readGenerator, r.readBranch, r.readDCLine}
	for i, matrix := range caseMatrices {
		body, found := code.matrices[matrix]
		if !found && matrix != dclineMatrix {
			return src.errorf(0, "has no matrix mpc.%s; give a whole MATPOWER case, with mpc.bus, mpc.gen and mpc.branch", matrix.name)
		}
		if err := r.eachRow(matrix, body, readers[i]); err != nil {
			return err
		}
	}
	if len(code.ignored) > 0 {
		m.warnings.add("FIELDS_IGNORED", "these matrices of %s were ignored: %s", src.name(), quoteAll(code.ignored))
	}
	m.hasSupplies = true
	if err := r.dispatch(); err != nil {
		return src.errorf(0, "%v", err)
	}
	return nil
}

// eachRow calls read with each row's number, from 1, and the values of its used columns.
func (r *caseReader) eachRow(matrix *caseMatrix, body snippet, read func(int, []solver.Number) error) error {
	var cells []string
	values := make([]solver.Number, len(matrix.used))
	count, width := 0, 0
	for row := range body.split(";\n") {
		var err error
		cells, err = row.cells(cells)
		if count++; count == 1 {
			width = len(cells)
		}
		if err == nil && len(cells) != width {
			err = fmt.Errorf("this row of mpc.%s has %d values and the first has %d; give all rows the same columns", matrix.name, len(cells), width)
		}
		if err == nil {
			err = matrix.parse(cells, values)
		}
		if err == nil {
			err = read(count, values)
		}
		if err != nil {
			return r.src.errorf(r.src.lineAt(row.offset), "%v", err)
		}
	}
	return nil
}

func (c *caseMatrix) parse(cells []string, values []solver.Number) (err error) {
	for i, name := range c.used {
		cell := cellAt(cells, c.place(name))
		if cell == "" {
			return fmt.Errorf("mpc.%s has %d columns, and %s is column %d; add the missing ones", c.name, len(cells), name, c.place(name))
		}
		values[i], err = parseNumber(strings.ReplaceAll(cell, " ", ""))
		if isLimit := name == "RATE_A" || name == "PMIN" || name == "PMAX"; !isLimit {
			values[i], err = finite(values[i], err)
		}
		if err != nil {
			return fmt.Errorf("%s in mpc.%s: %w", name, c.name, err)
		}
	}
	return nil
}

func (r *caseReader) readBus(_ int, values []solver.Number) error {
	number, kind, load := values[0], values[1].Float64(), values[2]
	if kind != math.Trunc(kind) || kind < 1 || kind > isolatedBus {
		return fmt.Errorf("bus %s has the type %s; write 1, 2, 3 (reference) or 4 (isolated)", number, values[1])
	}
	if _, err := r.declare(number.String()); err != nil {
		return err
	}
	if kind == isolatedBus && load.Float64() != 0 {
		r.supplyWarnings.add("ISOLATED_LOAD", "the load of %s at the isolated bus %s was left out", load, number)
		load = solver.Number{}
	}
	r.buses = append(r.buses, bus{kind: kind, load: load, parent: len(r.buses)})
	return nil
}

func (r *caseReader) findBus(number solver.Number) (int, error) {
	if v := r.find(number.String()); v >= 0 {
		return v, nil
	}
	return 0, fmt.Errorf("bus %s is not in mpc.bus; add it there, or correct the number", number)
}

func (r *caseReader) readGenerator(_ int, values []solver.Number) error {
	v, err := r.findBus(values[0])
	if err != nil {
		return err
	}
	if b := &r.buses[v]; values[2].Float64() > 0 && b.kind != isolatedBus {
		if b.generation == nil {
			b.generation = new(sum)
		}
		b.generation.add(values[1])
	}
	return nil
}

// A line is a branch or a DC line.
type line struct {
	id, tail, head string
	from, to       int
	inService      bool
}

// readLine takes the values F_BUS, T_BUS and BR_STATUS.
func (r *caseReader) readLine(kind string, row int, values []solver.Number) (l line, err error) {
	if l.from, err = r.findBus(values[0]); err != nil {
		return l, err
	}
	if l.to, err = r.findBus(values[1]); err != nil {
		return l, err
	}
	l.id, l.tail, l.head = kind+" "+strconv.Itoa(row), r.nodes[l.from].id, r.nodes[l.to].id
	l.inService = values[2].Float64() != 0 && r.buses[l.from].kind != isolatedBus && r.buses[l.to].kind != isolatedBus
	if !l.inService {
		r.warnings.add("OUT_OF_SERVICE", "%s is out of service or at an isolated bus, and was closed", l.id)
	}
	return l, nil
}

func (r *caseReader) addLine(l line, least, most solver.Number) error {
	if !l.inService {
		least, most = solver.Number{}, solver.Number{}
	}
	if least.Float64() != 0 || most.Float64() != 0 {
		r.buses[r.island(l.from)].parent = r.island(l.to)
	}
	return r.addLink(l.id, l.tail, l.head, least, most)
}

func (r *caseReader) island(v int) int {
	for b := r.buses; b[v].parent != v; v = b[v].parent {
		b[v].parent = b[b[v].parent].parent
	}
	return v
}

func (r *caseReader) readBranch(row int, values []solver.Number) error {
	l, err := r.readLine("branch", row, values)
	rating := values[3]
	switch {
	case err != nil || !l.inService:
	case rating.Float64() < 0:
		err = fmt.Errorf("%s has the negative rateA %s; use 0 to leave it unlimited", l.id, rating)
	case rating.Float64() == 0 && r.settings.defaultCapacity != nil:
		rating, err = r.defaultCapacity(l.tail, l.head)
	case rating.Float64() == 0:
		rating = unlimited
		r.warnings.add("UNRATED_BRANCH", "a rateA of 0 is unlimited unless --default-capacity is given, as for %s", l.id)
	}
	if err != nil {
		return err
	}
	return r.addLine(l, negate(rating), rating)
}

func (r *caseReader) readDCLine(row int, values []solver.Number) error {
	l, err := r.readLine("dcline", row, values)
	if err != nil {
		return err
	}
	return r.addLine(l, values[3], values[4])
}

// dispatch sets the supplies so that each island balances: a case's generation also covers losses, or is only a
// starting point.
func (r *caseReader) dispatch() error {
	members := make([][]int, len(r.buses))
	for v := range r.buses {
		members[r.island(v)] = append(members[r.island(v)], v)
	}
	for v := range r.buses {
		if buses := members[r.island(v)]; buses[0] == v {
			if err := r.dispatchIsland(buses); err != nil {
				return fmt.Errorf("a supply in the island of bus %s: %w", r.nodes[v].id, err)
			}
		}
	}
	return nil
}

func (r *caseReader) dispatchIsland(buses []int) (err error) {
	var loadSum, generationSum sum
	outputs := make([]solver.Number, len(buses))
	reference := -1
	for i, v := range buses {
		b := r.buses[v]
		if b.generation != nil {
			if outputs[i], err = b.generation.total(); err != nil {
				return err
			}
		}
		if b.kind == referenceBus && reference < 0 {
			reference = i
		}
		loadSum.add(b.load)
		generationSum.add(outputs[i])
	}
	load, err := loadSum.total()
	if err != nil {
		return err
	}
	generation, err := generationSum.total()
	if err != nil {
		return err
	}
	first := r.nodes[buses[0]].id
	switch {
	case generation.String() == load.String():
	case generation.Float64() != 0:
		factor := new(big.Rat).Quo(load.Rat(), generation.Rat())
		r.supplyWarnings.add("GENERATION_SCALED", "the generation of %.8g was scaled to the load of %.8g in the island of bus %s", generation.Float64(), load.Float64(), first)
		for i := 0; i < len(outputs) && err == nil; i++ {
			outputs[i], err = multiply(outputs[i], factor)
		}
	case reference >= 0:
		r.supplyWarnings.add("REFERENCE_BUS_SUPPLIES", "the reference bus %s supplies the load of %.8g, as its island generates nothing", r.nodes[buses[reference]].id, load.Float64())
		outputs[reference], err = subtract(outputs[reference], negate(load))
	default:
		r.supplyWarnings.add("UNSUPPLIED_ISLAND", "the island of bus %s has a load of %.8g, but no generation and no reference bus; give its buses type 4 to leave it out", first, load.Float64())
	}
	for i := 0; i < len(buses) && err == nil; i++ {
		r.nodes[buses[i]].supply, err = subtract(outputs[i], r.buses[buses[i]].load)
	}
	return err
}

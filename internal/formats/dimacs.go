package formats

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/balflow/balflow/solver"
)

var dimacsFormat = &format{
	names:      []string{"dimacs"},
	extensions: []string{".min", ".max", ".dmx", ".dimacs"},
	mark:       regexp.MustCompile(`(?i)^p\s+(min|max|asn|sp|edge|cnf)\s+\d`),
	read:       readDIMACS,
}

// A dimacsReader reads the minimum-cost and maximum-flow problems of the first DIMACS challenge.
type dimacsReader struct {
	*Model
	fileBytes    int
	problem      string // "min" or "max", once the problem line is read
	nodeCount    uint64
	arcCount     uint64
	source, sink string
	hasCosts     bool
}

func readDIMACS(src *source, m *Model) error {
	r := dimacsReader{Model: m, fileBytes: len(src.text)}
	if err := src.checkArcLines(func(line string) bool { return line[0] == 'a' }); err != nil {
		return err
	}
	var words []string
	lastLine := 0
	for number, line := range numberedLines(src.text) {
		if isDIMACSComment(line) {
			continue
		}
		if lastLine = number; r.readPlainArc(line) {
			continue
		}
		words = splitWords(words, line)
		if err := r.readLine(words); err != nil {
			return src.rowError(m, r.arcCount, number, err)
		}
	}
	if r.problem == "" {
		return src.errorf(0, `has no problem line such as "p min NODES ARCS"; add one, or name the file's format with --format`)
	}
	if err := src.checkArcCount(m, r.arcCount, lastLine); err != nil {
		return err
	}
	if r.problem == "max" && (r.source == "" || r.sink == "") {
		return src.errorf(0, `a maximum-flow problem needs a source and a sink; add the lines "n ID s" and "n ID t"`)
	}
	r.finish()
	return nil
}

func isDIMACSComment(text string) bool {
	return text[0] == 'c' || text[0] == 'C' || text[0] == '#' || text[0] == '%'
}

func (r *dimacsReader) readLine(words []string) error {
	if len(words) == 0 {
		return nil
	}
	switch kind := words[0]; {
	case kind == "p" || kind == "P":
		return r.readProblem(words)
	case r.problem == "":
		return fmt.Errorf(`%s comes before the problem line; start with "p min NODES ARCS", or with c for a comment`, quoteLine(words))
	case kind == "a" || kind == "A":
		return r.readArc(words)
	case kind == "n" || kind == "N":
		return r.readNode(words)
	}
	return fmt.Errorf("%s is not a DIMACS line; start it with n for a node, a for an arc or c for a comment", quoteLine(words))
}

func quoteLine(words []string) string { return quote(strings.Join(words, " ")) }

func (r *dimacsReader) readProblem(words []string) (err error) {
	if r.problem != "" {
		return errors.New("there is a second problem line; keep one problem in a file")
	}
	if err := r.checkShape(words, 4, "p min|max NODES ARCS"); err != nil {
		return err
	}
	if r.problem = strings.ToLower(words[1]); r.problem != "min" && r.problem != "max" {
		return fmt.Errorf(`the problem %s has no supplies and capacities; give a "p min" or a "p max" file`, quote(words[1]))
	}
	if r.nodeCount, err = parseCount(words[2], "nodes"); err != nil {
		return err
	}
	if r.arcCount, err = parseCount(words[3], "arcs"); err != nil {
		return err
	}
	r.expectArcs(min(int(r.arcCount), r.fileBytes/len("a 1 2 3\n")))
	if r.nodeCount >= r.numberLimit {
		return nil // the file is too short to name most of them
	}
	r.nodes = allocate[node](int(r.nodeCount))[:0]
	r.byNumber = make([]int32, r.nodeCount+1)
	for v := range int32(r.nodeCount) {
		var digits [10]byte
		r.nodes = append(r.nodes, node{id: r.keep(string(strconv.AppendInt(digits[:0], int64(v+1), 10)))})
		r.byNumber[v+1] = v + 1
	}
	return nil
}

// checkShape accepts a line of count words, then any further numbers, then a comment.
func (r *dimacsReader) checkShape(words []string, count int, shape string) error {
	if len(words) < count {
		return fmt.Errorf("%s is incomplete; write %q", quoteLine(words), shape)
	}
	for _, word := range words[count:] {
		if isDIMACSComment(word) {
			break
		}
		// Only the arcs of "p min" have known extensions, such as quadratic costs.
		if _, err := parseNumber(word); err != nil || count < minArcWords {
			return fmt.Errorf("%s has the extra value %s; write %q", quoteLine(words), quote(word), shape)
		}
		r.hasCosts = true
	}
	return nil
}

func checkNodeNumbers(ids ...string) error {
	for _, id := range ids {
		if !isDigits(id) {
			return fmt.Errorf("the node %s is not a whole number; number the nodes, or use a table for named ones", quote(id))
		}
	}
	return nil
}

func (r *dimacsReader) readNode(words []string) error {
	shape := "n ID SUPPLY"
	if r.problem == "max" {
		shape = "n ID s|t"
	}
	if err := r.checkShape(words, 3, shape); err != nil {
		return err
	}
	if err := checkNodeNumbers(words[1]); err != nil {
		return err
	}
	n, err := r.declare(words[1])
	if err != nil {
		return err
	}
	switch role := strings.ToLower(words[2]); {
	case r.problem == "min":
		if n.supply, err = parseFinite(words[2]); err != nil {
			return fmt.Errorf("the supply of node %s: %w", n.id, err)
		}
	case role == "s" && r.source == "":
		r.source, n.supply = n.id, solver.Float(1)
	case role == "t" && r.sink == "":
		r.sink, n.supply = n.id, solver.Float(-1)
	default:
		return fmt.Errorf(`%s does not fit "p max", which has one node s and one node t; use "p min" for other supplies`, quoteLine(words))
	}
	return nil
}

const minArcWords = 6

// readPlainArc is a short cut for nearly every line of a large file: an arc between known nodes, written in small
// whole numbers with one space between them. It leaves any other line, right or wrong, to readLine.
func (r *dimacsReader) readPlainArc(line string) bool {
	if line[0] != 'a' {
		return false
	}
	var values [minArcWords - 1]uint64
	count := 0
	for i := 1; i < len(line); count++ {
		if line[i] != ' ' || count == len(values) {
			return false
		}
		start, value := i+1, uint64(0)
		for i = start; i < len(line) && line[i]-'0' <= 9; i++ {
			value = value*10 + uint64(line[i]-'0')
		}
		if digits := i - start; digits == 0 || digits > maxWholeDigits || digits > 1 && line[start] == '0' {
			return false
		}
		values[count] = value
	}
	capacity := values[2]
	if count == len(values) && values[2] == 0 && r.problem == "min" {
		capacity = values[3]
	} else if count != 3 || r.problem != "max" {
		return false
	}
	from, to := r.findNumber(values[0]), r.findNumber(values[1])
	if from < 0 || to < 0 {
		return false
	}
	r.hasCosts = r.hasCosts || values[4] != 0
	_, err := r.join(from, to, solver.Float(float64(capacity)))
	return err == nil
}

func (r *dimacsReader) readArc(words []string) error {
	count, shape, capacityAt := minArcWords, "a TAIL HEAD LOWER CAPACITY COST", 4
	if r.problem == "max" {
		count, shape, capacityAt = 4, "a TAIL HEAD CAPACITY", 3
	}
	if err := r.checkShape(words, count, shape); err != nil {
		return err
	}
	tail, head := words[1], words[2]
	if err := checkNodeNumbers(tail, head); err != nil {
		return err
	}
	capacity, err := parseNumber(words[capacityAt])
	if err != nil {
		return fmt.Errorf("the capacity %w", err)
	}
	if r.problem == "min" {
		if err := r.checkLowerBoundAndCost(words[3], words[5]); err != nil {
			return err
		}
		if capacity.Float64() < 0 {
			capacity = unlimited
			r.warnings.add("NEGATIVE_CAPACITY", "the negative capacity of %s was read as unlimited", arcName(tail, head))
		}
	}
	_, err = r.addArc(tail, head, capacity)
	return err
}

func (r *dimacsReader) checkLowerBoundAndCost(lowerText, costText string) error {
	lower, err := parseNumber(lowerText)
	if err != nil {
		return fmt.Errorf("the lower bound %w", err)
	}
	if lower.Float64() != 0 {
		return fmt.Errorf("the arc has the lower bound %s, and a balanced flow has none; set it to 0, and move that flow into the supplies if it must be sent", lower)
	}
	cost, err := parseNumber(costText)
	if err != nil {
		return fmt.Errorf("the cost %w", err)
	}
	r.hasCosts = r.hasCosts || cost.Float64() != 0
	return nil
}

func (r *dimacsReader) finish() {
	r.hasSupplies = true
	if r.hasCosts {
		r.warnings.add("COSTS_IGNORED", "the arcs' costs were ignored: a balanced flow depends on capacities alone")
	}
	if r.problem == "max" {
		r.supplyWarnings.add("UNIT_FLOW", "one unit is sent from node %.40s to node %.40s, so the maximum flow is 1 / the largest ratio", r.source, r.sink)
	}
	if uint64(len(r.nodes)) < r.nodeCount {
		r.warnings.add("NODE_COUNT_DIFFERS", "the header counts %d nodes; only the %d that the file names were kept", r.nodeCount, len(r.nodes))
	} else if uint64(len(r.nodes)) > r.nodeCount {
		r.warnings.add("NODE_COUNT_DIFFERS", "node %.40s is not among the header's nodes 1 to %d, and was added", r.nodes[r.nodeCount].id, r.nodeCount)
	}
}

package formats

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/balflow/balflow/solver"
)

var jsonFormat = &format{
	names:      []string{"json"},
	extensions: []string{".json"},
	mark:       regexp.MustCompile(`^(\[\s*)?\{\s*("|\}|$)`),
	read:       readJSON,
	typedIDs:   true,
}

var (
	jsonNetworkTerms = vocabulary{
		{field: fieldName, names: []string{"name"}},
		{field: fieldNodes, names: []string{"nodes"}},
		{field: fieldArcs, names: []string{"arcs", "links", "edges"}},
		{field: fieldDirected, names: []string{"directed"}},
		{field: fieldUndirected, names: []string{"undirected"}},
		{field: fieldGraph, names: []string{"graph"}, minor: true},
		{field: fieldMultigraph, names: []string{"multigraph"}, minor: true},
	}
	jsonArcTerms  = arcTerms.with(term{field: fieldExactCapacity, names: []string{"exactcapacity"}})
	jsonNodeTerms = nodeTerms.with(
		term{field: fieldExactSupply, names: []string{"exactsupply"}},
		term{field: fieldPosition, names: []string{"position", "pos"}, ranked: true},
	)
)

// A jsonReader reads the protojson form of Network, and NetworkX's node-link data.
type jsonReader struct {
	*Model
	scanner  jsonScanner
	nodeLink bool // the arcs are called links or edges
	twoWay   bool // for arcs that do not say
	byIndex  bool // arcs name nodes by position, as NetworkX 1 and D3 do
	seen     [fieldCount]bool
	ignored  []string
}

func readJSON(src *source, m *Model) error {
	r := jsonReader{Model: m, scanner: jsonScanner{text: src.text}}
	if err := r.readNetwork(); err != nil {
		if src.guessed && errors.Is(err, errJSONEscape) { // in Shift JIS and GBK a letter may end in the byte of a backslash
			err = fmt.Errorf("%w%s", err, encodingHint(src.path))
		}
		return src.errorf(src.lineAt(r.scanner.at), "%v", err)
	}
	for _, f := range slices.Sorted(maps.Keys(src.columns)) {
		if !r.seen[f] && (f <= fieldArcID || src.Supplies == "") {
			return src.errorf(0, "has no key %s, which --columns names as the %s; the unused keys are %s", quote(src.columns[f]), f, cmp.Or(quoteAll(r.ignored), "none"))
		}
	}
	if len(r.ignored) > 0 {
		m.warnings.add("FIELDS_IGNORED", "these keys of %s were ignored: %s", src.name(), quoteAll(r.ignored))
	}
	// protojson leaves out a supply of 0, so only node-link data can be said to have none.
	m.hasSupplies = !r.nodeLink || r.seen[fieldSupply] || r.seen[fieldExactSupply] || r.seen[fieldDemand]
	return nil
}

func (r *jsonReader) readNetwork() error {
	const shape = `write an object with the lists "nodes" and "arcs" (or "links" or "edges")`
	if r.scanner.peek() != '{' {
		first, _, _ := strings.Cut(r.scanner.text[r.scanner.at:], "\n")
		return fmt.Errorf("the file starts with %s, not with a JSON object; %s", quote(first), shape)
	}
	var top jsonObject
	start := r.scanner.at
	if err := r.scanner.object(&top); err != nil {
		return err
	}
	if r.scanner.peek() != 0 {
		return errors.New("more follows the JSON object; give one network in a file")
	}
	r.scanner.at = start
	l, err := r.match(jsonNetworkTerms, top.keys, nil)
	if err != nil {
		return err
	}
	if !l.has(fieldArcs) && (len(l.unused()) > 0 || len(top.keys) == 0) {
		return fmt.Errorf("the object has no arcs, and its keys are %s; %s", cmp.Or(quoteAll(top.keys), "none"), shape)
	}
	if err := r.readGraph(l, top.values); err != nil {
		return err
	}
	list := func(f field, terms vocabulary, item func(*layout, []string) error) error {
		if l.of(f, top.values) == "" {
			return nil
		}
		r.scanner.at = top.offsets[l.places[f]-1]
		return r.readList(f, terms, item)
	}
	if arcs := l.of(fieldArcs, top.values); strings.Count(arcs, "{") > maxCount && jsonLength(arcs) > maxCount {
		return errTooManyArcs
	}
	if err := list(fieldNodes, jsonNodeTerms, r.readNode); err != nil {
		return err
	}
	if plainName(l.of(fieldArcs, top.keys)) == "links" {
		if err := r.detectIndexes(func(item func(*layout, []string) error) error { return list(fieldArcs, jsonArcTerms, item) }); err != nil {
			return err
		}
	}
	return list(fieldArcs, jsonArcTerms, r.readArc)
}

// readGraph reads what the file says of the network as a whole.
func (r *jsonReader) readGraph(l *layout, values []string) (err error) {
	r.nodeLink = l.has(fieldArcs) && plainName(l.of(fieldArcs, l.names)) != "arcs"
	graphName := jsonMember(l.of(fieldGraph, values), "name")
	r.name = strings.Clone(cmp.Or(jsonText(l.of(fieldName, values)), jsonText(graphName), r.name))
	undirected, directed := jsonText(l.of(fieldUndirected, values)), jsonText(l.of(fieldDirected, values))
	if r.nodeLink && undirected == "" && directed == "" && !r.settings.Undirected {
		r.warnings.add("DIRECTION_ASSUMED", `the file has no "directed" key, so its links were read as one-way; --undirected makes them two-way`)
	}
	r.twoWay, err = isTwoWay(undirected, directed, false)
	return err
}

// jsonLength counts the items of a checked list.
func jsonLength(list string) (length int) {
	s := jsonScanner{text: list}
	_ = s.each('[', ']', func() error { // what is no list has no items
		length++
		_, err := s.value()
		return err
	})
	return length
}

// jsonMember returns the text of one member of an object, or "" if value has no such member.
func jsonMember(value, key string) string {
	var o jsonObject
	if err := (&jsonScanner{text: value}).object(&o); err != nil {
		return ""
	}
	if i := findName(o.keys, key); i >= 0 {
		return o.values[i]
	}
	return ""
}

func (r *jsonReader) match(terms vocabulary, keys []string, renamed map[field]string) (*layout, error) {
	l, err := terms.match(keys, renamed)
	if err == nil {
		err = terms.checkSlips(l)
	}
	for _, key := range l.unused() {
		if len(r.ignored) <= longestList && !slices.Contains(r.ignored, key) {
			r.ignored = append(r.ignored, key)
		}
	}
	for f := range fieldCount {
		r.seen[f] = r.seen[f] || l.has(f)
	}
	return l, err
}

// readList calls item with the fields of each object in a list.
func (r *jsonReader) readList(list field, terms vocabulary, item func(*layout, []string) error) error {
	const recentLayouts = 16 // objects come in few shapes, and matching keys is slow
	var (
		o       jsonObject
		layouts []*layout
	)
	if r.scanner.peek() != '[' {
		return fmt.Errorf("the %s are not a list; write them as [{...}, {...}]", list)
	}
	return r.scanner.each('[', ']', func() (err error) {
		if r.scanner.peek() != '{' {
			return fmt.Errorf(`one of the %s is not an object; write it like {"%s": "a", ...}`, list, terms[0].field)
		}
		start := r.scanner.at
		if err := r.scanner.object(&o); err != nil {
			return err
		}
		i := slices.IndexFunc(layouts, func(l *layout) bool { return slices.Equal(l.names, o.keys) })
		if i < 0 {
			var l *layout
			l, err = r.match(terms, o.keys, r.renamed(o.keys))
			i, layouts = 0, slices.Insert(layouts[:min(len(layouts), recentLayouts-1)], 0, l)
		}
		if err == nil {
			err = item(layouts[i], o.values)
		}
		if err != nil {
			r.scanner.at = faultOffset(err, layouts[i], &o, start)
		}
		return err
	})
}

// A fieldError lets a message give the line of one value of an object that spans several.
type fieldError struct {
	error
	field field
}

func faultOffset(err error, l *layout, o *jsonObject, otherwise int) int {
	if fault, ok := errors.AsType[fieldError](err); ok && l.has(fault.field) {
		return o.offsets[l.places[fault.field]-1]
	}
	return otherwise
}

// renamed keeps attributes such as "from" or "head" from competing with NetworkX's own "source" and "target".
func (r *jsonReader) renamed(keys []string) map[field]string {
	if !r.nodeLink || !slices.Contains(keys, "source") || !slices.Contains(keys, "target") {
		return r.settings.columns
	}
	renamed := map[field]string{fieldTail: "source", fieldHead: "target"}
	maps.Copy(renamed, r.settings.columns)
	return renamed
}

func (r *jsonReader) readNode(l *layout, values []string) error {
	id := jsonText(l.of(fieldID, values))
	if id == "" {
		return errors.New(`a node has no id; add "id", or name its key with --columns id=KEY`)
	}
	n, err := r.declare(id)
	if err != nil {
		return fieldError{err, fieldID}
	}
	supply, _, err := jsonNumber(l, values, fieldSupply, fieldExactSupply)
	if supply, err = finite(supply, err); err != nil {
		return fieldError{fmt.Errorf("the supply of node %s: %w", quote(id), err), fieldSupply}
	}
	demand, _, err := jsonNumber(l, values, fieldDemand, fieldDemand)
	if demand, err = finite(demand, err); err == nil {
		n.supply, err = subtract(supply, demand)
	}
	if err != nil {
		return fieldError{fmt.Errorf("the demand of node %s: %w", quote(id), err), fieldDemand}
	}
	x, y := l.of(fieldX, values), l.of(fieldY, values)
	if position := l.of(fieldPosition, values); position != "" {
		x, y = jsonCoordinates(position)
	}
	n.position = parsePosition(id, jsonText(x), jsonText(y), parseNumber, &r.warnings)
	return nil
}

// jsonCoordinates reads {"x": 1, "y": 2}, [1, 2] or Graphviz's "1,2".
func jsonCoordinates(position string) (x, y string) {
	if position[0] == '{' {
		return cmp.Or(jsonMember(position, "x"), "0"), cmp.Or(jsonMember(position, "y"), "0")
	}
	x, rest, _ := strings.Cut(jsonText(position), ",")
	y, _, _ = strings.Cut(rest, ",")
	const wrapping = `[]()"! `
	return strings.Trim(x, wrapping), strings.Trim(y, wrapping)
}

// jsonNumber reads a field or its exact twin, by the rules of the gRPC API.
func jsonNumber(l *layout, values []string, plain, twin field) (n solver.Number, given bool, err error) {
	text, exactText := trim(jsonText(l.of(plain, values))), trim(jsonText(l.of(twin, values)))
	if text != "" {
		n, err = parseNumber(text)
	}
	if exactText == "" || err != nil {
		return n, text != "", err
	}
	exact, err := parseNumber(exactText)
	unset := text == "" || plain == fieldSupply && n.Float64() == 0 // protojson may spell out the default
	if err == nil && !unset && n.Float64() != exact.Float64() {
		err = fmt.Errorf("%s differs from the %s %s; keep one of them", n, twin, exact)
	}
	return exact, true, err
}

// detectIndexes finds whether links name nodes by position: all their ends are positions, and some are no id.
func (r *jsonReader) detectIndexes(eachLink func(func(*layout, []string) error) error) error {
	positions, ids := true, true
	err := eachLink(func(l *layout, values []string) error {
		for _, f := range []field{fieldTail, fieldHead} {
			end := l.of(f, values)
			index, whole := parseWhole(end)
			positions = positions && whole && index < uint64(len(r.nodes))
			ids = ids && r.find(end) >= 0
		}
		return nil
	})
	if r.byIndex = positions && !ids; r.byIndex {
		r.warnings.add("LINKS_BY_INDEX", "the links' ends are not all node ids, so they were read as positions in the list of nodes, from 0")
	}
	return err
}

func (r *jsonReader) readEnd(l *layout, values []string, f field) (string, error) {
	id := jsonText(l.of(f, values))
	switch {
	case id == "":
		return "", fmt.Errorf("an arc has no %s among its keys %s; add it, or name its key with --columns %s=KEY", f, quoteAll(l.names), f)
	case r.byIndex:
		index, _ := parseWhole(id)
		return r.nodes[index].id, nil
	case r.nodeLink && r.seen[fieldID] && r.find(id) < 0:
		r.warnings.add("UNLISTED_NODE", "a link names %s, which is not among the nodes; it was added with supply 0", quote(id))
	}
	return id, nil
}

func (r *jsonReader) readArc(l *layout, values []string) error {
	tail, err := r.readEnd(l, values, fieldTail)
	if err != nil {
		return err
	}
	head, err := r.readEnd(l, values, fieldHead)
	if err != nil {
		return err
	}
	capacity, given, err := jsonNumber(l, values, fieldCapacity, fieldExactCapacity)
	if err != nil {
		return fieldError{fmt.Errorf("the capacity of %s: %w", arcName(tail, head), err), fieldCapacity}
	}
	if !given {
		if capacity, err = r.defaultCapacity(tail, head); err != nil {
			return err
		}
	}
	arc, err := r.addArc(tail, head, capacity)
	if err != nil {
		return fieldError{err, fieldCapacity}
	}
	twoWay, err := isTwoWay(jsonText(l.of(fieldUndirected, values)), jsonText(l.of(fieldDirected, values)), r.twoWay)
	arc.Id, arc.Undirected = strings.Clone(jsonText(l.of(fieldArcID, values))), arc.Undirected || twoWay
	return err
}

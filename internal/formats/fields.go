package formats

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A field is what a table's column or a JSON key means.
type field int

const (
	fieldTail field = iota
	fieldHead
	fieldCapacity
	fieldUndirected
	fieldDirected
	fieldArcID
	fieldID
	fieldSupply
	fieldDemand
	fieldX
	fieldY
	fieldExactCapacity
	fieldExactSupply
	fieldLanes
	fieldType
	fieldPosition
	fieldName
	fieldNodes
	fieldArcs
	fieldGraph
	fieldMultigraph
	fieldCount

	renamableFields = fieldExactCapacity // --columns takes the fields before it
)

var fieldNames = [fieldCount]string{
	"tail", "head", "capacity", "undirected", "directed", "arc_id", "id", "supply", "demand", "x", "y",
	"exact_capacity", "exact_supply", "lanes", "type", "position", "name", "nodes", "arcs", "graph", "multigraph",
}

func (f field) String() string { return fieldNames[f] }

// A term lists the names of a field, in the form that plainName gives.
type term struct {
	field field
	names []string
	// ranked takes the earliest of several names that are present. Otherwise several are an error.
	ranked bool
	// minor marks a field that cannot change the answer, so that a name much like it is no cause to stop.
	minor bool
}

type vocabulary []term

var arcTerms = vocabulary{
	{field: fieldTail, names: []string{"tail", "from", "source", "fromnode", "fromnodeid", "fromid", "sourceid", "sourcenode", "tailnode", "initnode", "src"}},
	{field: fieldHead, names: []string{"head", "to", "target", "tonode", "tonodeid", "toid", "targetid", "targetnode", "headnode", "termnode", "dst"}},
	{field: fieldCapacity, names: []string{"capacity", "cap"}},
	{field: fieldUndirected, names: []string{"undirected", "twoway", "bidirectional"}},
	{field: fieldDirected, names: []string{"directed"}},
	{field: fieldArcID, names: []string{"id", "arcid", "linkid", "edgeid", "name"}, ranked: true, minor: true},
}

var nodeIDTerm = term{field: fieldID, names: []string{"id", "nodeid", "node", "name", "nodename"}, ranked: true}

var nodeTerms = vocabulary{
	nodeIDTerm,
	{field: fieldSupply, names: []string{"supply"}},
	{field: fieldDemand, names: []string{"demand"}},
	{field: fieldX, names: []string{"x", "posx", "xcoord", "lon", "lng", "long", "longitude"}, ranked: true, minor: true},
	{field: fieldY, names: []string{"y", "posy", "ycoord", "lat", "latitude"}, ranked: true, minor: true},
}

func (v vocabulary) with(terms ...term) vocabulary { return slices.Concat(v, terms) }

// plainName drops a name's letter case, spacing and punctuation.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// withoutUnit makes "Capacity (MW)" into "Capacity".
func withoutUnit(name string) string {
	if i := strings.IndexAny(name, "([（"); i > 0 {
		return name[:i]
	}
	return name
}

// A layout says where each field stands among the names of a header or the keys of an object.
type layout struct {
	names  []string
	places [fieldCount]int // the position plus one, so that 0 is absence
}

func (l *layout) has(f field) bool { return l.places[f] > 0 }

func (l *layout) count(fields ...field) (count int) {
	for _, f := range fields {
		if l.has(f) {
			count++
		}
	}
	return count
}

func (l *layout) uses(position int) bool { return slices.Contains(l.places[:], position+1) }

// of picks a field out of values that stand in the order of l.names. An absent field is empty.
func (l *layout) of(f field, values []string) string { return cellAt(values, l.places[f]) }

// cellAt counts places from 1, and returns "" for one that is not there.
func cellAt(values []string, place int) string {
	if place > 0 && place <= len(values) {
		return values[place-1]
	}
	return ""
}

func (l *layout) unused() []string {
	var names []string
	for i, name := range l.names {
		if name != "" && !l.uses(i) {
			names = append(names, name)
		}
	}
	return names
}

// match finds the fields among names. A field that --columns renames answers to that name alone.
// The layout is filled as far as it can be, even with an error.
func (v vocabulary) match(names []string, renamed map[field]string) (*layout, error) {
	l := &layout{names: slices.Clone(names)}
	for _, t := range v {
		if name, ok := renamed[t.field]; ok {
			l.places[t.field] = findName(names, name) + 1
		}
	}
	plain := make([]string, len(names))
	for i, name := range names {
		plain[i] = plainName(withoutUnit(name))
	}
	var err error
	for _, t := range v {
		if _, ok := renamed[t.field]; ok {
			continue
		}
		found := t.find(plain, l)
		if len(found) > 0 {
			l.places[t.field] = found[0] + 1
		}
		if len(found) > 1 && !t.ranked {
			err = ambiguity(t.field, names[found[0]], names[found[1]])
		}
	}
	return l, err
}

func findName(names []string, wanted string) int {
	if i := slices.Index(names, wanted); i >= 0 || plainName(wanted) == "" {
		return i
	}
	plain := plainName(wanted)
	if i := slices.IndexFunc(names, func(name string) bool { return plainName(name) == plain }); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(name string) bool { return plainName(withoutUnit(name)) == plain })
}

// find returns the positions, not yet used, that have one of the term's names, the best name first.
func (t term) find(plain []string, l *layout) []int {
	var found []int
	for _, name := range t.names {
		for i := range plain {
			if plain[i] == name && !l.uses(i) {
				found = append(found, i)
			}
		}
	}
	return found
}

func ambiguity(f field, first, second string) error {
	if first == second || f >= renamableFields {
		return fmt.Errorf("both %s and %s give the %s; keep one", quote(first), quote(second), f)
	}
	return fmt.Errorf("both %s and %s could be the %s; keep one, or choose with --columns %s=NAME", quote(first), quote(second), f, f)
}

// checkSlips refuses an unknown name that is one slip away from a field that is missing.
func (v vocabulary) checkSlips(l *layout) error {
	const shortest = 4 // a shorter name is one slip away from too many words
	for _, name := range l.unused() {
		letters := spelling(plainName(withoutUnit(name)))
		for _, t := range v {
			for _, known := range t.names {
				if t.minor || l.has(t.field) || len(known) < shortest || max(len(known)-len(letters), len(letters)-len(known)) > 1 {
					continue
				}
				if slips(letters, []rune(known)) == 1 {
					return fmt.Errorf("%s is unknown; correct it to %q if that is meant, and otherwise rename it", quote(name), t.spell(known))
				}
			}
		}
	}
	return nil
}

// spell restores the underscore of a field's own name.
func (t term) spell(name string) string {
	if name == plainName(t.field.String()) {
		return t.field.String()
	}
	return name
}

// parseTruth reads yes or no, as programs and spreadsheets in the commoner languages write them.
func parseTruth(f field, text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "t", "yes", "y", "1", "1.0", "x", "wahr", "vrai", "verdadero", "vero", "waar":
		return true, nil
	case "false", "f", "no", "n", "0", "0.0", "falsch", "faux", "falso", "onwaar":
		return false, nil
	}
	return false, fmt.Errorf("%s is %s; write true or false", f, quote(text))
}

// isTwoWay reads an arc's "undirected" and "directed" values, either of which may be empty.
func isTwoWay(undirected, directed string, otherwise bool) (twoWay bool, err error) {
	if twoWay = otherwise; undirected != "" {
		twoWay, err = parseTruth(fieldUndirected, undirected)
	}
	if err != nil || directed == "" {
		return twoWay, err
	}
	oneWay, err := parseTruth(fieldDirected, directed)
	if err == nil && undirected != "" && oneWay == twoWay {
		err = fmt.Errorf("undirected is %s and directed is %s, which cannot both hold; keep one", quote(undirected), quote(directed))
	}
	return !oneWay, err
}

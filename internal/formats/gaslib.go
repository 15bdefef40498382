package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"

	"github.com/balflow/balflow/solver"
)

var gaslibFormat = &format{
	names:        []string{"gaslib"},
	extensions:   []string{".net", ".scn", ".xml"},
	mark:         regexp.MustCompile(`^<(\?xml|!--|(\w+:)?(network|boundaryValue|graphml|gexf)(\s|>|$))`),
	read:         readGasLib,
	readSupplies: readNomination,
	isCompanion: func(src *source) bool {
		return slices.Contains([]string{scenarioRoot, "compressorStations", "combinedDecisions"}, xmlRoot(src))
	},
	findSupplies: func(m *Model) (string, error) {
		if path := beside(m.path, stem(m.path)+".scn"); path != "" {
			return path, nil
		}
		return "", errors.New("has no scenario beside it, as X.scn is beside X.net; name one with --supplies")
	},
}

const (
	networkRoot  = "network"
	scenarioRoot = "boundaryValue"
	flowUnit     = "1000m_cube_per_hour"
)

// flowUnits are in terms of flowUnit.
var flowUnits = map[string]*big.Rat{flowUnit: big.NewRat(1, 1), "m_cube_per_hour": big.NewRat(1, 1000), "m_cube_per_s": big.NewRat(18, 5)}

func readGasLib(src *source, m *Model) error {
	switch root := xmlRoot(src); root {
	case networkRoot:
	case scenarioRoot:
		return src.errorf(0, "is a GasLib scenario, not a network; name the .net file first, and this file with --supplies")
	case "":
		return src.errorf(0, "has no XML element; give a GasLib .net file, or name the format with --format")
	default:
		return src.errorf(0, "is XML that starts with <%.40s>, not a GasLib <network>; save the network as a table or as node-link JSON", root)
	}
	err := eachXMLItem(src, func(section, item *xmlElement) error {
		switch section.name {
		case "nodes":
			return readGasNode(item, m)
		case "connections":
			return readConnection(item, m)
		}
		return nil
	})
	if err == nil && len(m.arcs) == 0 {
		return src.errorf(0, "has no <framework:connections> with pipes in it; give a GasLib .net file")
	}
	return err
}

func readGasNode(item *xmlElement, m *Model) error {
	id := item.attribute("id")
	if id == "" {
		return fmt.Errorf("the <%.40s> has no id; add one", item.name)
	}
	n, err := m.declare(id)
	if err != nil {
		return err
	}
	x, y := cmp.Or(item.attribute("x"), item.attribute("geoWGS84Long")), cmp.Or(item.attribute("y"), item.attribute("geoWGS84Lat"))
	n.position = parsePosition(id, x, y, parseNumber, &m.warnings)
	return nil
}

func readConnection(item *xmlElement, m *Model) error {
	id, tail, head := item.attribute("id"), item.attribute("from"), item.attribute("to")
	for _, end := range []string{tail, head} {
		if m.find(end) < 0 {
			return fmt.Errorf("the connection %s ends at %s, which is not among the nodes%s; correct its from and to", quote(id), quote(end), m.suggest(end))
		}
	}
	var bounds [2]solver.Number
	for i, name := range []string{"flowMin", "flowMax"} {
		var err error
		if at := slices.IndexFunc(item.children, func(e xmlElement) bool { return e.name == name }); at >= 0 {
			bounds[i], err = parseGasFlow(&item.children[at], &m.warnings)
		} else if bounds[i], err = m.defaultCapacity(tail, head); i == 0 {
			bounds[i] = negate(bounds[i])
		}
		if err != nil {
			return fmt.Errorf("the %s of %s: %w", name, quote(id), err)
		}
	}
	return m.addLink(id, tail, head, bounds[0], bounds[1])
}

// parseGasFlow returns the element's value in flowUnit.
func parseGasFlow(e *xmlElement, w *warnings) (solver.Number, error) {
	value, err := parseNumber(e.attribute("value"))
	switch unit := e.attribute("unit"); {
	case err != nil || unit == flowUnit:
		return value, err
	case unit == "":
		w.add("UNIT_ASSUMED", "the <%s> on line %d has no unit, and was read in %s", e.name, e.line, flowUnit)
		return value, nil
	case flowUnits[unit] == nil:
		return value, fmt.Errorf("the unit %s is unknown; use %s, m_cube_per_hour or m_cube_per_s", quote(unit), flowUnit)
	default:
		w.add("UNIT_CONVERTED", "the <%s> on line %d was converted from %s to %s", e.name, e.line, unit, flowUnit)
		return multiply(value, flowUnits[unit])
	}
}

func readNomination(src *source, m *Model) (*supplies, error) {
	if xmlRoot(src) != scenarioRoot {
		return nil, src.errorf(0, "is not a GasLib scenario, which starts with <%s>; give --supplies the .scn file (are the files swapped?)", scenarioRoot)
	}
	s := m.newSupplies(src)
	var scenario *xmlElement
	err := eachXMLItem(src, func(section, item *xmlElement) error {
		switch {
		case section.name != "scenario":
		case scenario != nil && (scenario.line != section.line || scenario.attribute("id") != section.attribute("id")):
			return fmt.Errorf("%s is a second scenario; keep one in each file", quote(section.attribute("id")))
		case item.name == "node":
			scenario = new(*section)
			return readNominatedNode(item, s)
		case item.attribute("id") != "":
			s.warnings.add("FIELDS_IGNORED", "the scenario's entry for the <%.40s> %s was ignored", item.name, quote(item.attribute("id")))
		}
		return nil
	})
	if err == nil && scenario == nil {
		err = src.errorf(0, "has no <scenario> with nodes in it; give a GasLib .scn file")
	}
	return s, err
}

func readNominatedNode(item *xmlElement, s *supplies) error {
	id := item.attribute("id")
	flow, err := nominatedFlow(item, &s.warnings)
	if err != nil {
		return fmt.Errorf("the flow of node %s: %w", quote(id), err)
	}
	switch kind := item.attribute("type"); {
	case id == "":
		return errors.New("the <node> has no id; add one")
	case kind == "exit":
		flow = negate(flow)
	case kind != "entry":
		return fmt.Errorf(`node %s has the type %s; write "entry" or "exit"`, quote(id), quote(kind))
	}
	n, err := s.declare(id, flow.Float64() != 0)
	if err == nil {
		n.supply = flow
	}
	return err
}

func nominatedFlow(item *xmlElement, w *warnings) (solver.Number, error) {
	const oneValue = `give one value, as <flow bound="both" .../>`
	var lower, upper *solver.Number
	for i := range item.children {
		e := &item.children[i]
		if e.name != "flow" {
			continue
		}
		value, err := finite(parseGasFlow(e, w))
		if err != nil {
			return value, err
		}
		switch bound := e.attribute("bound"); {
		case bound == "both" && lower == nil && upper == nil:
			lower, upper = &value, &value
		case bound == "lower" && lower == nil:
			lower = &value
		case bound == "upper" && upper == nil:
			upper = &value
		default:
			return value, fmt.Errorf("the bound %s is unknown or repeated; %s", quote(bound), oneValue)
		}
	}
	switch {
	case lower == nil && upper == nil:
		return solver.Number{}, errors.New("it is missing; " + oneValue)
	case lower == nil || upper == nil:
		return solver.Number{}, fmt.Errorf("it is a range with the one bound %s; %s", cmp.Or(lower, upper), oneValue)
	case lower.String() != upper.String():
		return solver.Number{}, fmt.Errorf("it is a range, from %s to %s; %s", lower, upper, oneValue)
	}
	return *lower, nil
}

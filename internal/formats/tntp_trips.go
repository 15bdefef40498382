package formats

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/solver"
)

// A tripsReader turns the chosen trips of an origin-destination table into the supplies of one commodity.
type tripsReader struct {
	*supplies
	options         *settings
	origin          string       // of the block being read
	balances        map[int]*sum // departures minus arrivals, by the node's position
	declared, total float64      // of all the trips, chosen or not
	internal        float64      // the chosen trips that stay within a zone
	origins, ends   zoneRange
}

// A zoneRange is what an error can say about the zones to choose from.
type zoneRange struct{ least, most uint64 }

func (z *zoneRange) include(id string) {
	number, _ := parseWhole(id)
	if *z == (zoneRange{}) {
		z.least = number
	}
	z.least, z.most = min(z.least, number), max(z.most, number)
}

func readTrips(src *source, m *Model) (*supplies, error) {
	if content := tntpContent(src); content != tntpTrips {
		return nil, src.errorf(0, "holds TNTP %s, but --supplies takes the trips, X_trips.tntp; are the files swapped?", content)
	}
	r := tripsReader{supplies: m.newSupplies(src), options: src.settings, balances: map[int]*sum{}}
	r.fromTrips = true
	lastLine := 0
	for number, line := range numberedLines(src.text) {
		lastLine = number
		if err := r.readLine(line); err != nil {
			if src.endsOn(number) {
				err = fmt.Errorf("%w; %s", err, cutShort)
			}
			return nil, src.errorf(number, "%v", err)
		}
	}
	const rounding = 1e-4 // of a total that is printed to six digits, or of entries printed to two places
	if r.declared > 0 && math.Abs(r.total-r.declared) > rounding*r.declared {
		if r.total < r.declared && (src.stopsInRow(lastLine) || src.endsOn(lastLine) && r.total < 0.9*r.declared) {
			return nil, src.errorf(lastLine, "the header promises %.8g trips and only %.8g follow; %s, or else correct <TOTAL OD FLOW>", r.declared, r.total, cutShort)
		}
		r.warnings.add("TRIP_TOTAL_DIFFERS", "the header of %s promises %.8g trips, but they add up to %.8g; check that the file is whole", src.name(), r.declared, r.total)
	}
	if err := r.finish(); err != nil {
		return nil, src.errorf(0, "%v", err)
	}
	return r.supplies, nil
}

func (r *tripsReader) readLine(line string) error {
	if line[0] == '<' {
		key, value := tntpMetadata(line)
		number, _ := parseFinite(value) // it is only a check
		switch zones := r.model.zoneCount; {
		case key == "totalodflow":
			r.declared = number.Float64()
		case key == "numberofzones" && zones > 0 && number.Float64() != float64(zones):
			r.warnings.add("ZONE_COUNT_DIFFERS", "the trips are for %s zones and the network has %d; check that the files belong together", number, zones)
		}
		return nil
	}
	rest, _, _ := strings.Cut(line, "~")
	next := func(stops string) (word string) {
		rest = strings.TrimLeft(rest, " \t")
		end := strings.IndexAny(rest, stops)
		if end < 0 {
			end = len(rest)
		}
		word, rest = rest[:end], strings.TrimLeft(rest[end:], " \t")
		return word
	}
	for rest = strings.TrimLeft(rest, "; \t"); rest != ""; rest = strings.TrimLeft(rest, "; \t") {
		entry := rest
		if label := len("origin"); len(rest) >= label && strings.EqualFold(rest[:label], "origin") {
			rest = rest[label:]
			if r.origin = next(" \t;"); !isDigits(r.origin) {
				return fmt.Errorf(`%s has no zone; write it like "Origin 1"`, quote(entry))
			}
			continue
		}
		destination := next(" \t:,;")
		if r.origin == "" || !isDigits(destination) || rest == "" || rest[0] != ':' && rest[0] != ',' {
			return fmt.Errorf(`%s is not a trip; write "DESTINATION : TRIPS;" after a line such as "Origin 1"`, quote(entry))
		}
		rest = rest[1:]
		if err := r.addTrips(destination, next(" \t;")); err != nil {
			return err
		}
	}
	return nil
}

func (r *tripsReader) addTrips(destination, text string) error {
	trips, err := parseFinite(text)
	switch {
	case err != nil:
		return fmt.Errorf("the trips to zone %.40s: %w", destination, err)
	case trips.Float64() < 0:
		return fmt.Errorf("the trips to zone %.40s are negative, %s; write 0 or more", destination, trips)
	case trips.Float64() == 0:
		return nil
	}
	r.total += trips.Float64()
	r.origins.include(r.origin)
	r.ends.include(destination)
	chosen := func(choice, zone string) bool { return choice == "" || choice == zone }
	switch {
	case !chosen(r.options.Origin, r.origin) || !chosen(r.options.Destination, destination):
		return nil
	case destination == r.origin:
		r.internal += trips.Float64()
		return nil
	}
	if err := r.book(r.origin, trips); err != nil {
		return err
	}
	return r.book(destination, negate(trips))
}

// book adds departures, or arrivals if the amount is negative.
func (r *tripsReader) book(zone string, amount solver.Number) error {
	v := r.model.find(zone)
	if v < 0 {
		if number, _ := parseWhole(zone); number == 0 || number > r.model.zoneCount {
			return r.model.unknownNode(zone)
		}
		v = r.stranger(zone) // the network counts this zone, but has no link to it
	}
	if r.balances[v] == nil {
		r.balances[v] = new(sum)
	}
	r.balances[v].add(amount)
	n := &r.nodes[v]
	n.departs, n.arrives = n.departs || amount.Float64() > 0, n.arrives || amount.Float64() < 0
	return nil
}

func (r *tripsReader) finish() (err error) {
	origin, destination := r.options.Origin, r.options.Destination
	switch {
	case len(r.balances) > 0:
	case r.total == 0 || origin == "" && destination == "":
		return fmt.Errorf("has no trips between zones; %s", cutShort)
	case destination == "":
		return fmt.Errorf("no trips leave zone %s; give --origin a zone that has some, from %d to %d", quote(origin), r.origins.least, r.origins.most)
	case origin == "":
		return fmt.Errorf("no trips reach zone %s; give --destination a zone that has some, from %d to %d", quote(destination), r.ends.least, r.ends.most)
	default:
		return fmt.Errorf("no trips go from zone %s to zone %s; choose another --origin or --destination, or give only one of them", quote(origin), quote(destination))
	}
	for v := range r.nodes {
		if balance := r.balances[v]; balance != nil {
			if r.nodes[v].supply, err = balance.total(); err != nil {
				return fmt.Errorf("the sum of the trips of zone %s %w", quote(r.nodes[v].id), err)
			}
		}
	}
	if origin == "" && destination == "" {
		r.warnings.add("TRIPS_NETTED", "each zone supplies its departures minus its arrivals: opposite trips cancel, so the largest ratio is only a lower bound; --origin or --destination takes one zone's trips")
	}
	if r.internal > 0 {
		r.warnings.add("INTERNAL_TRIPS", "%.8g trips that stay within a zone were left out", r.internal)
	}
	return nil
}

// closeZones returns the model's arcs, with those closed that would lead traffic through a TNTP zone.
func (s *supplies) closeZones(w *warnings) []*balflowv1.Arc {
	m := s.model
	if m.firstThruNode <= 1 {
		return slices.Clip(m.arcs)
	}
	zone := func(id string) *node {
		if number, whole := parseWhole(id); whole && number < m.firstThruNode {
			return &s.nodes[m.find(id)]
		}
		return nil
	}
	arcs := slices.Clone(m.arcs)
	for i, arc := range arcs {
		from, to := zone(arc.Tail), zone(arc.Head)
		if from != nil && !from.departs && from.supply.Float64() <= 0 || to != nil && !to.arrives && to.supply.Float64() >= 0 {
			arcs[i] = &balflowv1.Arc{Tail: arc.Tail, Head: arc.Head, Capacity: proto.Float64(0), Undirected: arc.Undirected}
			w.add("ZONE_ARCS_CLOSED", "traffic may not pass through nodes below %d, so %s was closed", m.firstThruNode, arcName(arc.Tail, arc.Head))
		}
	}
	return arcs
}

package formats

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/balflow/balflow/solver"
)

// TNTP is the format of the Transportation Networks for Research collection.
var tntpFormat = &format{
	names:        []string{"tntp"},
	extensions:   []string{".tntp"},
	mark:         regexp.MustCompile(`(?i)^<(NUMBER OF|FIRST THRU|TOTAL OD|END OF METADATA)`),
	read:         readTNTP,
	readSupplies: readTrips,
	isCompanion:  func(src *source) bool { return tntpContent(src) != tntpLinks },
	findSupplies: func(m *Model) (string, error) {
		if path := tntpCompanion(m.path, "trips"); path != "" {
			return path, nil
		}
		return "", errors.New("has no trips file beside it, as X_trips.tntp is beside X_net.tntp; name one with --supplies")
	},
}

// What a TNTP file holds.
const (
	tntpLinks = "links"
	tntpTrips = "trips"
)

var tntpCompanions = []struct {
	content string
	line    *regexp.Regexp
}{
	{tntpTrips, regexp.MustCompile(`(?im)^[ \t]*(origin[ \t]*\d|<total od flow>)`)},
	{"node positions", regexp.MustCompile(`(?im)^[~ \t]*node\w*[ \t,]+(x|lon)`)},
	{"flows", regexp.MustCompile(`(?im)^[~ \t]*(from|tail)[ \t]+(to|head)[ \t:]+(volume|flow)`)},
}

func tntpContent(src *source) string {
	start := src.text[:min(len(src.text), 4096)]
	for _, companion := range tntpCompanions {
		if companion.line.MatchString(start) {
			return companion.content
		}
	}
	if strings.HasSuffix(strings.ToLower(stem(src.path)), "_node") { // some have no header
		return "node positions"
	}
	return tntpLinks
}

var tntpNetSuffix = regexp.MustCompile(`(?i)[_.-]net(work)?$|^net(work)?$`)

// tntpCompanion finds X_kind.tntp beside X_net.tntp, or returns "".
func tntpCompanion(path, kind string) string {
	name := stem(path)
	prefix := name + "_"
	if at := tntpNetSuffix.FindStringIndex(name); at != nil {
		prefix = name[:at[0]+strings.IndexAny(name[at[0]:], "nN")]
	}
	return beside(path, prefix+kind+filepath.Ext(withoutGzip(path)), prefix+kind+".tntp")
}

// tntpMetadata splits "<KEY> value".
func tntpMetadata(line string) (key, value string) {
	key, value, _ = strings.Cut(line[1:], ">")
	value, _, _ = strings.Cut(value, "~")
	return plainName(key), strings.Trim(value, " \t;")
}

type tntpReader struct {
	*Model
	linkCount uint64
	counted   bool
	places    [3]int // of the tail, the head and the capacity, from 0
	width     int    // the values in a whole row
	words     []string
}

func readTNTP(src *source, m *Model) error {
	if content := tntpContent(src); content != tntpLinks {
		return src.errorf(0, "holds TNTP %s, not a network; name the X_net.tntp file, and give trips with --supplies if they are not beside it", content)
	}
	if err := src.checkArcLines(func(line string) bool { return isDigits(line[:1]) }); err != nil {
		return err
	}
	r := tntpReader{Model: m, places: [3]int{0, 1, 2}}
	lastLine := 0
	for number, line := range numberedLines(src.text) {
		lastLine = number
		if err := r.readLine(line); err != nil {
			return src.rowError(m, r.linkCount, number, err)
		}
	}
	if r.counted {
		if err := src.checkArcCount(m, r.linkCount, lastLine); err != nil {
			return err
		}
	}
	if len(m.arcs) == 0 {
		return src.errorf(lastLine, "there are no links; %s", cutShort)
	}
	for _, kind := range []string{"node", "nodes"} {
		if path := tntpCompanion(src.path, kind); path != "" {
			m.files = append(m.files, path)
			readTNTPPositions(path, m)
			break
		}
	}
	return nil
}

func (r *tntpReader) readLine(line string) error {
	switch {
	case line[0] == '<':
		return r.readMetadata(tntpMetadata(line))
	case len(r.arcs) == 0 && !isDigits(line[:1]) && r.readHeader(line):
		return nil
	}
	line, _, _ = strings.Cut(line, "~")
	for row := range strings.SplitSeq(line, ";") {
		if row = trim(row); row != "" {
			if err := r.readLink(row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *tntpReader) readMetadata(key, value string) (err error) {
	switch key {
	case "numberoflinks":
		r.counted = true
		r.linkCount, err = parseCount(value, "links")
	case "numberofnodes":
		_, err = parseCount(value, "nodes")
	case "numberofzones":
		r.zoneCount, err = parseCount(value, "zones")
	case "firstthrunode":
		var whole bool
		if r.firstThruNode, whole = parseWhole(value); !whole {
			err = fmt.Errorf("the <FIRST THRU NODE> %s is not a node's number; write 1 to let traffic through every node", quote(value))
		}
	}
	return err
}

// readHeader follows the line that names the columns, where there is one, in case their order is not the standard.
func (r *tntpReader) readHeader(line string) bool {
	line = strings.Trim(line, "~; \t")
	if len(line) > headBytes {
		return false
	}
	for _, names := range [][]string{strings.Split(line, "\t"), strings.Fields(line)} {
		names = slices.DeleteFunc(names, func(name string) bool { return trim(name) == "" })
		l, err := arcTerms.match(names, nil)
		// A sentence with "from", "to" and "capacity" in it is no header.
		if err == nil && l.has(fieldCapacity) && l.has(fieldTail) && l.places[fieldTail] <= 2 && l.places[fieldHead] == l.places[fieldTail]+1 {
			r.places = [3]int{l.places[fieldTail] - 1, l.places[fieldHead] - 1, l.places[fieldCapacity] - 1}
			r.width = len(names)
			return true
		}
	}
	return false
}

func (r *tntpReader) readLink(row string) error {
	r.words = splitWords(r.words, row)
	values := r.words
	if len(values) < r.width && strings.Count(row, "\t") >= len(values) {
		// Some cell is empty, and only the tabs say which.
		if cells := strings.SplitN(row, "\t", maxWords); len(cells) <= r.width+1 {
			values = cells
		}
	}
	r.width = max(r.width, len(r.words))
	if len(values) <= slices.Max(r.places[:]) {
		return fmt.Errorf(`the link %s is incomplete; write "INIT_NODE TERM_NODE CAPACITY ... ;"`, quoteLine(r.words))
	}
	tail, head, capacityText := trim(values[r.places[0]]), trim(values[r.places[1]]), trim(values[r.places[2]])
	if err := checkNodeNumbers(tail, head); err != nil {
		return err
	}
	var (
		capacity solver.Number
		err      error
	)
	if capacityText == "" {
		capacity, err = r.defaultCapacity(tail, head)
	} else if capacity, err = parseNumber(capacityText); err != nil {
		err = fmt.Errorf("the capacity %w", err)
	}
	if err == nil {
		_, err = r.addArc(tail, head, capacity)
	}
	return err
}

// readTNTPPositions only warns of faults, since positions never change the answer.
func readTNTPPositions(path string, m *Model) {
	src, err := open(path, m.settings)
	if err != nil {
		m.warnings.add("POSITION_IGNORED", "the positions were left out: %v", err)
		return
	}
	var words []string
	for _, line := range numberedLines(src.text) {
		if words = splitWords(words, strings.TrimRight(line, "; \t")); len(words) == 0 {
			continue
		}
		if v := m.find(words[0]); v >= 0 {
			m.nodes[v].position = parsePosition(words[0], cellAt(words, 2), cellAt(words, 3), parseNumber, &m.warnings)
		}
	}
}

package formats

import (
	"fmt"
	"strings"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/solver"
)

type node struct {
	id       string
	supply   solver.Number
	position *balflowv1.Position
	listed   bool  // the file has an entry for the node itself
	arcEnds  uint8 // how many arcs start or end here: 0, 1, or 2 for more
	departs  bool  // a chosen TNTP trip starts here
	arrives  bool  // a chosen TNTP trip ends here
}

// A nodeSet numbers the nodes in the order they first appear.
type nodeSet struct {
	nodes []node
	// Most ids are small whole numbers, and a slice finds those several times faster than a map.
	// Both hold a position plus one, so that 0 is absence.
	byNumber    []int32
	numberLimit uint64
	byText      map[string]int32
	texts       *strings.Builder
}

// newNodeSet makes a set whose memory stays in proportion to the size of its file.
func newNodeSet(fileBytes int) nodeSet {
	return nodeSet{numberLimit: uint64(fileBytes/4 + 1<<16), byText: map[string]int32{}}
}

func (s *nodeSet) number(id string) (number int, ok bool) {
	value, ok := parseWhole(id)
	return int(value), ok && value < s.numberLimit && (id[0] != '0' || id == "0")
}

// find returns the position of the node with that id, or -1.
func (s *nodeSet) find(id string) int {
	if number, ok := s.number(id); ok {
		return s.findNumber(uint64(number))
	}
	return int(s.byText[id]) - 1
}

// findNumber is find for an id that is a whole number. It misses one of numberLimit or more.
func (s *nodeSet) findNumber(number uint64) int {
	if number < uint64(len(s.byNumber)) {
		return int(s.byNumber[number]) - 1
	}
	return -1
}

// intern returns the position of the node with that id, adding the node if it is new.
func (s *nodeSet) intern(id string) (int, error) {
	if v := s.find(id); v >= 0 {
		return v, nil
	}
	if len(s.nodes) == maxCount {
		return 0, fmt.Errorf("there are more nodes than the limit of %d", maxCount)
	}
	id = s.keep(id)
	s.nodes = append(s.nodes, node{id: id})
	if number, ok := s.number(id); !ok {
		s.byText[id] = int32(len(s.nodes))
	} else {
		s.byNumber = append(s.byNumber, make([]int32, max(0, number+1-len(s.byNumber)))...)
		s.byNumber[number] = int32(len(s.nodes))
	}
	return len(s.nodes) - 1, nil
}

// keep copies an id, to let go of the file's text. Ids share blocks, which spares the garbage collector.
func (s *nodeSet) keep(id string) string {
	if s.texts == nil || s.texts.Len()+len(id) > s.texts.Cap() {
		s.texts = new(strings.Builder)
		s.texts.Grow(min(16*len(s.nodes)+256, 64<<10))
	}
	s.texts.WriteString(id)
	return s.texts.String()[s.texts.Len()-len(id):]
}

// declare records a node's own entry. The node is good until the next one is added.
func (s *nodeSet) declare(id string) (*node, error) {
	v, err := s.intern(id)
	if err != nil {
		return nil, err
	}
	return &s.nodes[v], s.nodes[v].list()
}

func (n *node) list() error {
	if n.listed {
		return fmt.Errorf("node %s is listed twice; keep one entry, with the whole supply", quote(n.id))
	}
	n.listed = true
	return nil
}

// suggest names the other id that is most like id, as the end of a sentence.
func (s *nodeSet) suggest(id string) string {
	best, bestDistance := "", 0
	wanted := spelling(id)
	for _, n := range s.nodes {
		if n.id == id {
			continue
		}
		if distance := slips(wanted, spelling(n.id)); best == "" || distance < bestDistance {
			best, bestDistance = n.id, distance
		}
	}
	if best == "" {
		return ""
	}
	return "; the nearest id is " + quote(best)
}

// warnOfTwins points out ids that a person would take for one, such as "Depot" and "depot", or "007" and "7".
func (s *nodeSet) warnOfTwins(w *warnings) {
	seen := make(map[string]int32, len(s.byText))
	for v, n := range s.nodes {
		plain := plainID(n.id)
		if plain == n.id {
			continue
		}
		if twin := max(s.find(plain), int(seen[plain])-1); twin >= 0 {
			w.add("SIMILAR_IDS", "%s and %s are different nodes; spell them alike if they are one", quote(s.nodes[twin].id), quote(n.id))
		}
		seen[plain] = int32(v + 1)
	}
}

// parsePosition returns nil, with a warning, for coordinates that cannot be read: they never change the answer.
func parsePosition(id, xText, yText string, parse func(string) (solver.Number, error), w *warnings) *balflowv1.Position {
	if xText == "" && yText == "" {
		return nil
	}
	x, xErr := finite(parse(xText))
	y, yErr := finite(parse(yText))
	if xErr != nil || yErr != nil {
		w.add("POSITION_IGNORED", "the position of node %s is not two numbers, and was left out", quote(id))
		return nil
	}
	return &balflowv1.Position{X: x.Float64(), Y: y.Float64()}
}
